"""Read the words that say which day names a period, such as "W/E", "Week commencing" or "Semaine du"."""

import re
from typing import NamedTuple

from .period_words import MONTH_WORDS, WEEK_WORDS
from .units import plain

_WEEK = rf"{WEEK_WORDS}|sem|sett"
_OTHER_PERIOD = rf"period[eo]?s?|{MONTH_WORDS}|quarter|fortnight|hour"
_END = (
    r"end(s|e|ed|ing|end|et)?|to|until|thru|through|bis|zum|fin|finissant|(se)?termin[a-z]{1,4}|au|al|jusqu"
    r"|hasta|finaliza(da)?|fine|fino|ate|einde?|eindigend|tm|tot"
)
_START = (
    r"start(s|ing)?|beg(in|inn|inning|innend)?|comm(encing|encant)?|from|ab|vom|anfang|debut|inicio"
    r"|inizio|dal|desde|vanaf"
)
_OF = r"of|du|del?"  # "the week of" a day starts on it, but "the end of the week" does not
_LINK = (
    r"date|datum|fecha|data|dt|day|on|the|am|le|la|el|il|em|op|que|che|di|da|fiscal|calendar"
    r"|(mon|fri|satur|sun)day|fri|sat|sun"
)
_SHORT = {
    **dict.fromkeys(("we", "wend", "wending", "eow"), "end"),
    **dict.fromkeys(("wc", "wb", "wo"), "start"),
}
_UNTIL = re.compile(r"bis( zum)?|until|till|thru|through|hasta( el)?|jusqu au")
_END_DATE = re.compile("enddate|^ending")
_START_DATE = re.compile("start|begin|from|von$|^ab$|debut|desde|inicio|inizio")
_PHRASE = re.compile(
    rf"(?:(?P<week>{_WEEK})|(?P<other>{_OTHER_PERIOD})|(?P<end>{_END})|(?P<start>{_START})"
    rf"|(?P<of>{_OF})|{_LINK})+"
)
_ABBREVIATED = re.compile(rf"({'|'.join(_SHORT)})(?:{_LINK})*")
_LONGEST_PHRASE = 40  # letters
_MOST_WORDS = 3  # of a phrase within a longer heading


class NamedDay(NamedTuple):
    """`side` is "start" or "end"."""

    side: str
    is_of_a_week: bool


def named_day(phrase: str) -> NamedDay | None:
    """Read a phrase that says nothing else. Spacing does not count, as in "WeekEnding" or "Wochenende"."""
    letters = "".join(_words(phrase))
    if len(letters) > _LONGEST_PHRASE:
        return None
    if short := _ABBREVIATED.fullmatch(letters):
        return NamedDay(_SHORT[short[1]], is_of_a_week=True)
    found = _PHRASE.fullmatch(letters)
    if not found or not (found["week"] or found["other"]) or (found["start"] and found["end"]):
        return None
    if found["end"]:
        return NamedDay("end", bool(found["week"]))
    return NamedDay("start", bool(found["week"])) if found["start"] or found["of"] else None


def named_day_beside_date(phrase: str) -> NamedDay | None:
    """Beside a date, "until" says enough. "From" does not, as a report's title has it too."""
    return NamedDay("end", is_of_a_week=False) if _UNTIL.fullmatch(phrase) else named_day(phrase)


def side_of_heading(word: str) -> str | None:
    """Read a heading such as "End date" or "Valid from", given as one `word`, which names no period."""
    if _END_DATE.search(word):
        return "end"
    return "start" if _START_DATE.search(word) else None


def named_day_within(heading: str) -> NamedDay | None:
    """Find such a phrase among other words, as in "Sales by week ending". There "we" is no mark."""
    if whole := named_day(heading):
        return whole
    words = _words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    for first in range(len(words)):
        for last in range(first + 2, min(first + _MOST_WORDS, len(words)) + 1):
            phrase = words[first:last]
            is_plain = not any(re.fullmatch(rf"{_OF}|to|from|we|wo|wb|wc", word) for word in phrase)
            if is_plain and (found := named_day(" ".join(phrase))):
                return found
    return None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", plain(text))
