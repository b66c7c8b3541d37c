"""Find the header among title rows, and the period columns within it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import islice, pairwise

from .cell import Cell, Rows, text_of
from .numbers import readings
from .spellings import names_a_period, spelling
from .statistics import bound_in, quantile_in
from .vocabulary import KNOWN_WORDS, is_summary, word

_ROWS_SEARCHED = 40
_CELLS_SEARCHED = 60


def find_header(rows: Rows, named: Collection[str]) -> tuple[int, int]:
    """The header's position, and how many of its cells are understood. `named` are more known words."""
    filled = list(
        islice(((r, row) for r, row in enumerate(rows) if any(cell != "" for cell in row)), _ROWS_SEARCHED)
    )
    if not filled:
        return -1, 0
    widths = {r: sum(cell != "" for cell in row) for r, row in filled}
    usual = max(Counter(widths.values()).items(), key=lambda pair: pair[0] * pair[1])[0]
    scores: dict[int, int] = {}
    for r, row in filled:
        if widths[r] > usual / 2 or usual < 3:
            # Numbers that count upwards are data all the same if a header of their width stands above.
            has_header = any(score and widths[above] >= widths[r] - 1 for above, score in scores.items())
            scores[r] = _score(row[:_CELLS_SEARCHED], named, numbers_are_data=has_header)
    best = max(scores, key=lambda r: (scores[r], widths[r] >= usual))
    return best, scores[best]


def _score(row: Sequence[Cell], named: Collection[str], *, numbers_are_data: bool) -> int:
    texts = [text_of(cell) for cell in row]
    is_known = [bool(text) and (word(text) in KNOWN_WORDS or word(text) in named) for text in texts]
    others = ["" if known else text for text, known in zip(texts, is_known, strict=True)]
    periods = max(period_groups(others).values(), key=len, default=[])
    numbers = [c for c, text in enumerate(others) if readings(text.removesuffix("%")) != (None, None)]
    if any(is_known) and not numbers_are_data and numbers and all(quantile_in(texts[c]) for c in numbers):
        numbers = []
    named_periods = [c for c in periods if names_a_period(texts[c])]
    starts_with_a_period = numbers and numbers[0] > 0 and names_a_period(texts[0]) and len(named_periods) < 2
    if starts_with_a_period or (numbers and numbers_are_data and len(named_periods) <= len(numbers) + 1):
        return max(sum(is_known) - 1, 0)
    if numbers and set(numbers) >= set(periods):  # counting numbers head columns; any others are data
        counted = sorted(readings(texts[c])[0] or 0 for c in periods)
        steps = [later - earlier for earlier, later in pairwise(counted)]
        is_uneven = steps and Counter(steps).most_common(1)[0][0] not in (1, 7)
        if is_uneven or len(numbers) > len(periods) + 1:
            return max(sum(is_known) - 1, 0)
    bounds = sum(bound_in(text) is not None for text in others)
    return (
        sum(is_known) + bounds + (len(periods) if len(periods) > 1 or (any(is_known) and not numbers) else 0)
    )


def period_groups(headings: Sequence[str]) -> dict[str, list[int]]:
    """The columns whose headings are periods, by kind."""
    groups = defaultdict(list)
    for column, heading in enumerate(headings):
        if (found := spelling(heading)) and not is_summary(heading):
            groups[found.kind].append(column)
    return groups
