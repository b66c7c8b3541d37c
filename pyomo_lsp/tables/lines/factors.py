"""Read what a table says that each line's unit holds of the unit of its stock."""

from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError
from ..cells.table import Table
from ..cells.units_of_measure import PIECES, kind_and_size
from .columns import DECIMALS, Purpose, heading_text
from .parts import LinePart, is_in_stock_units, part_in
from .unit_columns import factor_column, stock_unit_column

_MAY_BE_ON_HAND = ("stock", "inventory", "in stock", "in inventory", "lager")  # beside a word for quantity
_SAME_FACTOR = 0.01  # quantities in two units are each rounded


def names_the_stock_unit(table: Table, column: int) -> bool:
    """A plain "Stock qty" does not: it may be what is on hand."""
    rest = heading_text(table, column).replace("qty", "").replace("quantity", "").replace("menge", "")
    return is_in_stock_units(table, column) and rest.strip() not in _MAY_BE_ON_HAND


def stated_factors(
    table: Table, rows: Indices, column: int, items: Sequence[str], units: Sequence[str]
) -> Floats:
    """Give the factor for each of the `rows`, which have these `items` and `units`; NaN for none."""
    if named := table.named_columns("unit_factor"):
        return _noted(table, rows, named[0], table.numbers(rows, named[0]))
    if named := table.named_columns("stock_quantity"):
        return _noted(table, rows, named[0], _from_totals(table, rows, named[0], column))
    if not any(units):
        return np.full(len(rows), np.nan)
    # Pieces may be stocked by weight, if the table says so. Otherwise a piece holds one piece.
    has_stock_unit = stock_unit_column(table) is not None
    if (factor := factor_column(table)) is not None:
        factors = table.numbers(rows, factor)
        if has_stock_unit or _suit_the_units(items, units, factors):
            return _noted(table, rows, factor, factors)
        table.warnings.append(
            f"column {table.title(factor)} is ignored, as it does not suit the lines' units; multiply by it "
            f'with --column unit_factor="{table.headings[factor]}", or say so with --ignore-column.'
        )
    for total in table.spare_numbers():
        is_a_quantity = part_in(table, total, Purpose.DEMAND) not in (None, LinePart.DONE)
        if total != column and is_a_quantity and is_in_stock_units(table, total):
            factors = _from_totals(table, rows, total, column)
            if names_the_stock_unit(table, total) or _suit_the_units(items, units, factors):
                return _noted(table, rows, total, factors)
    return np.full(len(rows), np.nan)


def _from_totals(table: Table, rows: Indices, total: int, column: int) -> Floats:
    """The total is divided by the same part of the line in its own unit, or else by the `column`."""
    part = part_in(table, total, Purpose.DEMAND)
    alike = [
        c
        for c, own in enumerate(table.words)
        if own and part and part_in(table, c, Purpose.DEMAND) is part and not is_in_stock_units(table, c)
    ]
    alike = [c for c in alike if table.is_numeric(c)]
    own = table.numbers(rows, alike[0] if alike and column not in alike else column)
    return np.divide(table.numbers(rows, total), own, out=np.full(len(rows), np.nan), where=own != 0)


def _suit_the_units(items: Sequence[str], units: Sequence[str], factors: Floats) -> bool:
    """True factors are the same for all lines of an item in one unit, and 1 for lines in pieces."""
    first: dict[tuple[str, str], float] = {}
    stated = np.nan_to_num(factors).round(DECIMALS).tolist()
    for item, unit, factor in dict.fromkeys(zip(items, units, stated, strict=True)):
        if factor:
            usual = first.setdefault((item, unit), 1 if kind_and_size(unit) == (PIECES, 1) else factor)
            if abs(factor - usual) > _SAME_FACTOR * abs(usual):
                return False
    return True


def _noted(table: Table, rows: Indices, column: int, factors: Floats) -> Floats:
    for row in rows[factors < 0]:
        raise InputError(f"{table.place(row, column)}: a unit's factor must be above 0; correct it")
    factors = np.where(factors == 0, np.nan, factors)
    table.used[column] = "unit_factor"
    if count := np.count_nonzero(np.abs(factors - 1) > 0):
        table.remarks.append(
            f"{table.title(column)} converts {count:,} of {len(rows):,} rows to the unit of their stock."
        )
    return factors
