"""Say whose component each row of a bill is, whether the table is flat or indented."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....problem.arrays import Array, Floats, Indices, Mask
from ....problem.errors import InputError, listed, quoted
from ...cells.table import Table
from ...cells.total_words import is_word_for_total
from ...cells.vocabulary import word
from ...layout.names import case_key, positions
from ...layout.rows import drop_footnotes, drop_rows
from .columns import BillColumns
from .levels import first_gap, levels_and_names, rows_above
from .titles import Titles

_ALWAYS_OF_THE_BILL = ("base_quantity", "base_unit", "bill_version", "bill_type")
_PERHAPS_OF_THE_BILL = ("route", "active", "status", "valid_from", "valid_to")
_UNDER_A_PRODUCT = re.compile(r"0?[.,]+1")  # SAP's first level


@dataclass(frozen=True)
class Lines:
    """These are by line: its `row` in the table, and its `parent` and `component` as typed.

    An indented bill lists an assembly wherever it is used. The lines of one `listing` stand under the same
    row, which is `above`; that is −1 for a parent that has no row. A flat bill lists each parent once.
    """

    row: Indices
    parent: Array
    component: Array
    above: Indices
    listing: Indices
    is_indented: bool = False

    def only(self, kept: Mask | Indices) -> "Lines":
        by_line = (self.row, self.parent, self.component, self.above, self.listing)
        row, parent, component, above, listing = (values[kept] for values in by_line)
        return Lines(row, parent, component, above, listing, self.is_indented)

    def without(self, rows: Mask) -> "Lines":
        """Leave these rows of the table out, with all that stands under them."""
        is_out = rows.tolist()
        for row, above in zip(self.row.tolist(), self.above.tolist(), strict=True):
            if above >= 0 and is_out[above]:
                is_out[row] = True
        return self.only(~np.array(is_out, bool)[self.row])

    def subject(self, line: int | np.integer) -> str:
        return f"{quoted(self.component[line])} in {quoted(self.parent[line])}"


def read_lines(columns: BillColumns, titles: Titles, source: Any, products: Sequence[str]) -> Lines:
    """`source` is what the table was read from, and `products` are the items that have demand."""
    table = columns.table
    _drop_notes_and_totals(columns)
    if columns.parent is not None and columns.level is None and not columns.stairs:
        if not _has_positions_for_parents(columns, titles, products):
            return _flat(columns)
        columns.release_parent()
    if (found := levels_and_names(columns, source)) is None:
        return _single_level(columns, titles, products)
    levels, names = found
    above = rows_above(levels)
    gap = first_gap(levels, above)
    if columns.parent is not None:
        if (above < 0).all():
            return _flat(columns)
        lines = _under_named_parents(columns, names, above) if gap is None else None
        return lines or _flat_despite_levels(columns)
    column = table.column_of("level") if columns.level is not None or columns.stairs else columns.component
    assert column is not None
    if gap is not None:
        raise InputError(
            f"{table.place(gap, column)}: {quoted(names[gap])} has no row one level up before it; add that "
            "row, or sort the bill as it was exported"
        )
    may_lack_product = levels.min() > 0 and (positions(names[above < 0].tolist(), products) < 0).any()
    product = np.full(len(names), "", object)
    if may_lack_product:
        product = _products_in_titles(table, titles, products, names)
    if not product[0] and levels.min() > 0 and _UNDER_A_PRODUCT.fullmatch(table.texts(column)[0]):
        raise InputError(
            f"{table.place(0, column)}: nothing says what {quoted(names[0])} goes into; give each product "
            "a row above its components, on level 0"
        )
    for row in np.intersect1d(above, np.flatnonzero(names == "")):
        raise InputError(f"{table.place(row, columns.component or 0)}: the item is blank; fill it in")
    return _indented(names, above, product)


def read_positive(columns: BillColumns, lines: Lines, column: int, rows: Indices) -> Floats:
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


def _drop_notes_and_totals(columns: BillColumns) -> None:
    """A total has a quantity, and no other cell that a line needs."""
    table = columns.table
    drop_footnotes(table)
    placing = [c for c in (columns.level, columns.parent, columns.component) if c is not None]
    if not placing:
        return
    cells = table.cells[:, placing]
    is_sum = np.zeros(len(cells), bool)
    for row in np.flatnonzero(np.count_nonzero(cells != "", axis=1) <= 1):
        texts = [cell for cell in cells[row] if cell != ""] or table.cells[row]
        is_sum[row] = any(isinstance(text, str) and is_word_for_total(text) for text in texts)
    drop_rows(table, is_sum, "totals")


def _flat(columns: BillColumns) -> Lines:
    is_first = columns.texts(columns.parent) != ""
    components = columns.texts(columns.component)
    quantities = columns.texts(columns.quantity)
    is_line = (components != "") | (quantities != "")
    if (is_line & ~is_first).any():
        _fill_down(columns, is_first)
        is_line &= ~(is_first & (components == "") & (quantities == "1"))  # the parent has a row to itself
    rows = np.flatnonzero(is_line)
    parents = columns.texts(columns.parent)[rows]
    return Lines(rows, parents, components[rows], above=np.full(len(rows), -1), listing=np.zeros_like(rows))


def _fill_down(columns: BillColumns, is_first: Mask) -> None:
    """The parent, and what else holds for its whole bill, stands only on the first line."""
    table = columns.table
    assert columns.parent is not None
    filters = [c for c, own in enumerate(table.words) if own in set(map(word, table.dialect.filters))]
    always = [c for role in _ALWAYS_OF_THE_BILL for c in columns.candidates(role)]
    perhaps = [c for role in _PERHAPS_OF_THE_BILL for c in columns.candidates(role)]
    shared = [
        c
        for c in dict.fromkeys((columns.parent, *always, *filters, *perhaps))
        if (table.cells[~is_first, c] == "").all()
        and (c not in perhaps or columns.is_of_the_bill(c) or (table.cells[is_first, c] != "").all())
    ]
    bills = [tuple(cells) for cells in table.cells[is_first][:, shared]]
    if not is_first[0] or len(set(bills)) < len(bills):
        why = ", and as a parent is named in several rows it need not be the one above" if is_first[0] else ""
        raise InputError(
            f"{table.place(is_first.argmin(), columns.parent)}: the parent is blank{why}; fill it in, or "
            "keep one bill for each parent"
        )
    first_row = np.flatnonzero(is_first)[is_first.cumsum() - 1]
    table.cells[:, shared] = table.cells[first_row][:, shared]
    titles = ", ".join(map(table.title, shared))
    table.remarks.append(f"A row without a parent takes {titles} from the row above.")


def _indented(names: Array, above: Indices, products: Array) -> Lines:
    """`products` has, by row, the parent of a row that stands under no other. Such a row may have none."""
    is_top = above < 0
    parents = np.where(is_top, products, names[above])
    is_new_product = np.append(True, products[1:] != products[:-1])
    listing = np.where(is_top, -is_new_product.cumsum(), above)
    lines = Lines(np.arange(len(names)), parents, names, above, listing, is_indented=True)
    return lines.only(~is_top | (products != ""))


def _under_named_parents(columns: BillColumns, names: Array, above: Indices) -> Lines | None:
    """The column beside the levels names each row's parent, or its product. None if it names others."""
    typed = columns.table.texts(columns.parent)
    products = []
    product = ""
    has_own_row = False
    always_parent = always_product = True
    for name, parent, over in zip(names, typed, above.tolist(), strict=True):
        if over < 0:
            is_named_once = not parent and bool(product) and not has_own_row
            if not is_named_once:
                has_own_row = case_key(parent) in ("", case_key(name))
                product = name if has_own_row else parent
        elif parent:
            always_parent &= case_key(parent) == case_key(names[over])
            always_product &= case_key(parent) == case_key(product)
        products.append("" if has_own_row else product)
    return _indented(names, above, np.array(products, object)) if always_parent or always_product else None


def _flat_despite_levels(columns: BillColumns) -> Lines:
    """Rows that were sorted no longer show which listing of a shared assembly they belong to."""
    table = columns.table
    level = columns.stairs[0] if columns.level is None else columns.level
    is_product = (columns.texts(columns.parent) == "") & (columns.texts(level) == "0")
    table.keep_rows(~is_product)
    lines = _flat(columns)
    first_row: dict[tuple[str, str], int] = {}
    for line, row in enumerate(lines.row.tolist()):
        first = first_row.setdefault((lines.parent[line], lines.component[line]), row)
        if first != row:
            raise InputError(
                f"{table.place(row, level)}: {lines.subject(line)} is repeated from row "
                f"{table.row_numbers[first]}, and the rows do not follow their levels; sort the bill as it "
                f"was exported, or add such lines up with --ignore-column {table.title(level)}"
            )
    return lines


def _has_positions_for_parents(columns: BillColumns, titles: Titles, products: Sequence[str]) -> bool:
    """Under a title that names the product, "Item" may only number the lines: 0010, 0020, …"""
    if columns.parent is None or not columns.holds_positions(columns.parent):
        return False
    if (positions(columns.table.texts(columns.parent), products) >= 0).any():
        return False
    return any(title.mentioned(products) for title in titles.all)


def _single_level(columns: BillColumns, titles: Titles, products: Sequence[str]) -> Lines:
    """Without parents or levels, every row goes into the product of its title."""
    names = columns.texts(columns.component)
    table = columns.table
    product = _products_in_titles(table, titles, products, names)
    may_have_parents = any(product[0] in table.cells[:, column] for column in table.spare_columns())
    if not product[0] or may_have_parents:
        raise columns.missing("parent")
    return _indented(names, np.full(len(names), -1), product)


def _products_in_titles(table: Table, titles: Titles, products: Sequence[str], names: Array) -> Array:
    """Give by row the product that its title names, or "". SAP starts at level 1, and names it only there."""
    title_of_row = titles.by_row()
    found = []
    for n, title in enumerate(titles.all):
        product = title.product(products, names[title_of_row == n])
        if len(titles.all) > 1:  # some listings may be of assemblies, or of products without demand
            product = product or title.labelled_item()
        found.append(product)
    if any(found) and not all(found):
        raise InputError(
            f"{table.name}: the title above row {titles.all[found.index('')].header_row} names no item with "
            "demand; name the product there, or remove that listing"
        )
    if any(found):
        table.remarks.append(f"The title names the product: {listed(list(dict.fromkeys(found)))}.")
    return np.array(found, object)[title_of_row]
