"""Headers of two rows: months over weeks, years over months, periods over figures, names over units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from .cell import Rows, text_of
from .header import period_groups
from .numbers import readings
from .spellings import names_a_period, spelling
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
    above, own, below = (
        [text_of(cell) for cell in rows[r]] if 0 <= r < len(rows) else [] for r in range(found - 1, found + 2)
    )
    if _continues(own, below):
        return _joined(own, below, found + 1)
    if _leads(above, own):
        return _joined(above, own, found)
    return Header(own, found)


def _is_unit(text: str) -> bool:
    rest, unit, counts_pieces = split_unit(text)
    return counts_pieces and bool(rest or unit.span or unit.per) and not re.match(r"[\d.,]+ ?\w+$", text)


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Whether the row under the header holds no data, only more words for it."""
    texts = [text for text in lower[1:] if text]
    if not texts or (lower[0] and word(lower[0]) not in KNOWN_WORDS) or lower == upper:
        return False
    if sum(map(names_a_period, upper)) > 1 or "" in upper[1:]:
        is_heading = [
            names_a_period(t) or word(t) in KNOWN_WORDS or _WEEKDAY.fullmatch(plain(t)) for t in texts
        ]
        if len(texts) > 1 and sum(map(bool, is_heading)) >= len(texts) / 2:
            return all(readings(text) == (None, None) or names_a_period(text) for text in texts)
    return not lower[0] and any(map(_is_unit, texts)) and not any(re.match(r"[-+\d]", text) for text in texts)


def _leads(upper: list[str], lower: list[str]) -> bool:
    """Whether the row above belongs to the header, and is no title."""
    pairs = list(zip(upper, lower, strict=False))
    if (
        any(word(top) in KNOWN_WORDS and not bottom for top, bottom in pairs)
        and len(list(filter(None, upper))) > 1
    ):
        return all(
            spelling(top) or word(top) in KNOWN_WORDS or is_summary(top) or bottom
            for top, bottom in pairs
            if top
        )
    tops = [(top, bottom) for top, bottom in pairs[1:] if top]
    if tops and all(_is_year(top) or names_a_period(top) or is_summary(top) for top, _ in tops):
        return len(tops) > 1 or (_is_year(tops[0][0]) and names_a_period(tops[0][1]))
    return len(tops) > 1 and all(names_a_period(bottom) and lower.count(bottom) > 1 for _, bottom in tops)


def _is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", text))


def _joined(upper: list[str], lower: list[str], last: int) -> Header:
    width = max(len(upper), len(lower))
    upper, lower = (row + [""] * (width - len(row)) for row in (upper, lower))
    over = list(upper)
    for c in range(1, width):  # a merged cell has its text only at the left
        over[c] = over[c] or (over[c - 1] if lower[c] and c > 1 else "")
    headings = [bottom or top for top, bottom in zip(upper, lower, strict=True)]
    periods = [c for c in max(period_groups(lower).values(), key=len, default=[]) if not is_summary(over[c])]
    if len(periods) > 1:
        labels = _period_labels(
            [upper[c] for c in periods], [over[c] for c in periods], [lower[c] for c in periods]
        )
        headings = [dict(zip(periods, labels, strict=True)).get(c, text) for c, text in enumerate(headings)]
        is_repeated = len(set(labels)) < len(labels) and not any(spelling(over[c]) for c in periods)
        return Header(headings, last, {c: over[c] for c in periods if is_repeated})
    if periods := [c for c in range(width) if names_a_period(over[c]) and not is_summary(over[c])]:
        headings = [over[c] if c in periods else text for c, text in enumerate(headings)]
        is_repeated = len({over[c] for c in periods}) < len(periods)
        return Header(headings, last, {c: lower[c] for c in periods if is_repeated})
    return Header(list(map(_named, upper, lower)), last)


def _named(top: str, bottom: str) -> str:
    if top and bottom and _is_unit(bottom):
        return f"{top} ({bottom.strip('()[]')})"
    return f"{top} {bottom}" if top and bottom and word(f"{top} {bottom}") in KNOWN_WORDS else bottom or top


def _period_labels(given: Sequence[str], over: Sequence[str], under: Sequence[str]) -> list[str]:
    def is_dated(labels: Sequence[str]) -> bool:
        kinds = {found.kind if (found := spelling(label)) else "" for label in labels}
        return kinds <= {"date", "week", "month", "quarter"}

    if is_dated(under) and (len(set(under)) == len(under) or not any(map(spelling, over))):
        return list(under)
    if is_dated(given) and len(set(given)) == len(given):
        return list(given)
    if all(map(_is_year, over)):
        unit = "W" if any(label.isdigit() and int(label) > 12 for label in under) else "M"
        return [f"{year}-{unit * label.isdigit()}{label}" for year, label in zip(over, under, strict=True)]
    if len(set(under)) == len(under) or not all(map(spelling, over)):
        return list(under)
    return [f"{top} {'W' * label.isdigit()}{label}" for top, label in zip(over, under, strict=True)]
