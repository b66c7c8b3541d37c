"""Work out what one unit of the parent takes on each line: from batches, totals, units and scrap."""

import re

import numpy as np

from ....problem.arrays import Array, Floats
from ....problem.errors import InputError, listed, quoted
from ...cells.units_of_measure import unit_in
from ..item_data import read_share
from ..scrap import read_scrap
from .batches import batches, batches_in_titles, check_per_parent, totals_of_parents
from .columns import BillColumns
from .in_force import is_set, rows_where
from .lines import Lines, read_positive
from .measures import Measures, take_units_from_cells
from .naming import Named
from .titles import Titles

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


def read_quantities(columns: BillColumns, titles: Titles, named: Named, measures: Measures) -> Floats:
    """Give them by line."""
    table = columns.table
    lines = named.lines
    _refuse_marked(columns, lines)
    in_cells = take_units_from_cells(table, columns.quantity)
    quantity = read_positive(columns, lines, columns.quantity, lines.row)
    for line in np.flatnonzero(np.isnan(quantity)):
        place = table.place(lines.row[line], columns.quantity)
        raise InputError(f"{place}: the quantity of {lines.subject(line)} is blank; fill it in")
    quantity *= _factors_of_components(columns, named, in_cells, measures)
    in_title = batches_in_titles(columns, titles, lines, named.parent, measures)
    if lines.is_indented and columns.is_total:
        quantity /= totals_of_parents(columns, lines, quantity, in_title)
    else:
        check_per_parent(columns, lines, quantity)
        quantity /= batches(columns, lines, named.parent, in_title)
        quantity /= _factors_of_parents(columns, named, measures)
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


def _factors_of_components(columns: BillColumns, named: Named, in_cells: Array, measures: Measures) -> Floats:
    """A line's unit is in its quantity's cell, or else in a column, or else in the quantities' heading."""
    table = columns.table
    rows = named.lines.row
    column = columns.find("unit")
    in_column = columns.texts(column)
    in_heading = unit_in(table.headings[columns.quantity])
    units = [in_cells[row] or in_column[row] or in_heading for row in rows.tolist()]
    shown = columns.quantity if column is None else column
    return measures.factors(named.component, units, lambda line: table.place(rows[line], shown))


def _factors_of_parents(columns: BillColumns, named: Named, measures: Measures) -> Floats:
    rows = named.lines.row
    if (column := columns.find("base_unit")) is None:
        return np.ones(len(rows))
    units = columns.texts(column)[rows].tolist()
    return measures.factors(named.parent, units, lambda line: columns.table.place(rows[line], column))


def _with_losses(columns: BillColumns, lines: Lines, quantity: Floats) -> Floats:
    table = columns.table
    if (column := columns.find("scrap")) is not None:
        table.remarks.append(f"{table.title(column)} raises what a line takes by that share.")
        scrap = np.nan_to_num(read_scrap(table, lines.row, column))
        quantity = quantity * (1 + scrap)
        if columns.is_total and scrap.any():
            table.warnings.append(
                f"{table.title(columns.quantity)} is taken to be without scrap, which is added; if it "
                f"includes the scrap, give --ignore-column {table.title(column)}."
            )
    if (column := columns.find("yield")) is not None:
        table.remarks.append(f"What a line takes is divided by {table.title(column)}.")
        quantity = quantity / np.nan_to_num(read_share(table, lines.row, column), nan=1)
    return quantity
