"""Make one heading of words that stand one over the other, such as Cost over Setup."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import zip_longest

from . import units_of_measure
from .measures import CURRENCY
from .numbers import is_number
from .units import Unit, split_unit, unit_of
from .vocabulary import KNOWN_WORDS, ROLES, word

_STATED_UNIT = re.compile(r"(?:[(\[]([^()\[\]]*)[)\]]|\b(?:in|en) (\S+)|((?:\b(?:per|pro|par|por) |/).+))$")
_LONGEST_HEADING = 200  # the search for a unit takes long in a longer text
_OF_ANY_FIGURES = "values"  # as a pivot table has it; "Unit" under that is no unit value
_TIMES = ("setup_time", "unit_time", "lead_time", "shelf_life", "capacity", "overtime")
_COSTS_PER_TIME = ("holding_cost", "backlog_cost", "overflow_cost")


def is_known_heading(text: str) -> bool:
    return word(text) in KNOWN_WORDS


def is_unit_of_a_column(text: str) -> bool:
    """A unit such as "pcs/h" is one, but an amount such as "30 min" is not."""
    rest, unit, counts_pieces = split_unit(text)
    return counts_pieces and bool(rest or unit.span or unit.per) and not re.match(r"[\d.,]+ ?\w+$", text)


def unmerged(upper: list[str], lower: list[str], ends: Collection[int] = ()) -> list[str]:
    """A merged cell has its text only at the left, and `ends` where the file shows so.

    The first column's is never carried on.
    """
    over = upper + [""] * (len(lower) - len(upper))
    for c in range(2, len(lower)):
        if lower[c] and not over[c] and c - 1 not in ends:
            over[c] = over[c - 1]
    return over


def completes(upper: list[str], lower: list[str]) -> bool:
    """Tell whether a word stands over several that it makes headings of, as Cost over Holding and Setup."""
    if not lower or any(is_number(text) for text in lower):
        return False
    over = unmerged(upper, lower)
    pairs = [(top, bottom) for top, bottom in list(zip(over, lower, strict=False))[1:] if top and bottom]
    tops = Counter(top for top, _ in pairs)
    return any(tops[top] > 1 and _says_more(top, bottom) for top, bottom in pairs)


def joined_headings(upper: list[str], lower: list[str], ends: Collection[int] = ()) -> list[str]:
    counts = Counter(lower)
    over = unmerged(upper, lower, ends)
    headings = []
    for c, (top, given, bottom) in enumerate(zip_longest(over, upper, lower, fillvalue="")):
        is_banner = over[c + 1 : c + 2] == [top]
        if not (top and bottom):
            headings.append(top or bottom)
        elif given and _is_unit_under(top, bottom, is_banner=is_banner):  # and not only its neighbour's
            headings.append(f"{top} ({bottom.strip('()[]')})")
        else:
            otherwise = f"{top} {bottom}" if counts[bottom] > 1 else bottom
            headings.append(_known_heading(top, bottom) or otherwise)
    return headings


def _is_unit_under(top: str, bottom: str, *, is_banner: bool) -> bool:
    """Not so "Unit" under "Cost", "Min" under "Lot size", or "Pieces" and "Date" under the banner "Order"."""
    if is_unit_of_a_column(bottom) and _has_time(unit_of(bottom)):
        return word(bottom) != "min" or not is_known_heading(f"min {top}")
    bare = bottom.strip("()[]")
    if bare == "%" or CURRENCY.fullmatch(bare.lower()):
        return True
    if not (is_unit_of_a_column(bottom) or units_of_measure.is_unit(bare)):
        return False
    is_heading_itself = is_banner and is_known_heading(bottom) and not is_known_heading(top)
    return not is_heading_itself and _known_heading(top, bottom) in (None, bottom)


def _says_more(top: str, bottom: str) -> bool:
    """Tell whether the two together are a known heading, and mean more than the `bottom` alone."""
    joined = _known_heading(top, bottom)
    return joined is not None and (word(joined), unit_of(joined)) != (word(bottom), unit_of(bottom))


def _known_heading(top: str, bottom: str) -> str | None:
    """A unit of the `top` goes with the headings that can have one, unless the `bottom` has its own."""
    bottom_words, bottom_unit = _without_unit(bottom)
    readings = _readings(top)
    if word(top) == _OF_ANY_FIGURES:
        return bottom if is_known_heading(bottom) else None
    for top_words, top_unit in readings:
        for wording in _wordings(top_words, bottom_words):
            if is_known_heading(wording) and _is_whole(wording):
                unit = bottom_unit or top_unit
                return f"{wording} ({unit})" if unit else wording
    if not (is_known_heading(bottom_words) and _is_whole(bottom_words)):
        return None
    _, top_unit = readings[-1]
    return f"{bottom_words} ({top_unit})" if _can_have(bottom_words, top_unit) and not bottom_unit else bottom


def _readings(top: str) -> list[tuple[str, str]]:
    """Give its words and its unit. A bare "Hours" may stand for "Time (hours)", and "Per year" for a cost."""
    rest, unit, _ = split_unit(top)
    if (
        rest
        or not _has_time(unit)
        or word(top) in (*ROLES["period"], *ROLES["year"])
        or re.search(r"\d", top)
    ):
        return [_without_unit(top)]
    return [_without_unit(top), ("time" if unit.span else "cost", top.strip("()[]"))]


def _is_whole(wording: str) -> bool:
    """A heading is also known without words that could be its unit, as "Min" in "Setup time Min"."""
    return not _has_time(unit_of(wording)) or word(wording) == re.sub(r"\W", "", wording.lower())


def _wordings(top: str, bottom: str) -> Iterator[str]:
    """Give the ways in which English, German, French and Spanish put the two together."""
    for noun in dict.fromkeys((top, re.sub("(s|(?<=zeit)en|(?<=Zeit)en)$", "", top))):
        yield f"{bottom} {noun.lower()}"
        yield f"{noun} {bottom}"
        yield f"{noun} de {bottom.lower()}"
        yield re.sub("(en|ung)$", "", bottom) + noun.lower()


def _without_unit(heading: str) -> tuple[str, str]:
    heading = unicodedata.normalize("NFKC", heading)  # for full-width brackets
    found = _STATED_UNIT.search(heading) if len(heading) <= _LONGEST_HEADING else None
    if not found or not found.start():
        return heading, ""
    return heading[: found.start()].rstrip(), found[1] or found[2] or found[3] or ""


def _has_time(unit: Unit) -> bool:
    return bool(unit.span or unit.per)


def _can_have(heading: str, unit: str) -> bool:
    stated = unit_of(f"({unit})")
    roles = _TIMES if stated.span else _COSTS_PER_TIME if stated.per else ()
    return any(word(heading) in ROLES[role] for role in roles)
