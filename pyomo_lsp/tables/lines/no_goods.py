"""Leave out the lines of an order that are for no goods: headings, comments, freight and services."""

import numpy as np

from ..cells.measures import spaced
from ..cells.order_fields import is_order_number
from ..cells.table import Table
from ..cells.vocabulary import is_of_a_line
from ..layout.rows import drop_rows
from .columns import Purpose, rough_numbers, rows_with
from .parts import quantity_columns

_TYPES = ("type", "linetype", "art", "tipo")
_OF_GOODS = {"item", "artikel", "article", "producto"}
_OF_OTHER_THINGS = {
    "g l account", "resource", "fixed asset", "charge item", "comment", "allocation account",
    "sachkonto", "ressource", "compte general", "cuenta",
}  # fmt: skip
"""As Business Central calls them."""


def drop_lines_without_goods(table: Table, item: int | None, quantity: int | None = None) -> None:
    """`item` and `quantity` are columns, as far as they are known."""
    if not any(is_order_number(heading) or is_of_a_line(heading) for heading in table.headings):
        return
    is_other = np.zeros(len(table.cells), bool)
    for column in [c for c, own in enumerate(table.words) if own in _TYPES and c not in table.used]:
        texts = table.distinct_texts(column)
        if not _OF_GOODS.isdisjoint(map(spaced, texts)):
            is_other |= rows_with(table, column, [text for text in texts if spaced(text) in _OF_OTHER_THINGS])
    if item is not None and (is_blank := table.cells[:, item] == "").any():
        quantities = [c for own in quantity_columns(table, Purpose.SUPPLY).values() for c in own]
        if quantity is not None:
            quantities.append(quantity)
        if quantities:
            is_other |= is_blank & ~np.any([rough_numbers(table, c) for c in quantities], axis=0)
    drop_rows(table, is_other, "comments, charges and services")
