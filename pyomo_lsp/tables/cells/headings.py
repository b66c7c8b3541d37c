"""Make one heading of words that stand one over the other, such as Cost over Setup."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import zip_longest

from .numbers import is_number
from .units import Unit, split_unit, unit_of
from .vocabulary import KNOWN_WORDS, ROLES, word

_STATED_UNIT = re.compile(
    r"\s*(?:[(\[]([^()\[\]]*)[)\]]|\b(?:in|en) (\S+)|((?:\b(?:per|pro|par|por) |/).+))$"
)
_TIMES = ("setup_time", "unit_time", "lead_time", "shelf_life", "capacity", "overtime")
_COSTS_PER_TIME = ("holding_cost", "backlog_cost", "overflow_cost")


def is_known(text: str) -> bool:
    return word(text) in KNOWN_WORDS


def is_unit(text: str) -> bool:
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
    tops = [top for top, _ in pairs]
    return any(tops.count(top) > 1 and _says_more(top, bottom) for top, bottom in pairs)


def joined_headings(upper: list[str], lower: list[str], ends: Collection[int] = ()) -> list[str]:
    repeated = {text for text in lower if lower.count(text) > 1}
    return [
        _one_heading(top, bottom, is_right_above=bool(given), is_repeated=bottom in repeated)
        for top, given, bottom in zip_longest(unmerged(upper, lower, ends), upper, lower, fillvalue="")
    ]


def _one_heading(top: str, bottom: str, *, is_right_above: bool, is_repeated: bool) -> str:
    """A `top` that is not right above the `bottom` may be merged over it, or may only be its neighbour's."""
    if not (top and bottom):
        return top or bottom
    if _has_time(unit_of(bottom)) and is_unit(bottom) and is_right_above:
        return f"{top} ({bottom.strip('()[]')})"
    if joined := _known_heading(top, bottom):
        return joined
    if is_unit(bottom) and is_right_above:
        return f"{top} ({bottom.strip('()[]')})"
    return f"{top} {bottom}" if is_repeated else bottom


def _says_more(top: str, bottom: str) -> bool:
    """Tell whether the two together are a known heading, and mean more than the `bottom` alone."""
    joined = _known_heading(top, bottom)
    return joined is not None and (word(joined), unit_of(joined)) != (word(bottom), unit_of(bottom))


def _known_heading(top: str, bottom: str) -> str | None:
    """A unit of the `top` goes with the headings that can have one, unless the `bottom` has its own."""
    top_words, top_unit = _without_unit(top)
    bottom_words, bottom_unit = _without_unit(bottom)
    wordings = [*_wordings(top_words, bottom_words), bottom_words]
    heading = next((wording for wording in wordings if is_known(wording) and _is_whole(wording)), None)
    if heading is None:
        return None
    unit = bottom_unit or (top_unit if heading != bottom_words or _can_have(heading, top_unit) else "")
    if heading == bottom_words and (bottom_unit or not unit):
        return bottom
    return f"{heading} ({unit})" if unit else heading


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
    found = _STATED_UNIT.search(heading)
    if not found or not found.start():
        return heading, ""
    return heading[: found.start()], found[1] or found[2] or found[3] or ""


def _has_time(unit: Unit) -> bool:
    return bool(unit.span or unit.per)


def _can_have(heading: str, unit: str) -> bool:
    stated = unit_of(f"({unit})")
    roles = _TIMES if stated.span else _COSTS_PER_TIME if stated.per else ()
    return any(word(heading) in ROLES[role] for role in roles)
