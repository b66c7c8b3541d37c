"""Look at the columns of order lines before any has a role."""

import re
from collections.abc import Iterable
from enum import Enum

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import listed
from ..cells.cell import text_of
from ..cells.grid import FILTER
from ..cells.measures import spaced
from ..cells.numbers import readings
from ..cells.order_fields import is_order_number
from ..cells.table import Table
from ..cells.vocabulary import ROLES, field_of, word
from ..layout.item_column import column_of_numbers
from ..options import Headings

DECIMALS = 9
"""Sums and products are rounded to these, so that 0.1 + 0.2 is saved as 0.3."""

_MAY_BE_POSITIONS = ("item", "itemno", "itemnumber", "itemid")
_NO_ARTICLES = (*_MAY_BE_POSITIONS, "name", "id", "code", "reference", "ref", "itemname")
_POSITION = re.compile(r"0*\d{1,4}|")


class Purpose(Enum):
    """What a table's lines stand for."""

    PAST_DEMAND = "history"
    DEMAND = "forecast"
    SUPPLY = "orders"
    FIRM_LOTS = "firm"

    @property
    def is_demand(self) -> bool:
        return self in (Purpose.PAST_DEMAND, Purpose.DEMAND)


def heading_text(table: Table, column: int) -> str:
    """Give a heading as plain words."""
    return spaced(field_of(table.headings[column]))


def rows_with(table: Table, column: int, texts: Iterable[str]) -> Mask:
    wanted = set(texts)
    cells = set(table.cells[:, column].tolist())
    return table.rows_holding(column, {cell for cell in cells if text_of(cell) in wanted})


def rough_numbers(table: Table, column: int) -> Floats:
    """This reading refuses nothing, and has 0 for a cell that holds no number."""
    cells = table.cells[:, column].tolist()
    value_of = {cell: next(filter(None, readings(text_of(cell))), 0) for cell in set(cells)}
    return np.fromiter(map(value_of.__getitem__, cells), float, len(cells))


def put_numbers(table: Table, column: int, values: Floats) -> None:
    """Write a column anew, with blanks for NaN."""
    table.cells[:, column] = np.where(np.isnan(values), "", values.round(DECIMALS).astype(object))


def peek(table: Table, role: str, heading: str | None) -> int | None:
    """Find a column, and leave it for the layout to find again."""
    before = dict(table.used)
    column = table.column(role, heading, first_wins=True)
    table.used = before
    return column


def item_column(table: Table, headings: Headings) -> int | None:
    """Find the column that the layout will take for the item."""
    column = peek(table, "item", headings.item_column)
    return column_of_numbers(table) if column is None else column


def unnamed_columns(table: Table, headings: Headings, but_for: str = "") -> list[int]:
    """Give the spare columns that the user has neither ignored nor named, `but_for` one role.

    --exclude only adds to what is left out anyway, so its columns are among them.
    """
    named = [headings.item_column, headings.period_column, headings.mean_column]
    named += [name for role, names in table.dialect.columns.items() if role != but_for for name in names]
    taken = {"", *(word(name) for name in named if name)}
    excluding = [c for c, use in table.used.items() if use == FILTER and not table.is_chosen_by(c)]
    return [c for c in sorted(table.spare_columns() + excluding) if table.words[c] not in taken]


def remark_on_counted(table: Table, column: int, texts: Iterable[str]) -> None:
    """Say which of a column's texts count, where they do not tell which rows do."""
    table.remarks.append(
        f"Rows with {listed(sorted(texts), 8)} under {table.title(column)} count; --only or --exclude "
        "chooses some."
    )


def item_of_lines(table: Table) -> str | None:
    """Give the heading of the item where an ERP's own words would mislead, and otherwise None."""
    if table.has_named("item"):
        return None
    if {"no", "documentno"} <= set(table.words) and not table.has_usual("item"):  # Business Central
        return table.headings[table.words.index("no")]
    return _article_beside_position(table)


def _article_beside_position(table: Table) -> str | None:
    """In SAP's lists, "Item" counts an order's lines."""
    position = next((c for c, own in enumerate(table.words) if own in _MAY_BE_POSITIONS), None)
    others = [c for c, own in enumerate(table.words) if own in ROLES["item"] and own not in _NO_ARTICLES]
    others = [c for c in others if table.words[c] not in ROLES["description"]]
    if position is None or not others:
        return None
    if not all(map(_POSITION.fullmatch, table.distinct_texts(position))):
        return None
    article = min(others, key=lambda c: ROLES["item"].index(table.words[c]))
    pairs = set(zip(table.texts(position), table.texts(article), strict=True))
    numbers = {number for number, _ in pairs}
    has_orders = any(map(is_order_number, table.headings))
    bare = {number.lstrip("0") for number in numbers}
    counts_lines = (has_orders and not {"1", "10"}.isdisjoint(bare)) or (
        bare == {"10"} and len(table.cells) > 1
    )
    if len(pairs) == len(numbers) and not counts_lines:
        return None
    table.remarks.append(
        f"{table.title(position)} numbers the lines of an order, so {table.title(article)} is the item; "
        f'--column item="{table.headings[position]}" overrules that.'
    )
    return table.headings[article]
