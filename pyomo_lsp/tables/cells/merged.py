"""A merged cell holds for every row that it spans, but a quantity must not be multiplied by that."""

from collections import defaultdict

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError, quoted
from .books.sheet import Merge
from .cell import cell_name, text_of
from .grid import Grid
from .header import most_periods
from .vocabulary import ROLES

_TABLES_THAT_ADD_UP = ("forecast", "history", "stock", "orders", "firm", "bom")
_DEMAND_TABLES = ("forecast", "history")
_QUANTITIES = (
    "mean",
    "sales",
    "quantity",
    "total_quantity",
    "received",
    "stock_quantity",
    "period column",
    "item column",
)
_SUMMED_IN_STOCK = ("initial_inventory",)
_OWNERS = ("item", "parent", "component")


class MergedCells:
    """This fills a table's merged cells in, and remembers them. `role` is the table's."""

    def __init__(self, table: Grid, merges: list[Merge], role: str) -> None:
        self._role = role
        self._merge_at: dict[tuple[int, int], Merge] = {}  # by row number and column
        spanning = [
            merge for merge in merges if merge.top < merge.bottom and merge.left < len(table.headings)
        ]
        filled = [merge for merge in spanning if self._fill(table, merge)]
        if filled:
            more = f" and {len(filled) - 1:,} more" if len(filled) > 1 else ""
            table.remarks.append(f"Merged cells hold for each of their rows: {_name(filled[0])}{more}.")
        self._across = across = [merge for merge in merges if _is_number_across(table, merge)]
        if across:
            table.warnings.append(
                f"a number that is merged over several columns, as in {_name(across[0])}, counts only in the "
                "first; unmerge it, and give each column its own."
            )

    def _fill(self, table: Grid, merge: Merge) -> bool:
        """A title is not among the rows, and neither are the otherwise blank rows that a note spans."""
        first, end = np.searchsorted(table.row_numbers, [merge.top + 1, merge.bottom + 2]).tolist()
        if (
            end - first <= 1
            or table.row_numbers[first] != merge.top + 1
            or table.cells[first, merge.left] == ""
        ):
            return False
        table.cells[first:end, merge.left] = table.cells[first, merge.left]
        for number in table.row_numbers[first:end].tolist():
            self._merge_at[number, merge.left] = merge
        return True

    def settle(self, table: Grid, rows: Indices, columns: Indices) -> None:
        """An item must not get a quantity among these cells several times. Its stock counts once."""
        if self._across and self._role in _DEMAND_TABLES:
            self._refuse_across_periods(table, rows, columns)
        if not self._merge_at or self._role not in _TABLES_THAT_ADD_UP:
            return
        uses = _QUANTITIES + (_SUMMED_IN_STOCK if self._role == "stock" else ())
        is_quantity = np.isin(columns, [c for c in range(len(table.words)) if _holds(table, c, uses)])
        rows = rows[is_quantity]
        columns = columns[is_quantity]
        origin = table.origin(rows, columns)
        owners = [c for c, use in table.used.items() if use in _OWNERS]
        spanned: dict[tuple[Merge, int, tuple[str, ...]], dict[int, int]] = defaultdict(dict)
        for row, column, number, in_file in zip(
            *(part.tolist() for part in (rows, columns, *origin)), strict=True
        ):
            if (merge := self._merge_at.get((number, in_file))) and table.cells[row, column] != 0:
                spanned[merge, column, tuple(map(text_of, table.cells[row, owners]))][number] = row
        repeated = [(merge, column, own) for (merge, column, _), own in spanned.items() if len(own) > 1]
        if not repeated:
            return
        merge, column, own = repeated[0]
        row = min(own.values())
        if self._role == "stock" and owners:
            for _, in_column, row_of in repeated:
                table.cells[sorted(row_of.values())[1:], in_column] = 0.0
            table.warnings.append(
                f"stock that is merged over several rows of an item, as in {_name(merge)}, counts once; if "
                "each row has that much, unmerge it."
            )
            return
        if self._role not in _DEMAND_TABLES or not _has_each_period_once(table, owners):
            raise InputError(
                f"{table.place(row, column)}: {quoted(text_of(table.cells[row, column]))} is merged over "
                f"{_name(merge)}, and would count for each of these rows; unmerge it, and give each "
                "row its own"
            )
        warning = (
            f"a quantity that is merged over several periods, as in {_name(merge)}, counts in each of them; "
            "if it is their total, unmerge it and share it out."
        )
        if warning not in table.warnings:
            table.warnings.append(warning)

    def _refuse_across_periods(self, table: Grid, rows: Indices, columns: Indices) -> None:
        """It may be the demand of each period or of all. Filling the blanks with 0 would give neither."""
        origin = table.origin(rows, columns)
        is_period = np.isin(columns, most_periods(table.headings))
        for merge in self._across:
            is_within = (merge.left <= origin.columns) & (origin.columns <= merge.right)
            spanned = np.flatnonzero(is_period & is_within & (origin.row_numbers == merge.top + 1))
            if len(spanned) > 1 and table.cells[rows[spanned[0]], columns[spanned[0]]] not in (0, ""):
                first = spanned[0]
                raise InputError(
                    f"{table.place(rows[first], columns[first])}: the demand is merged over {_name(merge)}, "
                    "and may be that of each period or of all together; unmerge it, and give each its own"
                )


def _is_number_across(table: Grid, merge: Merge) -> bool:
    """Columns without a heading may only be there to make a cell wider."""
    row = np.searchsorted(table.row_numbers, merge.top + 1)
    is_in_body = row < len(table.cells) and table.row_numbers[row] == merge.top + 1
    has_headings = any(table.words[merge.left + 1 : merge.right + 1])
    return bool(is_in_body and has_headings and isinstance(table.cells[row, merge.left], float))


def _holds(table: Grid, column: int, uses: tuple[str, ...]) -> bool:
    """A column may be read before it is marked as used."""
    if column in table.used:
        return table.used[column] in uses
    return any(table.words[column] in ROLES.get(use, ()) for use in uses)


def _has_each_period_once(table: Grid, owners: list[int]) -> bool:
    """Unlike order lines, a long table has one row for each item and period."""
    period = table.column_of("period")
    if period is None:
        return False
    names = list(map(tuple, table.cells[:, owners].tolist()))
    periods = table.cells[:, period].tolist()
    return len(set(zip(names, periods, strict=True))) == len(names) == len(set(names)) * len(set(periods))


def _name(merge: Merge) -> str:
    return f"{cell_name(merge.top + 1, merge.left)}:{cell_name(merge.bottom + 1, merge.right)}"
