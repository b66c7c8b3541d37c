"""Find the header among title rows, and the period columns within it."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from . import units_of_measure
from .cell import Cell, Rows, filled_texts, text_of
from .headings import completes, is_known_heading, joined_headings
from .numbers import is_number, readings
from .spellings import names_a_period, spelling
from .statistics import bound_in, quantile_in
from .total_words import is_summary
from .units import plain
from .vocabulary import KNOWN_WORDS, word
from .worded_periods import bare_periods

_ROWS_SEARCHED = 40
_CELLS_SEARCHED = 60
_SETTING = re.compile(r"[^\d:]+: \S*\d")  # such as "Lot size: 50" in a title
_NARROW = 2  # in a table of so few columns, a title is as wide as a header
_COUNTING_STEPS = (1, 7)  # numbered periods, or a spreadsheet's dates a week apart


class FoundHeader(NamedTuple):
    """`row` is −1 if all rows are blank. `score` counts the cells that are understood as headings."""

    row: int
    score: int


def find_header(rows: Rows, named: Collection[str]) -> FoundHeader:
    """Take the first row that is understood best. `named` are more words to count as known."""
    filled = ((r, width) for r, row in enumerate(rows) if (width := len(row) - row.count("")))
    widths = dict(islice(filled, _ROWS_SEARCHED))
    if not widths:
        return FoundHeader(-1, 0)
    rows_of_width = Counter(widths.values())
    usual = max(rows_of_width, key=lambda width: width * rows_of_width[width])
    dated = _dated_columns(rows, [r for r, width in widths.items() if width > usual / 2])
    scores: dict[int, int] = {}
    row_under = dict(pairwise(widths))
    first_of_data = _first_row_of_figures(rows, widths, usual)
    for r, width in widths.items():
        if width > usual / 2 or usual <= _NARROW:
            # Numbers that count upwards are data all the same if a header of their width stands above.
            has_header = any(score and widths[above] >= width - 1 for above, score in scores.items())
            row = [
                "" if r >= dated.get(c, len(rows)) else cell
                for c, cell in enumerate(rows[r][:_CELLS_SEARCHED])
            ]
            if has_header:
                row = _without_units_of_goods(row, rows[row_under[r]] if r in row_under else ())
            is_among_data = r > first_of_data and not any(is_known_heading(text_of(cell)) for cell in row)
            scores[r] = _score(row, named, numbers_are_data=has_header or is_among_data)
            scores[r] = max(scores[r], _score_with_row_above(rows, r))
    best = max(scores, key=lambda r: (scores[r], widths[r] >= usual))
    return FoundHeader(best, scores[best])


def _first_row_of_figures(rows: Rows, widths: dict[int, int], usual: int) -> int:
    """A full row of numbers under a full row of words is data, even if those words are not understood."""
    full = [r for r, width in widths.items() if width >= usual]
    for above, r in pairwise(full):
        figures = filled_texts(rows[r][:_CELLS_SEARCHED])[1:]
        are_figures = len(figures) > 1 and all(map(is_number, figures)) and not all(map(is_year, figures))
        if are_figures and not any(map(is_number, filled_texts(rows[above][:_CELLS_SEARCHED]))):
            return r
    return len(rows)


def _without_units_of_goods(row: Sequence[Cell], below: Sequence[Cell]) -> list[Cell]:
    """A cell "pcs" is a heading only over a number. Elsewhere it is an item's unit."""
    numbers = {c for c, cell in enumerate(below[:_CELLS_SEARCHED]) if is_number(text_of(cell))}
    return [
        "" if c not in numbers and units_of_measure.is_unit(text_of(cell)) else cell
        for c, cell in enumerate(row)
    ]


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", text))


def _dated_columns(rows: Rows, searched: list[int]) -> dict[int, int]:
    """Give the columns that list dates under a heading, each with its first date's row.

    Those dates are no headings, however many of them a row has.
    """
    dated = {}
    for column in range(min(max((len(rows[r]) for r in searched), default=0), _CELLS_SEARCHED)):
        texts = {r: text for r in searched if column < len(rows[r]) and (text := text_of(rows[r][column]))}
        dates = [r for r, text in texts.items() if names_a_period(text)]
        above = [text for r, text in texts.items() if dates and r < dates[0]]
        below = len(texts) - len(above) - 1  # cells under the first date
        is_listed = 2 * (len(dates) - 1) > below or (
            len(dates) == 1 and dates[0] == searched[-1] and not below
        )
        if above and not is_number(above[-1]) and is_listed:
            dated[column] = dates[0]
    return dated


def _score_with_row_above(rows: Rows, r: int) -> int:
    """Words such as Holding and Setup may be understood only with the Cost that stands over them."""
    if r == 0:
        return 0
    upper, lower = ([text_of(cell) for cell in rows[own][:_CELLS_SEARCHED]] for own in (r - 1, r))
    return sum(map(is_known_heading, joined_headings(upper, lower))) if completes(upper, lower) else 0


def _score(row: Sequence[Cell], named: Collection[str], *, numbers_are_data: bool) -> int:
    texts = [text if names_a_period(text) or not _SETTING.match(text) else "" for text in map(text_of, row)]
    texts = bare_periods(texts, of_any_figure=True)
    texts = [plain(text) if text.isdecimal() else text for text in texts]  # full-width digits are numbers too
    known = [c for c, text in enumerate(texts) if text and (word(text) in KNOWN_WORDS or word(text) in named)]
    others = ["" if c in known else text for c, text in enumerate(texts)]
    periods = most_periods(others)
    numbers = [c for c, text in enumerate(others) if is_number(text.removesuffix("%"))]
    if known and not numbers_are_data and all(quantile_in(texts[c]) for c in numbers):
        numbers = []  # they are headings such as 0.1 and 0.9
    if numbers and _is_data(texts, numbers, periods, numbers_are_data=numbers_are_data):
        return max(len(known) - 1, 0)  # one known word may be an item's name
    score = len(known) + len([text for text in others if bound_in(text)])
    if len(periods) > 1 or (known and not numbers):
        score += len(periods)
    return score


def _is_data(texts: list[str], numbers: list[int], periods: list[int], *, numbers_are_data: bool) -> bool:
    """Tell whether a row is data, from its columns that could be `numbers` and `periods`."""
    named_periods = [c for c in periods if names_a_period(texts[c])]
    if numbers[0] > 0 and names_a_period(texts[0]) and len(named_periods) < 2:
        return True
    if numbers_are_data and len(named_periods) <= len(numbers) + 1:
        return True
    if not set(periods) <= set(numbers):
        return False
    # Numbers head columns only if they count.
    counted = sorted(readings(texts[c]).point or 0 for c in periods)
    steps = Counter(later - earlier for earlier, later in pairwise(counted))
    if steps and max(steps, key=steps.__getitem__) not in _COUNTING_STEPS:
        return True
    return len(numbers) > len(periods) + 1


def period_groups(headings: Sequence[str]) -> dict[str, list[int]]:
    """Give the columns whose headings are periods, by kind."""
    groups = defaultdict(list)
    for column, heading in enumerate(headings):
        if (found := spelling(heading)) and not is_summary(heading):
            groups[found.kind].append(column)
    return groups


def most_periods(headings: Sequence[str]) -> list[int]:
    """Give the columns of the commonest kind of period."""
    return max(period_groups(headings).values(), key=len, default=[])
