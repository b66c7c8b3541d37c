"""The ways in which one period can be written."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from .units import plain

Moment = datetime | int
NAMED_KINDS = frozenset(("date", "week", "month", "quarter", "w", "m", "q", "week of month"))
"""The kinds that say what they are, unlike a bare number or a code such as K1."""

_MONTHS = (
    "january januar janner janvier enero gennaio januari jaen janeiro",
    "february februar fevrier febrero febbraio februari",
    "march marz maerz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_UNITS = {
    **dict.fromkeys(("w", "wk", "week", "cw", "kw", "woche", "semaine", "semana", "sem", "settimana"), "w"),
    **dict.fromkeys(("m", "month", "monat", "mois", "mes"), "m"),
    **dict.fromkeys(("q", "quarter", "qtr", "quartal"), "q"),
}
_FILLER = re.compile(
    r"^(w/[ce]|week (of|starting|commencing|ending))\b|(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b"
    r"|\b(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|^(mo|di|mi|do|fr|sa|so)\b(?=\W+\d+\W\d)"
)
_TIME = re.compile(r"[ t]+(\d\d?):(\d\d)(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
_EXCEL_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class Spelling:
    """`moments` has one entry for each way of reading the label, under "" if there is only one way.

    Periods of the kinds "date", "week", "month" and "quarter" have a year. Any other kind counts from 1.
    """

    kind: str
    moments: dict[str, Moment]

    def moment(self, reading: str) -> Moment | None:
        return self.moments.get(reading, self.moments.get(""))


@lru_cache(65_536)
def spelling(label: str) -> Spelling | None:
    """None if the label does not look like a period."""
    if len(label) > 60:
        return None
    text = re.sub(r"^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$", r"\1", plain(label))  # a pandas week
    clock = timedelta()
    if time := _TIME.search(text):
        hour = int(time[1]) % 12 + 12 * (time[5] == "pm") if time[5] else int(time[1])
        text, clock = text[: time.start()], timedelta(hours=hour, minutes=int(time[2]))
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", _FILLER.sub(" ", text).strip())
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text)
    if not parts or re.match(r"[-+]", text):
        return None
    shape = "".join(_shape(part) for part in parts)
    numbers = [int(part) if part.isascii() and part.isdigit() else _MONTH_OF.get(part, 0) for part in parts]
    moments: dict[str, Moment] = {}
    kind, readings = _readings(shape, numbers, parts)
    for reading, fields in readings.items():
        with suppress(ValueError, OverflowError):
            moments[reading] = _moment("week" if reading == "yw" else kind, fields, clock)
    return Spelling(kind, moments) if moments else None


def _shape(part: str) -> str:
    """Y is a year, n another number, N a month's name, w, m or q a unit, and x any other word."""
    if part.isascii() and part.isdigit():
        return "Y" if len(part) == 4 and 1900 <= int(part) < 2200 else "n"
    return "N" if part in _MONTH_OF else _UNITS.get(part, "x")


def _readings(shape: str, n: list[int], parts: list[str]) -> tuple[str, dict[str, tuple[int, ...]]]:
    if shape in ("Ynn", "YNn", "nNY", "nNn", "NnY", "Nnn"):
        order = (0, 1, 2) if shape[0] == "Y" else (2, 1, 0) if shape[0] == "n" else (2, 0, 1)
        return "date", {"": tuple(n[place] for place in order)}
    if shape in ("nnY", "nnn"):
        return "date", {"dmy": (n[2], n[1], n[0]), "mdy": (n[2], n[0], n[1]), "ymd": (n[0], n[1], n[2])}
    if shape in ("YN", "NY", "Yn", "nY", "Ymn", "mnY"):
        year, number = n[shape.index("Y")], n[shape.index("N" if "N" in shape else "n")]
        may_be_week = shape in ("Yn", "nY")
        return "month", {"ym": (year, number), "yw": (year, number)} if may_be_week else {"": (year, number)}
    if shape in ("Nn", "nN"):
        month, number = n[shape.index("N")], n[shape.index("n")]
        return "month", {"my": (number, month), "md": (1904, month, number)}
    if shape in ("Ywn", "Ywnn", "wnY", "wnn", "nwn", "Yqn", "qnY", "qnn", "nqn"):
        unit = max(shape.find("w"), shape.find("q"))
        return "week" if "w" in shape else "quarter", {"": (n[0] if unit else n[2], n[unit + 1])}
    if shape == "n" and len(parts[0]) == 8:
        return "date", {"": (n[0] // 10_000, n[0] // 100 % 100, n[0] % 100)}
    if shape == "n" and 36_000 < n[0] < 73_000:  # a date that has lost its format in a spreadsheet
        return "date", {"": (_EXCEL_EPOCH + timedelta(n[0])).timetuple()[:3]}
    if shape in ("Nwn", "NYwn", "Nnwn") and n[-1] < 54:
        return "week of month", {"": ((n[1] * 12 * (shape != "Nwn") + n[0]) * 100 + n[-1],)}
    if shape == "N":
        return "m", {"": (n[0],)}
    if re.fullmatch(r"x*[wmq]?[nY]", shape):
        return " ".join(_UNITS.get(part, part) for part in parts[:-1]), {"": (n[-1],)}
    return "", {}


def _moment(kind: str, fields: tuple[int, ...], clock: timedelta) -> Moment:
    if len(fields) == 1:
        return fields[0]
    year = fields[0] + (0 if fields[0] >= 100 else 2000 if fields[0] < 69 else 1900)  # as POSIX has it
    if kind == "week":
        if not 1 <= fields[1] <= 53:
            raise ValueError
        return datetime.fromisocalendar(year, 1, 1) + timedelta(weeks=fields[1] - 1)
    if kind == "quarter":
        return datetime(year, 3 * fields[1] - 2, 1)
    return datetime(year, fields[1], fields[2] if len(fields) > 2 else 1) + clock


def names_a_period(label: str) -> bool:
    """Beyond doubt: a number that could be a spreadsheet's date may as well be a quantity."""
    found = spelling(label)
    return found is not None and found.kind in NAMED_KINDS and not re.fullmatch(r"\d{1,7}|\d+[.,]\d+", label)
