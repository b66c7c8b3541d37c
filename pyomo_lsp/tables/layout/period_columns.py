"""Find where a table has its periods: in the headings of many columns, or in the cells of one."""

import re
from itertools import pairwise

from ...problem.errors import InputError
from ..cells.figure_words import FORECAST, names_the_demand
from ..cells.header import period_groups
from ..cells.measures import spaced
from ..cells.period_words import MONTH_WORDS, WEEK_WORDS
from ..cells.spellings import DATED_KINDS, NAMED_KINDS, names_a_period, spelling
from ..cells.statistics import is_statistic
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from .item_column import names_a_thing, numbers_items
from .labels import NAMES_PERIODS
from .years import run_together_part

_MAY_BE_CODES = ("q", "m")  # Q10 may be a quantile, and M1 a machine
_COUNTS_PERIODS = re.compile(
    rf"period|horizon|woche|monat|\b({WEEK_WORDS}|{MONTH_WORDS}|uke|uge|vecka|viikko|tydzien|per|steps?"
    r"|times?|zeit|days?|years?|jahr|buckets?|shift|cycle|[wmq])\b"
)
_LONGEST_COUNT = 6  # digits
_ROWS_SAMPLED = 50
_SHARE_OF_DATES = 0.7  # the rest of a column of dates may be totals and notes


def period_columns(table: Table, item: int | None) -> list[int]:
    """Give none if the periods run down: K1 and K2, or p10 and p90, are then something else."""
    headings = [h if table.words[c] and c not in table.used else "" for c, h in enumerate(table.headings)]
    groups = period_groups(headings)
    if not groups:
        return []
    kind = max(groups, key=lambda kind: (len(groups[kind]), kind in ("date", "week", "month")))
    columns = groups[kind]
    has_period_heading = table.has_usual("period")
    if has_period_heading and (len(columns) == 1 or (len(columns) == 2 and table.has_usual("mean"))):
        return []
    labels = [headings[c] for c in columns]
    if _may_be_no_periods(labels, kind, has_items=item is not None) or _are_fields(table, columns, kind):
        runs_down = has_period_heading or column_of_periods(table) is not None
        return [] if runs_down else columns
    return columns


def _are_fields(table: Table, columns: list[int], kind: str) -> bool:
    """Order lines number some of their fields, as "Address line 1" and "Discount 2"."""
    if kind in DATED_KINDS:
        return False
    filled = [c for c in columns if (table.cells[:, c] != "").any()]
    if filled and not any(map(table.is_numeric, filled)):
        return True
    if kind in NAMED_KINDS or _counts_periods(kind):
        return False
    return any(names_the_demand(table.headings[c]) for c in table.spare_numbers() if c not in columns)


def _counts_periods(kind: str) -> bool:
    """Tell whether numbers after these words are periods, as bare numbers are."""
    return not kind or bool(_COUNTS_PERIODS.search(kind)) or kind in ROLES["period"]


def _kind_of(heading: str) -> str:
    return found.kind if (found := spelling(heading)) else ""


def are_numbered_items(table: Table, columns: list[int]) -> bool:
    """Headings such as "Product 1" only look like periods."""
    return names_a_thing(_kind_of(table.headings[columns[0]]))


def column_beside_items(table: Table, columns: list[int], *, is_demand: bool) -> int | None:
    """Find the periods ahead of `columns` that are items, or give None if those are the periods.

    Codes such as P1 may be either, if the first column counts 1, 2, 3. The demand's table has its own flags.
    """
    before = [c for c in table.spare_columns() if c < columns[0]]
    counting = [c for c in before if _counts_up(table.texts(c))]
    if are_numbered_items(table, columns):
        after = [c for c in table.spare_columns() if c > columns[-1] and _counts_up(table.texts(c))]
        return next(iter(counting or before or after), None)
    kind = _kind_of(table.headings[columns[0]])
    if kind in NAMED_KINDS or _counts_periods(kind) or not counting or not all(map(table.is_numeric, before)):
        return None
    heading = table.headings[counting[0]]
    if not heading or FORECAST.fullmatch(kind):  # the index of a data frame has no heading
        return None
    if numbers_items(heading) or names_a_thing(spaced(heading)):
        return None
    if _COUNTS_PERIODS.search(spaced(heading)):
        return counting[0]
    flag = "--{}-column " if is_demand else "--column {}="
    raise InputError(
        f"{table.place(None, counting[0])} may number the periods, with {table.title(columns[0])} as an "
        f'item, or the other way round; say which with {flag.format("period")}"{heading}" or '
        f'{flag.format("item")}"{heading}"'
    )


def _counts_up(texts: list[str]) -> bool:
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) <= _LONGEST_COUNT]
    is_mostly = len(numbers) > max(1, _SHARE_OF_DATES * len(texts))
    return is_mostly and all(after in (before + 1, 1) for before, after in pairwise(numbers))


def _may_be_no_periods(labels: list[str], kind: str, *, has_items: bool) -> bool:
    """Headings that look like periods may be the codes of items, or statistics."""
    sure = [label for label in labels if names_a_period(label)]
    if len(sure) > 2 and kind not in _MAY_BE_CODES:
        return False
    if not has_items and (kind not in NAMED_KINDS or kind in _MAY_BE_CODES):
        return True
    return any(map(is_statistic, labels)) and not (len(kind) <= 1 and count_from_one(labels))


def count_from_one(labels: list[str]) -> bool:
    """P1, P2 and so on are no quantiles."""
    return [re.sub(r"\D", "", label) for label in labels[:2]] == ["1", "2"]


def column_of_periods(table: Table) -> int | None:
    """Find one without a usual heading: the only one of dates, or else a forecasting tool's row names."""
    columns = [c for c in table.spare_columns() if table.words[c] or not table.headings[c]]  # not ignored
    samples = {c: [text for text in map(str, table.cells[:_ROWS_SAMPLED, c]) if text] for c in columns}
    dated = [c for c, texts in samples.items() if _are_mostly_periods(texts)]
    dated = dated or [c for c, texts in samples.items() if _are_run_together(table.words[c], texts)]
    if len(dated) == 1:
        return dated[0]
    has_row_names = 0 in samples and not table.headings[0] and table.column_of("item") is None
    is_forecast = any(map(is_statistic, table.headings)) or table.has_usual("mean")
    return 0 if has_row_names and is_forecast and all(map(_is_time_index, samples[0])) else None


def _are_mostly_periods(texts: list[str]) -> bool:
    return len([text for text in texts if names_a_period(text)]) > _SHARE_OF_DATES * len(texts)


def _are_run_together(heading: str, texts: list[str]) -> bool:
    """202401 may be a code or a quantity, so the heading must speak of periods too."""
    count = len([text for text in texts if run_together_part(spelling(text))])
    return bool(NAMES_PERIODS.search(heading)) and count > _SHARE_OF_DATES * len(texts)


def _is_time_index(text: str) -> bool:
    return bool(spelling(text) or re.fullmatch(r"[\d.]+", text)) and not re.match("[a-zA-Z]", text)
