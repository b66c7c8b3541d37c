"""Work out how many of its parent a line's quantity is for: one, a batch, or all that a product takes."""

import numpy as np

from ....problem.arrays import Floats, Indices, Mask
from ....problem.errors import InputError, listed, quoted
from ...cells.units import unit_of
from .columns import BillColumns
from .lines import Lines, read_positive
from .measures import Measures
from .titles import Titles


def batches_in_titles(
    columns: BillColumns, titles: Titles, lines: Lines, parent: Indices, measures: Measures
) -> Floats:
    """Give by line the quantity of its parent that the title states, or NaN. It is only the product's."""
    table = columns.table
    in_title = np.full(len(parent), np.nan)
    title_of_line = titles.by_row()[lines.row]
    is_on_top = ~np.isin(lines.above, lines.row)
    for n, title in enumerate(titles.all):
        if (batch := title.batch()) is None:
            continue
        place = f"{table.name}: {quoted(batch.label)} above row {title.header_row}"
        size = table.number_like(columns.quantity, batch.number)
        if not size > 0:
            raise InputError(f"{place} must be above 0; correct it")
        own = is_on_top & (title_of_line == n)
        if named := title.mentioned(set(lines.parent[own])):
            own &= np.isin(lines.parent, named)
        units = [batch.unit] * int(own.sum())
        places = [place] * len(units)
        in_title[own] = size * measures.factors(parent[own], units, places.__getitem__)
    return in_title


def totals_of_parents(columns: BillColumns, lines: Lines, total: Floats, in_title: Floats) -> Floats:
    """Give by line the total of the row above. A product's is in its own row, or else in the title."""
    table = columns.table
    by_row = np.full(len(table.cells), np.nan)
    by_row[lines.row] = total
    has_row = lines.above >= 0
    under_product = lines.only(has_row & np.isnan(by_row[lines.above]))
    by_row[under_product.above] = read_positive(columns, under_product, columns.quantity, under_product.above)
    above = np.where(has_row, by_row[lines.above], np.nan)
    table.remarks.append(
        f"{table.title(columns.quantity)} counts for a whole product, and is divided by the parent's."
    )
    is_in_table = ~np.isnan(above)
    _warn_of_unused_title(columns, is_in_table & (in_title > 1) & (in_title != above))
    is_unstated = ~is_in_table & np.isnan(in_title)
    if is_unstated.any():
        # A bill for several units would hardly take exactly one of anything.
        notes = table.remarks if (total[is_unstated] == 1).any() else table.warnings
        notes.append(
            f"Nothing says how many of {listed(list(dict.fromkeys(lines.parent[is_unstated])))} the bill is "
            "for, so it is one; if it is more, add a row such as 'Required quantity: 10' above the header."
        )
    return np.where(is_in_table, above, _from_title(columns, lines, np.where(is_in_table, np.nan, in_title)))


def _from_title(columns: BillColumns, lines: Lines, in_title: Floats) -> Floats:
    sizes = np.nan_to_num(in_title, nan=1)
    if size_of := dict(zip(lines.parent[sizes != 1], sizes[sizes != 1].tolist(), strict=True)):
        stated = listed([f"{size:g} of {name}" for name, size in size_of.items()])
        columns.table.remarks.append(f"Quantities are divided by what the title says they are for: {stated}.")
    return sizes


def _warn_of_unused_title(columns: BillColumns, is_overruled: Mask) -> None:
    if is_overruled.any():
        columns.table.warnings.append(
            "the quantity in the title is ignored, as the table itself says how many of the parent "
            f"{columns.table.title(columns.quantity)} is for; if the title is right, correct the table."
        )


def check_per_parent(columns: BillColumns, lines: Lines, quantity: Floats) -> None:
    """In an indented bill, a plain "Quantity" may be for one of the parent or for the whole product."""
    table = columns.table
    if columns.is_total:
        raise InputError(
            f"{table.place(None, columns.quantity)} counts for a whole product, which needs an indented "
            f"bill; if it is for one parent, say so with --column quantity={table.title(columns.quantity)}"
        )
    if columns.is_surely_per_parent:
        return
    rows = np.setdiff1d(lines.above[lines.above >= 0], lines.row)
    of_products = np.nan_to_num(table.numbers(rows, columns.quantity))
    title = table.title(columns.quantity)
    for row in rows[(of_products != 0) & (of_products != 1)]:
        raise InputError(
            f"{table.place(row, columns.quantity)}: the product's own quantity is not 1. If the rows under "
            f"it count for all of those, give --column total_quantity={title}; if each is for one of its "
            f"parent, --column quantity={title}"
        )
    readings_differ = np.isin(lines.above, lines.row[quantity != 1]).any()
    if readings_differ and not columns.candidates("total_quantity"):
        table.warnings.append(
            f"{title} is taken to be for one of the parent. If it counts for a whole product, give "
            f"--column total_quantity={title}; if not, say so with --column quantity={title}."
        )


def batches(columns: BillColumns, lines: Lines, parent: Indices, in_title: Floats) -> Floats:
    """Give by line how many of the parent its quantity is for. The table's word goes before the title's."""
    table = columns.table
    unit = unit_of(table.headings[columns.quantity])
    stated = 100 if unit.is_percent else unit.pieces
    if stated != 1:
        table.remarks.append(f"{table.title(columns.quantity)} is divided by {stated:g}.")
    column = columns.find("base_quantity")
    if column is None and stated == 1 and not columns.is_headed_per_parent:
        return _from_title(columns, lines, in_title)
    _warn_of_unused_title(columns, in_title > 1)
    if column is None:
        return np.full(len(parent), stated)
    table.remarks.append(f"Quantities are divided by {table.title(column)}.")
    if _is_on_the_parents_row(columns, lines, column):
        has_row = lines.above >= 0
        base = np.full(len(parent), np.nan)
        base[has_row] = read_positive(columns, lines.only(has_row), column, lines.above[has_row])
        return stated * np.nan_to_num(base, nan=1)
    base = read_positive(columns, lines, column, lines.row)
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
