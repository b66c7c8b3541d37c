"""Read the label of one period, in each way that it could be meant."""

import re
from calendar import WEDNESDAY
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import lru_cache

from .named_days import named_day_beside_date
from .period_words import DAYS_A_WEEK, MONTH_OF, UNITS
from .range_labels import Parts, parts_of, range_ends
from .units import plain

Moment = datetime | int
DATED_KINDS = frozenset(("date", "week", "month", "quarter"))
"""The kinds that have a year."""
NAMED_KINDS = DATED_KINDS | {"w", "m", "q", "week of month"}
"""The kinds that say what they are, unlike a bare number or a code such as K1."""
NO_YEAR = 1904
"""The year of a day such as "Feb 29", which is written without one. It is a leap year."""

PARTS_A_WHOLE = 100
"""In a number such as 202652 the last two digits count the part. Weeks of a month are numbered so too."""

_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b")
_FILLER = re.compile(
    rf"^(w/[ce]|week (of|starting|commencing|ending))\b|{_ORDINAL.pattern}|\b(of|de)\b"
    r"|\b(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|^(mo|di|mi|do|fr|sa|so)\b(?=\W+\d+\W\d)"
)
_TIME = re.compile(
    r"[ t]+(?P<hour>\d\d?):(?P<minute>\d\d)(:\d\d([.,]\d+)?)? ?(?P<half>[ap]m)? ?"
    r"(z|\(?utc\)?|gmt)? ?([+-]\d\d(:?\d\d)?)?$"
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
EXCEL_DATES = range(36_001, 73_000)  # 1998 to 2099
_YEARS = range(1900, 2200)
_FIRST_SHORT_YEAR = 69  # 69 is 1969 and 68 is 2068, as POSIX has it
_MOST_WEEKS = 53
_SUNDAY = 7
LONGEST_LABEL = 60
_LONGEST_RANGES = (35, 371)  # days: a month of five weeks is likelier than a year of 53

_Fields = tuple[int, ...]
"""A count; or a year with its week, quarter or month; or a year, a month and a day."""


@dataclass(frozen=True)
class Spelling:
    """`moments` has one entry for each way of reading the label, under "" if there is only one way.

    The ways are "dmy", "mdy" and "ymd" for a date; "ym" and "yw" for 2027-05; "my" and "md" for Jan-27.
    A kind that is none of `DATED_KINDS` counts from 1, and is the words before the number.

    A label such as "W/E 7 Mar 2027", or a range, says on which `side` of its period the date is, "start" or
    "end", and may say how many `days` the period has.
    """

    kind: str
    moments: dict[str, Moment]
    side: str | None = field(default=None, compare=False)
    days: int = field(default=0, compare=False)

    def moment(self, reading: str) -> Moment | None:
        return self.moments.get(reading, self.moments.get(""))


@lru_cache(65_536)
def spelling(label: str) -> Spelling | None:
    """Give None if the label does not look like a period."""
    if len(label) > LONGEST_LABEL:
        return None
    text, clock = _split_clock(plain(label))
    if marked := _marked_date(text, clock):
        return replace(marked, side=None, days=0) if _is_a_wednesday(label, marked) else marked
    text = _FILLER.sub(" ", text).strip()
    if text.startswith(("-", "+")):
        return None
    return _plain(parts_of(_as_whole_number(text)), clock) or _range(text)


def _as_whole_number(text: str) -> str:
    """Undo what a number's format has done to 202401: 202401.0, 202,401 or 2.02401E+05."""
    if scientific := re.fullmatch(r"2[.,](0\d{3,4})e\+?0?5", text):
        return f"2{scientific[1]:0<5}"
    if re.fullmatch(r"\d([.,]\d+)?e\+0?[012]", text):  # a numbered period, such as 1.1E+01
        text = f"{float(text.replace(',', '.')):g}"
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", text)
    return re.sub(r"^(20\d)[,. ](\d[0-5]\d)$", r"\1\2", text)


def _marked_date(text: str, clock: timedelta) -> Spelling | None:
    """Read a date with words such as "week ending" before or after it."""
    parts = parts_of(_ORDINAL.sub(" ", text))
    words = [part for part in parts if part.isalpha() and part not in MONTH_OF]
    named = named_day_beside_date(" ".join(words)) if words else None
    if named is None:
        return None
    found = _plain([part for part in parts if part not in words], clock)
    if found and named.is_of_a_week and "md" in found.moments:
        found = replace(found, moments={"md": found.moments["md"]})
    elif found is None or found.kind != "date":
        return None
    return replace(found, side=named.side, days=DAYS_A_WEEK if named.is_of_a_week else 0)


def _is_a_wednesday(label: str, found: Spelling) -> bool:
    """Tell "We" for that day from "WE" for the week's end."""
    days = [day for day in found.moments.values() if isinstance(day, datetime)]
    return bool(re.match(r"We\b", label)) and any(day.weekday() == WEDNESDAY for day in days)


def _range(text: str) -> Spelling | None:
    """A range goes by its first day."""
    for ends in range_ends(text):
        first, last = (_plain(parts, timedelta()) for parts in ends)
        if not (first and last and first.kind == last.kind == "date"):
            continue
        extents = {way: extent for way in first.moments if (extent := _extent(first, last, way))}
        for longest in _LONGEST_RANGES:
            likely = {way: (start, days) for way, (start, days) in extents.items() if 1 < days <= longest}
            if likely:
                starts: dict[str, Moment] = {way: start for way, (start, _) in likely.items()}
                return Spelling("date", starts, "start", min(days for _, days in likely.values()))
    return None


def _extent(first: Spelling, last: Spelling, way: str) -> tuple[datetime, int] | None:
    """Give a range's start and its number of days. In 28.12.-03.01.2027 the year is only the end's."""
    start = first.moment(way)
    end = last.moment(way)
    if not (isinstance(start, datetime) and isinstance(end, datetime)):
        return None
    if start.year == end.year and (start.month, end.month) == (12, 1):
        start = start.replace(year=start.year - 1)
    return start, (end - start).days + 1


def _plain(parts: Parts, clock: timedelta) -> Spelling | None:
    kind, readings = _readings(parts)
    if clock and "md" in readings:  # a month has no time of day
        del readings["my"]
    moments: dict[str, Moment] = {}
    for reading, fields in readings.items():
        with suppress(ValueError, OverflowError):
            moments[reading] = _moment("week" if reading == "yw" else kind, fields, clock)
    return Spelling(kind, moments) if moments else None


def names_a_period(label: str) -> bool:
    """Tell whether it does so beyond doubt. A number that could be a spreadsheet's date may be a quantity."""
    found = spelling(label)
    return found is not None and found.kind in NAMED_KINDS and not re.fullmatch(r"\d{1,7}|\d+[.,]\d+", label)


def iso_weeks_in(year: int) -> int:
    """The 28th of December is always in the last ISO week."""
    return datetime(year, 12, 28).isocalendar().week


def week_start(year: int, week: int) -> datetime:
    """Give the Monday. A week 53 that the ISO year lacks gets the Sunday before week 1, to stay apart."""
    if week > iso_weeks_in(year):
        return datetime.fromisocalendar(year, week - 1, _SUNDAY)
    return datetime.fromisocalendar(year, week, 1)


def week_of(start: datetime) -> tuple[int, int]:
    """Give the year and the week that have this `week_start`."""
    year, week, weekday = start.isocalendar()
    return year, week + 1 if weekday == _SUNDAY else week


def _split_clock(text: str) -> tuple[str, timedelta]:
    time = _TIME.search(text)
    if not time:
        return text, timedelta()
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "pm" else 0)
    return text[: time.start()], timedelta(hours=hour, minutes=int(time["minute"]))


def _is_digits(part: str) -> bool:
    return part.isascii() and part.isdigit()


def _shape(part: str) -> str:
    """Y is a year, n another number, N a month's name, w, m or q a unit, and x any other word."""
    if _is_digits(part):
        return "Y" if len(part) == 4 and int(part) in _YEARS else "n"
    return "N" if part in MONTH_OF else UNITS.get(part, "x")


def _readings(parts: list[str]) -> tuple[str, dict[str, _Fields]]:
    """Give the kind of period that these words and numbers make, and its fields for each way of reading."""
    shape = "".join(map(_shape, parts))
    numbers = [int(part) if _is_digits(part) else MONTH_OF.get(part, 0) for part in parts]
    match shape, numbers:
        case "Ynn" | "YNn", [year, month, day]:
            return "date", {"": (year, month, day)}
        case "nNY" | "nNn", [day, month, year]:
            return "date", {"": (year, month, day)}
        case "NnY" | "Nnn", [month, day, year]:
            return "date", {"": (year, month, day)}
        case "nnY" | "nnn", [first, second, third]:
            return "date", {
                "dmy": (third, second, first),
                "mdy": (third, first, second),
                "ymd": (first, second, third),
            }
        case "n", [number] if len(parts[0]) == len("20270104"):
            return "date", {"": (number // 10_000, number // 100 % 100, number % 100)}
        case "n", [number] if number in EXCEL_DATES:  # a date that has lost its format in a spreadsheet
            date = _EXCEL_EPOCH + timedelta(number)
            return "date", {"": (date.year, date.month, date.day)}
        case ("YN" | "Ymn", [year, *_, month]) | ("NY" | "mnY", [*_, month, year]):
            return "month", {"": (year, month)}
        case ("Yn", [year, number]) | ("nY", [number, year]):
            return "month", {"ym": (year, number), "yw": (year, number)}
        case ("Nn", [month, number]) | ("nN", [number, month]):
            return "month", {"my": (number, month), "md": (NO_YEAR, month, number)}
        case ("Ywn" | "Ywnn" | "nwn", [year, _, week, *_]) | ("wnY" | "wnn", [_, week, year]):
            return "week", {"": (year, week)}
        case ("Yqn" | "nqn", [year, _, quarter]) | ("qnY" | "qnn", [_, quarter, year]):
            return "quarter", {"": (year, quarter)}
        case "Nwn", [month, _, week] if week <= _MOST_WEEKS:
            return "week of month", {"": (PARTS_A_WHOLE * month + week,)}
        case "NYwn" | "Nnwn", [month, year, _, week] if week <= _MOST_WEEKS:
            return "week of month", {"": (PARTS_A_WHOLE * (12 * year + month) + week,)}
        case "N", [month]:
            return "m", {"": (month,)}
    if re.fullmatch(r"x*[wmq]?[nY]", shape):
        return " ".join(UNITS.get(part, part) for part in parts[:-1]), {"": (numbers[-1],)}
    return "", {}


def _moment(kind: str, fields: _Fields, clock: timedelta) -> Moment:
    """Raise `ValueError` if there is no such period."""
    if len(fields) == 1:
        return fields[0]
    year, part, *rest = fields
    if year < 100:
        year += 2000 if year < _FIRST_SHORT_YEAR else 1900
    if kind == "week":
        if not 1 <= part <= _MOST_WEEKS:
            raise ValueError
        return week_start(year, part)
    if kind == "quarter":
        return datetime(year, 3 * part - 2, 1)
    day = rest[0] if rest else 1
    return datetime(year, part, day) + clock
