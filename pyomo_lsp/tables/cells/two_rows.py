"""Read headers of two rows: months over weeks, years over months, periods over figures, words over words."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from .books.sheet import Merge
from .cell import Rows, text_of
from .header import is_year, most_periods
from .headings import completes, is_known_heading, is_unit_of_a_column, joined_headings, unmerged
from .numbers import is_number
from .spellings import DATED_KINDS, names_a_period, spelling
from .total_words import is_summary
from .units import plain
from .vocabulary import ROLES, word

_ROWS_SAMPLED = 8
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)\w*|mo|di|mi|do|fr|sa|so")


@dataclass(frozen=True)
class Header:
    """`figures` says what a period's column holds, where a period has several. `last` is the last row."""

    headings: list[str]
    last: int
    figures: dict[int, str] = field(default_factory=dict)


def read_header(rows: Rows, found: int, merges: Sequence[Merge] = ()) -> Header:
    """Join the row that was `found` with the one below or above it, if that belongs to the header."""
    margin = _margin(rows[max(found - 1, 0) : found + _ROWS_SAMPLED])
    above, own, below = (_texts(rows, r)[margin:] for r in (found - 1, found, found + 1))
    if _continues(own, below) or _is_merged_with_next(found, merges, below):
        top, upper, lower = found, own, below
    elif _leads(above, own) or _is_merged_with_next(found - 1, merges, own):
        top, upper, lower = found - 1, above, own
    else:
        return Header(_texts(rows, found), found)
    ends = {merge.right - margin for merge in merges if merge.top == top and merge.left < merge.right}
    header = _joined(upper, lower, top + 1, ends)
    figures = {margin + column: figure for column, figure in header.figures.items()}
    return Header([""] * margin + header.headings, header.last, figures)


def _margin(rows: Rows) -> int:
    """Count the blank columns at the left of a table."""
    starts = (next((c for c, cell in enumerate(row) if cell != ""), None) for row in rows)
    return min((start for start in starts if start is not None), default=0)


def _is_merged_with_next(row: int, merges: Sequence[Merge], lower: list[str]) -> bool:
    """Some headings take both rows, and others stand over several of the `lower` one."""
    own = [merge for merge in merges if merge.top == row]
    takes_both = any(merge.bottom == row + 1 and merge.left == merge.right for merge in own)
    has_banner = any(merge.bottom == row and merge.left < merge.right for merge in own)
    return takes_both and has_banner and any(lower)


def _texts(rows: Rows, r: int) -> list[str]:
    return [text_of(cell) for cell in rows[r]] if 0 <= r < len(rows) else []


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Tell whether the row under the header holds no data, only more words for it."""
    texts = [text for text in lower[1:] if text]
    if not texts or (lower[0] and not is_known_heading(lower[0])) or lower == upper:
        return False
    if completes(upper, lower):
        return True
    upper_periods = [text for text in upper if names_a_period(text)]
    if len(upper_periods) > 1 or "" in upper[1:] or len(lower) > len(upper):
        headings = [
            t for t in texts if names_a_period(t) or is_known_heading(t) or _WEEKDAY.fullmatch(plain(t))
        ]
        if len(texts) > 1 and len(headings) >= len(texts) / 2:
            return all(not is_number(text) or names_a_period(text) for text in texts)
    has_amounts = any(re.match(r"[-+\d]", text) for text in texts)
    return not lower[0] and any(map(is_unit_of_a_column, texts)) and not has_amounts


def _leads(upper: list[str], lower: list[str]) -> bool:
    """Tell whether the row above belongs to the header, and is no title."""
    pairs = list(zip(upper, lower, strict=False))
    if completes(upper, lower):
        return True
    if pairs and word(upper[0]) in ROLES["item"] and not lower[0] and sum(map(names_a_period, lower)) > 1:
        return not any(map(is_number, upper[1:2])) or is_year(upper[1])  # unlike the title "Item, 4711"
    has_lone_heading = any(is_known_heading(top) and not bottom for top, bottom in pairs)
    if has_lone_heading and len(upper) - upper.count("") > 1:
        alone = [top for top, bottom in pairs if top and not bottom]
        return all(spelling(top) or is_known_heading(top) or is_summary(top) for top in alone)
    stacked = [(top, bottom) for top, bottom in pairs[1:] if top]
    if len(stacked) > 1 and names_a_period(stacked[0][1]) and is_year(stacked[1][0]):
        stacked = stacked if is_year(stacked[0][0]) else stacked[1:]  # a title has the first year's place
    if stacked and all(is_year(top) or names_a_period(top) or is_summary(top) for top, _ in stacked):
        top, bottom = stacked[0]
        return len(stacked) > 1 or (is_year(top) and names_a_period(bottom))
    # Figures over periods: each period then stands there more than once.
    return len(stacked) > 1 and all(names_a_period(text) and lower.count(text) > 1 for _, text in stacked)


def _joined(upper: list[str], lower: list[str], last: int, ends: Collection[int]) -> Header:
    width = max(len(upper), len(lower))
    upper = upper + [""] * (width - len(upper))
    lower = lower + [""] * (width - len(lower))
    over = unmerged(upper, lower, ends)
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

    return Header(joined_headings(upper, lower, ends), last)


def _with_first_years(over: Sequence[str], under: Sequence[str]) -> list[str]:
    """A title may have the first year's place. That year is then counted back from the next that is given."""
    years = list(over)
    first = next((n for n, text in enumerate(over) if is_year(text)), 0)
    counts = [found.moment("") if (found := spelling(label)) else None for label in under[: first + 1]]
    numbers = [count for count in counts if isinstance(count, int)]
    if len(numbers) == len(counts):
        for n in reversed(range(first)):
            begins_anew = numbers[n] >= numbers[n + 1]
            years[n] = str(int(years[n + 1]) - 1) if begins_anew else years[n + 1]
    return years


def _period_labels(given: Sequence[str], over: Sequence[str], under: Sequence[str]) -> list[str]:
    """`given` is the upper row as it stands, and `over` the same with its merged cells filled in."""
    if _are_dated(under) and (_are_distinct(under) or not any(map(spelling, over))):
        return list(under)
    if _are_dated(given) and _are_distinct(given):
        return list(given)
    if all(map(is_year, years := _with_first_years(over, under))):
        unit = "W" if any(label.isdigit() and int(label) > 12 for label in under) else "M"
        return [f"{year}-{_with_unit(unit, label)}" for year, label in zip(years, under, strict=True)]
    if _are_distinct(under) or not all(map(spelling, over)):
        return list(under)
    return [f"{month} {_with_unit('W', label)}" for month, label in zip(over, under, strict=True)]


def _with_unit(unit: str, label: str) -> str:
    return unit + label if label.isdigit() else label


def _are_dated(labels: Sequence[str]) -> bool:
    return all((found := spelling(label)) and found.kind in DATED_KINDS for label in labels)


def _are_distinct(labels: Sequence[str]) -> bool:
    return len(set(labels)) == len(labels)
