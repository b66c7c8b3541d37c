"""Read headers of two rows: months over weeks, years over months, periods over figures, names over units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from .cell import Rows, text_of
from .header import most_periods
from .numbers import is_number
from .spellings import DATED_KINDS, names_a_period, spelling
from .units import plain, split_unit
from .vocabulary import KNOWN_WORDS, is_summary, word

_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)\w*|mo|di|mi|do|fr|sa|so")


@dataclass(frozen=True)
class Header:
    """`figures` says what a period's column holds, where a period has several. `last` is the last row."""

    headings: list[str]
    last: int
    figures: dict[int, str] = field(default_factory=dict)


def read_header(rows: Rows, found: int) -> Header:
    """Join the row that was `found` with the one below or above it, if that belongs to the header."""
    own = _texts(rows, found)
    below = _texts(rows, found + 1)
    if _continues(own, below):
        return _joined(own, below, found + 1)
    above = _texts(rows, found - 1)
    if _leads(above, own):
        return _joined(above, own, found)
    return Header(own, found)


def _texts(rows: Rows, r: int) -> list[str]:
    return [text_of(cell) for cell in rows[r]] if 0 <= r < len(rows) else []


def _is_known(text: str) -> bool:
    return word(text) in KNOWN_WORDS


def _is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", text))


def _is_unit(text: str) -> bool:
    """A unit such as "pcs/h" is one, but an amount such as "30 min" is not."""
    rest, unit, counts_pieces = split_unit(text)
    return counts_pieces and bool(rest or unit.span or unit.per) and not re.match(r"[\d.,]+ ?\w+$", text)


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Tell whether the row under the header holds no data, only more words for it."""
    texts = [text for text in lower[1:] if text]
    if not texts or (lower[0] and not _is_known(lower[0])) or lower == upper:
        return False
    upper_periods = [text for text in upper if names_a_period(text)]
    if len(upper_periods) > 1 or "" in upper[1:]:
        headings = [t for t in texts if names_a_period(t) or _is_known(t) or _WEEKDAY.fullmatch(plain(t))]
        if len(texts) > 1 and len(headings) >= len(texts) / 2:
            return all(not is_number(text) or names_a_period(text) for text in texts)
    has_amounts = any(re.match(r"[-+\d]", text) for text in texts)
    return not lower[0] and any(map(_is_unit, texts)) and not has_amounts


def _leads(upper: list[str], lower: list[str]) -> bool:
    """Tell whether the row above belongs to the header, and is no title."""
    pairs = list(zip(upper, lower, strict=False))
    has_lone_heading = any(_is_known(top) and not bottom for top, bottom in pairs)
    if has_lone_heading and len(upper) - upper.count("") > 1:
        alone = [top for top, bottom in pairs if top and not bottom]
        return all(spelling(top) or _is_known(top) or is_summary(top) for top in alone)
    stacked = [(top, bottom) for top, bottom in pairs[1:] if top]
    if stacked and all(_is_year(top) or names_a_period(top) or is_summary(top) for top, _ in stacked):
        top, bottom = stacked[0]
        return len(stacked) > 1 or (_is_year(top) and names_a_period(bottom))
    # Figures over periods: each period then stands there more than once.
    return len(stacked) > 1 and all(names_a_period(text) and lower.count(text) > 1 for _, text in stacked)


def _joined(upper: list[str], lower: list[str], last: int) -> Header:
    width = max(len(upper), len(lower))
    upper = upper + [""] * (width - len(upper))
    lower = lower + [""] * (width - len(lower))
    over = _unmerged(upper, lower)
    headings = [bottom or top for top, bottom in zip(upper, lower, strict=True)]

    below = [c for c in most_periods(lower) if not is_summary(over[c])]
    if len(below) > 1:
        labels = _period_labels(
            given=[upper[c] for c in below], over=[over[c] for c in below], under=[lower[c] for c in below]
        )
        for c, label in zip(below, labels, strict=True):
            headings[c] = label
        has_figures = not _are_distinct(labels) and not any(spelling(over[c]) for c in below)
        return Header(headings, last, {c: over[c] for c in below} if has_figures else {})

    above = [c for c in range(width) if names_a_period(over[c]) and not is_summary(over[c])]
    if above:
        for c in above:
            headings[c] = over[c]
        has_figures = not _are_distinct([over[c] for c in above])
        return Header(headings, last, {c: lower[c] for c in above} if has_figures else {})

    return Header(list(map(_one_heading, upper, lower)), last)


def _unmerged(upper: list[str], lower: list[str]) -> list[str]:
    """A merged cell has its text only at the left. The first column's is never carried on."""
    over = list(upper)
    for c in range(2, len(over)):
        if lower[c] and not over[c]:
            over[c] = over[c - 1]
    return over


def _one_heading(top: str, bottom: str) -> str:
    if not (top and bottom):
        return top or bottom
    if _is_unit(bottom):
        return f"{top} ({bottom.strip('()[]')})"
    return f"{top} {bottom}" if _is_known(f"{top} {bottom}") else bottom


def _period_labels(given: Sequence[str], over: Sequence[str], under: Sequence[str]) -> list[str]:
    """`given` is the upper row as it stands, and `over` the same with its merged cells filled in."""
    if _are_dated(under) and (_are_distinct(under) or not any(map(spelling, over))):
        return list(under)
    if _are_dated(given) and _are_distinct(given):
        return list(given)
    if all(map(_is_year, over)):
        unit = "W" if any(label.isdigit() and int(label) > 12 for label in under) else "M"
        return [f"{year}-{_with_unit(unit, label)}" for year, label in zip(over, under, strict=True)]
    if _are_distinct(under) or not all(map(spelling, over)):
        return list(under)
    return [f"{month} {_with_unit('W', label)}" for month, label in zip(over, under, strict=True)]


def _with_unit(unit: str, label: str) -> str:
    return unit + label if label.isdigit() else label


def _are_dated(labels: Sequence[str]) -> bool:
    return all((found := spelling(label)) and found.kind in DATED_KINDS for label in labels)


def _are_distinct(labels: Sequence[str]) -> bool:
    return len(set(labels)) == len(labels)
