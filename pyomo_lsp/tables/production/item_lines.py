"""Match the rows of a table of stock or orders with the planned items, and read their quantities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError
from ..cells.columns import value_column
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from ..layout.item_column import column_of_numbers
from ..layout.names import CODE_AND_NAME, owners, positions
from ..layout.rows import drop_footnotes, fill_down
from ..layout.total_rows import drop_totals
from ..lines.cancelled import drop_cancelled, remark_on_states
from ..lines.columns import DECIMALS, Purpose, item_of_lines
from ..lines.dates import due_column, warn_of_actual_dates
from ..lines.no_goods import drop_lines_without_goods
from ..lines.not_open import drop_not_open
from ..lines.open_quantity import knows_what_is_done, warn_of_unused_parts, what_is_left
from ..lines.parts import LinePart, quantity_columns
from ..lines.units import has_units, unit_factors
from ..options import Headings
from ..reading import Reading
from .due_dates import dated_rows
from .item_table import refuse_negative


class ItemLines(NamedTuple):
    """These are the `rows` of planned items, with the item and the quantity of each, from its `column`."""

    rows: Indices
    owner: Indices
    quantity: Floats
    column: int

    def part(self, kept: Mask) -> "ItemLines":
        return ItemLines(self.rows[kept], self.owner[kept], self.quantity[kept], self.column)


def stock_lines(reading: Reading, table: Table, names: Sequence[str]) -> ItemLines:
    item = _item_column(reading, table, names)
    has_own = table.has_usual("initial_inventory") or table.is_named("initial_inventory")
    column = _quantity_column(
        table, ("initial_inventory", "quantity"), () if has_own else (LinePart.ORDERED,)
    )
    rows, owner = _planned_rows(table, item, column, names, None)
    quantity = with_further_stock(table, rows, table.numbers(rows, column))
    return _in_stock_units(reading, table, ItemLines(rows, owner, quantity, column), names)


def with_further_stock(table: Table, rows: Indices, stock: Floats) -> Floats:
    """Add the other columns that the user named as stock, as a table may have one for each place."""
    for column in table.named_columns("initial_inventory"):
        table.used[column] = "initial_inventory"
        more = table.numbers(rows, column)
        stock = np.where(np.isnan(stock), more, stock + np.nan_to_num(more)).round(DECIMALS)
    return stock


def open_lines(
    reading: Reading, table: Table, names: Sequence[str], purpose: Purpose, roles: Sequence[str]
) -> tuple[ItemLines, int]:
    """Give what is left of the open lines, and the column of their dates. `roles` are the quantity's."""
    item = _item_column(reading, table, names)
    is_named = any(map(table.is_named, roles))
    column = _quantity_column(table, roles, [part for part in LinePart if part is not LinePart.DONE])
    rows, owner = _planned_rows(table, item, column, names, purpose)
    use = table.used.pop(column)  # it is one of the parts to choose from
    left = what_is_left(table, rows, purpose, column if is_named else None)
    column, quantity = left or (column, table.numbers(rows, column))
    table.used[column] = use
    warn_of_unused_parts(table, column, purpose)
    if not knows_what_is_done(table, column, purpose):
        warn_of_actual_dates(table, purpose)
    refuse_negative(table, rows, column, quantity)
    for row in rows[np.isnan(quantity)]:
        raise InputError(f"{table.place(row, column)}: the quantity is blank; fill it in")
    lines = ItemLines(rows, owner, quantity, column)
    if purpose is Purpose.SUPPLY:  # a firm lot of 0 says that nothing is to be made
        lines = lines.part(quantity > 0)
    date = _date_column(table, purpose)
    return _in_stock_units(reading, table, lines.part(dated_rows(table, lines.rows, date)), names), date


def _item_column(reading: Reading, table: Table, names: Sequence[str]) -> int | None:
    named = reading.item_heading(table)
    is_named = named is not None or table.is_named("item")
    item = table.column("item", named or item_of_lines(table), first_wins=True)
    if item is None:
        item = column_of_numbers(table)
    if not is_named and names[0]:
        item = _column_with_planned(table, item, names)
    if item is None:
        return table.needed_column("item") if len(names) > 1 else None
    table.used[item] = "item"
    _keep_codes(table, item, names)
    return item


def _column_with_planned(table: Table, usual: int | None, names: Sequence[str]) -> int | None:
    """The `usual` column of items gives way if it has none of the `names`, and another has."""
    if usual is not None and _has_planned(table, usual, names):
        return usual
    # Numbers under another heading may be the names of items by chance.
    others = [c for c in table.spare_columns() if table.words[c] in ROLES["item"] or not table.is_numeric(c)]
    found = next((c for c in others if table.words[c] and _has_planned(table, c, names)), None)
    if usual is None:
        return found
    if found is None or table.words[found] not in ROLES["item"]:
        return usual
    table.used.pop(usual, None)
    return found


def _has_planned(table: Table, column: int, names: Sequence[str]) -> bool:
    texts = list(table.distinct_texts(column))
    codes = [found[1] for text in texts if (found := CODE_AND_NAME.match(text))]
    return bool((positions(texts + codes, names) >= 0).any())


def _keep_codes(table: Table, column: int, names: Sequence[str]) -> None:
    """Of "[A1] Pot", keep the A1, unless an item has the whole name."""
    texts = [text for text in table.distinct_texts(column) if CODE_AND_NAME.match(text)]
    if texts and (positions(texts, names) < 0).all():
        code_of = {text: found[1] for text in texts if (found := CODE_AND_NAME.match(text))}
        table.cells[:, column] = [code_of.get(cell, cell) for cell in table.cells[:, column]]


def _quantity_column(table: Table, roles: Sequence[str], parts: Sequence[LinePart]) -> int:
    """Take a column that is named for one of the `roles`, or else the first of the `parts`."""
    columns = quantity_columns(table, Purpose.SUPPLY)
    found = [c for part in parts for c in columns.get(part, [])]
    if found and not any(map(table.is_named, roles)):
        table.used[found[0]] = roles[0]
        return found[0]
    column = table.first_column(*roles)
    return value_column(table, roles[0]) if column is None else column


def _planned_rows(
    table: Table, item: int | None, column: int, names: Sequence[str], purpose: Purpose | None
) -> tuple[Indices, Indices]:
    """Give the rows that count, and the item of each. Stock has no `purpose`, as it has no states."""
    if purpose:
        drop_lines_without_goods(table, item, column)
    drop_footnotes(table)
    drop_totals(table, column)
    if item is not None:
        fill_down(table, item)
    if purpose:
        drop_cancelled(table, Headings(), purpose)
        drop_not_open(table, Headings(), purpose)
        remark_on_states(table, Headings())
    owner = owners(table, item, names) if len(table.cells) else np.empty(0, int)
    rows = np.flatnonzero(owner >= 0)
    table.need_only(rows)
    return rows, owner[rows]


def _date_column(table: Table, purpose: Purpose) -> int:
    role = "due" if purpose is Purpose.SUPPLY else "start"
    is_named = table.is_named(role) or table.is_named("period")
    column = None if is_named else due_column(table, purpose)
    if column is None:
        return table.needed_column(role, "period")
    table.used[column] = role
    return column


def _in_stock_units(reading: Reading, table: Table, lines: ItemLines, names: Sequence[str]) -> ItemLines:
    if not has_units(table, lines.column):
        return lines
    factors = unit_factors(reading, table, lines.rows, lines.column, [names[k] for k in lines.owner.tolist()])
    return lines._replace(quantity=(lines.quantity * factors).round(DECIMALS))
