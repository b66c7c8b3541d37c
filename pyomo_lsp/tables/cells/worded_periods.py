"""Find the periods in headings that also say what they hold: a pivot table's "Sum of Jan", or "Jan fcst"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .spellings import names_a_period, spelling
from .total_words import is_summary
from .vocabulary import ROLES, word

_OF_A_PIVOT = re.compile(
    r"(sum of|summe von|somme de|suma de|soma de|somma di|som van|summa av|sum av|sum af|suma z"
    r"|(?:sum|summe|somme|suma|soma|somma|som) -) (.+)",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"[ _]")
_AROUND = " -:()[]"
_OF_DEMAND = {*ROLES["mean"], *ROLES["quantity"], *ROLES["sales"], "fc", "plan"}
_LONGEST_HEADING = 60


class _Worded(NamedTuple):
    words: str
    period: str
    is_demand: bool


def bare_periods(headings: Sequence[str], *, of_any_figure: bool = False) -> list[str]:
    """Take the words off, if all periods have the same. In a long table they name its figures instead.

    "Count of Jan" and "Jan price" are no demand, but `of_any_figure` they still show where the header is.
    """
    found = {c: worded for c, heading in enumerate(headings) if (worded := _split(heading))}
    words = {worded.words for worded in found.values()}
    has_other_periods = any(
        word(heading) in ROLES["period"] or names_a_period(heading)
        for c, heading in enumerate(headings if len(found) > 1 else ())
        if c not in found
    )
    is_wanted = of_any_figure or all(worded.is_demand for worded in found.values())
    if len(found) < 2 or len(words) > 1 or has_other_periods or not is_wanted:
        return list(headings)
    return [found[c].period if c in found else heading for c, heading in enumerate(headings)]


def _split(heading: str) -> _Worded | None:
    if len(heading) > _LONGEST_HEADING or not _BETWEEN.search(heading):
        return None
    if of_pivot := _OF_A_PIVOT.fullmatch(heading):
        return _Worded(word(of_pivot[1]), of_pivot[2], is_demand=True) if spelling(of_pivot[2]) else None
    if spelling(heading) or is_summary(heading):
        return None
    cuts = [found.start() for found in _BETWEEN.finditer(heading)]
    word_first = (heading[: cuts[0]], heading[cuts[0] + 1 :])
    word_last = (heading[cuts[-1] + 1 :], heading[: cuts[-1]])
    for words, period in (word_first, word_last):
        if names_a_period(period := period.strip(_AROUND)):
            return _Worded(word(words), period, is_demand=word(words) in _OF_DEMAND)
    return None
