"""Bring the lines of one item into one unit, so that boxes are not added to pieces."""

from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError, listed, quoted
from ..cells.cell import text_of
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.units_of_measure import is_pack, is_unit_or_pack, kind_and_size, unit_in
from ..cells.vocabulary import ROLES
from ..layout.names import case_key, numbered
from ..reading import Reading
from .factors import names_the_stock_unit, stated_factors
from .parts import is_in_stock_units
from .stock_units import StockUnits, stock_units
from .unit_columns import stock_unit_column, unit_columns

_ROWS_SAMPLED = 200
_PIECES = ("pieces", "pcs", "stuck")  # as the heading of a quantity


def has_units(table: Table, column: int) -> bool:
    """Tell whether anything states the unit of the quantities in `column`. Warn of what may do so."""
    is_named = table.is_named("unit_factor") or table.is_named("stock_quantity")
    if is_named or unit_columns(table) or stock_unit_column(table) is not None:
        return True
    _warn_of_unnamed_units(table)
    return bool(_unit_in_heading(table, column))


def _unit_in_heading(table: Table, column: int) -> str:
    """In "Demand (units)", they may be any."""
    unit = unit_in(table.headings[column])
    return "" if unit.lower() == "units" else unit


def _warn_of_unnamed_units(table: Table) -> None:
    for column in table.spare_columns():
        sample = {text_of(cell) for cell in table.cells[:_ROWS_SAMPLED, column]} - {""}
        are_units = all(len(text) > 1 and is_unit_or_pack(text) for text in sample)  # M and L may be sizes
        if table.words[column] and are_units and len(set(map(kind_and_size, sample))) > 1:
            table.warnings.append(
                f"column {table.title(column)} is ignored, but may hold the unit of each row "
                f"({listed(sorted(table.distinct_texts(column) - {''}), 3)}); use it with --column "
                f'unit="{table.headings[column]}", or say so with --ignore-column.'
            )


def unit_factors(reading: Reading, table: Table, rows: Indices, column: int, items: Sequence[str]) -> Floats:
    """Give what the quantity of each of `rows`, in `column`, is to be multiplied by. `items` are by row."""
    known = stock_units(reading)
    unit = next(iter(unit_columns(table)), None)
    stock_unit = stock_unit_column(table)
    in_heading = _unit_in_heading(table, column)
    stocked_in = np.array(table.texts(stock_unit), object)[rows]
    if in_heading or _is_converted(table, column):
        units = np.full(len(rows), in_heading, object) if in_heading else stocked_in
        factors = np.full(len(rows), np.nan)
    else:
        units = stocked_in if unit is None else np.array(table.texts(unit), object)[rows]
        factors = stated_factors(table, rows, column, items, [] if unit is None else units.tolist())
    for own, use in ((unit, "unit"), (stock_unit, "stock_unit")):
        if own is not None:
            table.used[own] = use
    if stock_unit is not None:
        known.learn(items, stocked_in.tolist(), f"its column {table.title(stock_unit)}")
    known.learn_packs(table, rows, items)
    place = next(c for c in (None if in_heading else unit, stock_unit, column) if c is not None)
    units = np.where(np.isnan(factors), units, stocked_in)
    return np.nan_to_num(factors, nan=1) * _to_one_unit(table, rows, place, items, units.tolist(), known)


def _is_converted(table: Table, column: int) -> bool:
    """Beside a plain quantity, the unit of the line is that one's."""
    if table.is_named("unit_factor"):
        return False
    has_plain = any(table.words[c] in ROLES["quantity"] for c in table.spare_numbers() if c != column)
    may_be_converted = is_in_stock_units(table, column) or table.words[column] in _PIECES
    return names_the_stock_unit(table, column) or (may_be_converted and has_plain)


def _to_one_unit(
    table: Table, rows: Indices, column: int, items: Sequence[str], units: list[str], known: StockUnits
) -> Floats:
    """A blank unit is taken to be the item's own."""
    _, of_item = numbered(list(items))
    distinct, of_unit = numbered(units)
    _, first_rows, pair = np.unique(of_item * len(distinct) + of_unit, return_index=True, return_inverse=True)
    factors = np.ones(len(first_rows))
    converted = []
    # An item in boxes and pieces is planned in pieces, and one in grams and kilograms in kilograms.
    is_plain = np.array([kind_and_size(unit)[1] == 1 and not is_pack(unit) for unit in distinct], bool)
    for n in np.lexsort((first_rows, ~is_plain[of_unit[first_rows]])).tolist():
        item = items[first_rows[n]]
        unit = units[first_rows[n]]
        if unit.lower() in BLANKS:
            continue
        planned, source = known.units.setdefault(case_key(item), (unit, table.name))
        factor = known.factor(item, unit, planned)
        if factor is None:
            _report_clash(table, rows[first_rows[n]], column, item, unit, (planned, source))
        elif factor != 1:
            factors[n] = factor
            converted.append(f"{item} to {planned}")
    if converted:
        table.remarks.append(f"Quantities are converted: {listed(converted)}.")
    return factors[pair]


def _report_clash(table: Table, row: int, column: int, item: str, unit: str, other: tuple[str, str]) -> None:
    """Two tables may spell one unit in ways that are not known, so that is only warned of."""
    planned, source = other
    where = "on another line" if source == table.name else f"in {source}"
    clash = (
        f"{quoted(item)} is in {quoted(unit)} here, but in {quoted(planned)} {where}; add a column "
        "'Conversion factor' with what each line's unit holds, or name it with --column unit_factor=HEADING"
    )
    is_of_heading = bool(_unit_in_heading(table, column))
    if not is_of_heading:
        clash += f'; if the units are the same, say so with --ignore-column "{table.headings[column]}"'
    if not is_of_heading and (source == table.name or (is_unit_or_pack(unit) and is_unit_or_pack(planned))):
        raise InputError(f"{table.place(row, column)}: {clash}")
    table.warnings.append(f"{clash}.")
