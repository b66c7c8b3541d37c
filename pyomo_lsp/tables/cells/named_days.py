"""Read the words that say which day names a period, such as "W/E", "Week commencing" or "Semaine du"."""

import re
from typing import NamedTuple

from .units import plain

_WEEK = r"weeks?|wk|wochen?|kw|semaines?|sem|semanas?|settimana|sett|weken"
_OTHER_PERIOD = r"period[eo]?s?|months?|monats?|mois|mese?|maand|quarter|fortnight|hour"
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
_SHORT = {"we": "end", "wend": "end", "wending": "end", "wc": "start", "wb": "start", "wo": "start"}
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
