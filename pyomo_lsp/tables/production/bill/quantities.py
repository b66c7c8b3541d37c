"""Work out what one unit of the parent takes on each line: from batches, totals, units and scrap."""

import re

import numpy as np

from ....problem.arrays import Floats, Indices
from ....problem.errors import InputError, listed, quoted
from ...cells.units import unit_of
from ..item_data import read_share
from ..scrap import read_scrap
from .columns import BillColumns
from .in_force import is_set, rows_where
from .lines import Lines
from .measures import Measures, unit_in

_BY_PRODUCT = r"(by|co).?product|kuppelprod|nebenprod|sous.?produit|coproduit|subproducto"
_CANNOT_BE_PLANNED = {
    _BY_PRODUCT: "a by-product",
    r"fixed(qty|quantity)|fixemenge|fmeng|quantitefixe|cantidadfija|setupscrap|constantscrap": (
        "a fixed quantity for each lot"
    ),
    r"alt(ernative)?itemgroup|alpgr|^(is)?(substitute|alternat(e|ive)item)$": "one of several substitutes",
    r"applyonvariants": "for some variants only",
    r"calculationformula": "calculated by a formula",
}
"""By the heading of a column in which a line may be marked."""


def read_quantities(
    columns: BillColumns, lines: Lines, parent: Indices, component: Indices, measures: Measures
) -> Floats:
    """`parent` and `component` are the items of each line."""
    table = columns.table
    _refuse_marked(columns, lines)
    quantity = _positive(columns, lines, columns.quantity, lines.row)
    for line in np.flatnonzero(np.isnan(quantity)):
        place = table.place(lines.row[line], columns.quantity)
        raise InputError(f"{place}: the quantity of {lines.subject(line)} is blank; fill it in")
    unit = columns.find("unit")
    quantity *= _unit_factors(columns, lines, unit, component, measures, table.headings[columns.quantity])
    if lines.is_indented and columns.is_total:
        quantity = _per_parent(columns, lines, quantity)
    else:
        _check_products(columns, lines)
        quantity /= _batches(columns, lines, parent)
        quantity /= _unit_factors(columns, lines, columns.find("base_unit"), parent, measures)
    if units := measures.unconfirmed():
        table.remarks.append(f"Stock and costs are taken to be in the bill's units, such as {listed(units)}.")
    return _with_losses(columns, lines, quantity)


def _refuse_marked(columns: BillColumns, lines: Lines) -> None:
    table = columns.table
    marks = [
        (column, what, is_set)
        for column in table.spare_columns()
        for pattern, what in _CANNOT_BE_PLANNED.items()
        if table.words[column] and re.search(pattern, columns.heading_word(column))
    ]
    if (column := table.column_of("line_type")) is not None:
        marks.append((column, "a by-product", lambda text: bool(re.search(_BY_PRODUCT, text))))
    for column, what, test in marks:
        for line in np.flatnonzero(rows_where(table, column, test)[lines.row]):
            raise InputError(
                f"{table.place(lines.row[line], column)}: the bill of {quoted(lines.parent[line])} has a "
                f"line that is {what}, which cannot be planned; correct or remove it, or read the bill as it "
                f"stands with --ignore-column {table.title(column)}"
            )


def _positive(columns: BillColumns, lines: Lines, column: int, rows: Indices) -> Floats:
    """Read a number above 0 for each line from its row in `rows`, or NaN."""
    values = columns.table.numbers(rows, column)
    for line in np.flatnonzero(values <= 0):
        is_by_product = values[line] < 0 and column == columns.quantity
        why = ". By-products cannot be planned; remove" if is_by_product else "; correct or remove"
        raise InputError(
            f"{columns.table.place(rows[line], column)}: the quantity for {lines.subject(line)} must be "
            f"above 0, not {values[line]:g}{why} that line"
        )
    return values


def _unit_factors(
    columns: BillColumns,
    lines: Lines,
    column: int | None,
    items: Indices,
    measures: Measures,
    heading: str = "",
) -> Floats:
    """A unit in the quantities' `heading` holds for the lines that have none."""
    stated = unit_in(heading)
    units = [unit or stated for unit in columns.texts(column)[lines.row]]
    shown = columns.quantity if column is None else column
    return measures.factors(items, units, lambda line: columns.table.place(lines.row[line], shown))


def _per_parent(columns: BillColumns, lines: Lines, total: Floats) -> Floats:
    """Each total is divided by that of the row above. A product's own row says how many were exploded."""
    table = columns.table
    by_row = np.full(len(table.cells), np.nan)
    by_row[lines.row] = total
    has_row = lines.above >= 0
    under_product = has_row & np.isnan(by_row[lines.above])
    products = lines.only(under_product)
    by_row[products.above] = _positive(columns, products, columns.quantity, products.above)
    note = f"{table.title(columns.quantity)} counts for a whole product, and is divided by the parent's."
    if has_row.all():
        table.remarks.append(note)
    else:
        table.warnings.append(f"{note} The product has no row, so the bill is taken to be for one unit.")
    return total / np.nan_to_num(np.where(has_row, by_row[lines.above], 1), nan=1)


def _check_products(columns: BillColumns, lines: Lines) -> None:
    """Under a product's row with 100, quantities may be for one unit or for all."""
    table = columns.table
    if columns.is_total:
        raise InputError(
            f"{table.place(None, columns.quantity)} counts for a whole product, which needs an indented "
            f"bill; if it is for one parent, say so with --column quantity={table.title(columns.quantity)}"
        )
    if columns.is_surely_per_parent:
        return
    rows = np.setdiff1d(lines.above[lines.above >= 0], lines.row)
    quantity = np.nan_to_num(table.numbers(rows, columns.quantity))
    for row in rows[(quantity != 0) & (quantity != 1)]:
        title = table.title(columns.quantity)
        raise InputError(
            f"{table.place(row, columns.quantity)}: the product's own quantity is not 1. If the rows under "
            f"it count for all of those, give --column total_quantity={title}; if each is for one of its "
            f"parent, --column quantity={title}"
        )


def _batches(columns: BillColumns, lines: Lines, parent: Indices) -> Floats:
    """Give by line how many of the parent its quantity is for."""
    table = columns.table
    unit = unit_of(table.headings[columns.quantity])
    stated = 100 if unit.is_percent else unit.pieces
    if stated != 1:
        table.remarks.append(f"{table.title(columns.quantity)} is divided by {stated:g}.")
    column = columns.find("base_quantity")
    if column is None:
        return np.full(len(parent), stated)
    table.remarks.append(f"Quantities are divided by {table.title(column)}.")
    if _is_on_the_parents_row(columns, lines, column):
        has_row = lines.above >= 0
        base = np.full(len(parent), np.nan)
        base[has_row] = _positive(columns, lines.only(has_row), column, lines.above[has_row])
        return stated * np.nan_to_num(base, nan=1)
    base = _positive(columns, lines, column, lines.row)
    least = np.full(parent.max() + 1, np.nan)
    most = least.copy()
    np.fmin.at(least, parent, base)
    np.fmax.at(most, parent, base)
    for line in np.flatnonzero(np.isnan(base) & (least < most)[parent]):
        place = table.place(lines.row[line], column)
        raise InputError(f"{place}: the base quantity for {lines.subject(line)} is blank; fill it in")
    return stated * np.nan_to_num(np.where(np.isnan(base), least[parent], base), nan=1)


def _is_on_the_parents_row(columns: BillColumns, lines: Lines, column: int) -> bool:
    """In an indented bill a batch may stand on the assembly's row. Parts without a bill then have none."""
    if not lines.is_indented:
        return False
    table = columns.table
    assemblies = lines.above[lines.above >= 0]
    of_parts = table.numbers(lines.row[~np.isin(lines.component, list(set(lines.parent)))], column)
    of_products = table.numbers(np.setdiff1d(assemblies, lines.row), column)
    return bool(np.isnan(of_parts).all() or ((of_parts == 1).all() and (of_products > 0).any()))


def _with_losses(columns: BillColumns, lines: Lines, quantity: Floats) -> Floats:
    table = columns.table
    if (column := columns.find("scrap")) is not None:
        table.remarks.append(f"{table.title(column)} raises what a line takes by that share.")
        quantity = quantity * (1 + np.nan_to_num(read_scrap(table, lines.row, column)))
    if (column := columns.find("yield")) is not None:
        table.remarks.append(f"What a line takes is divided by {table.title(column)}.")
        quantity = quantity / np.nan_to_num(read_share(table, lines.row, column), nan=1)
    return quantity
