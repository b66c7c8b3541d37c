"""Read the space that a unit of each item takes in each store, from the item table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, divided
from ...problem.errors import InputError, listed, quoted
from ..cells.numbers import BLANKS, significant
from ..cells.table import Table
from ..cells.vocabulary import FIRST_CHOICE, ROLES
from ..layout.names import positions
from .item_data import ItemData
from .item_table import ItemTable, refuse_negative
from .space_units import SpaceHeading, space_heading, words_of
from .stores import StoreRow

_DIGITS = 12  # drops the noise of a conversion


class _Column(NamedTuple):
    number: int
    heading: SpaceHeading


def read_space(data: ItemData, stores: Sequence[StoreRow]) -> list[dict[str, float]]:
    """Give each item's `space`."""
    reading = data.reading
    spaces: list[dict[str, float]] = [{} for _ in data.names]
    if not stores:
        named = data.layout.table.dialect.columns
        if reading.shared.space is not None or "space" in named or "store" in named:
            raise InputError("space counts only in a store; give a table of their capacities with --stores")
        return spaces
    columns = _SpaceColumns(data, data.items, stores) if data.items else None
    for position, store in enumerate(stores):
        sizes = columns.sizes(position) if columns else _without_a_table(data, stores)
        for item in np.flatnonzero(sizes > 0):
            spaces[item][store.name] = float(sizes[item])
        if not (sizes > 0).any():
            raise _unused(data, store)
    if columns:
        columns.tell_of_items_without_space(spaces)
    return spaces


def _without_a_table(data: ItemData, stores: Sequence[StoreRow]) -> Floats:
    shared = data.reading.shared.space
    if shared is None or len(stores) > 1:
        return np.zeros(len(data.names))
    data.note(f"space {shared:g} (from --space)", len(data.names))
    return np.full(len(data.names), shared)


def _unused(data: ItemData, store: StoreRow) -> InputError:
    return InputError(
        f"{data.reading.tables['stores'].name}: no item takes space in {quoted(store.name)}; give the table "
        f"of --items a column 'Space in {store.name}', or the columns 'Store' and 'Space', or remove the "
        "store. --column space=HEADING names another column, and --space gives a value to items without one"
    )


class _SpaceColumns:
    """A store has a column of its own, or else shares one, beside a column that names each row's store."""

    def __init__(self, data: ItemData, items: ItemTable, stores: Sequence[StoreRow]) -> None:
        self._data = data
        self._items = items
        self._table = items.table
        self._stores = stores
        self._store_of_row = _stores_by_row(items, [store.name for store in stores])
        table = self._table
        self._named = table.named_columns("space")
        self._words = {
            c: words_of(table.headings[c])
            for c in table.spare_columns()
            if table.words[c] and (c in self._named or table.is_numeric(c))
        }
        self._own = [self._headed_by(store) for store in stores]

    def sizes(self, position: int) -> Floats:
        """Give by item the space in that store, which is NaN for an item that takes none."""
        store = self._stores[position]
        own = self._own[position]
        is_stored = self._is_stored(position)
        shared = self._shared_column(store) if is_stored.any() and not (own and own.heading.rest) else None
        if own and shared is None:  # a heading that is only the store's name comes last, as it may be stock
            self._table.used[own.number] = f"space in {quoted(store.name)}"
            return self._read(own, store, np.ones(len(self._items.rows), bool))
        sizes = np.full(len(self._data.names), np.nan)
        if shared:
            self._table.used[shared.number] = "space"
            sizes = self._read(shared, store, is_stored)
        if (value := self._data.reading.shared.space) is not None:
            is_blank = np.isnan(sizes)
            if self._store_of_row is not None or len(self._stores) > 1:
                is_blank &= np.bincount(self._items.owner[is_stored], minlength=len(sizes)) > 0
            self._data.note(f"space {value:g} in {quoted(store.name)} (from --space)", int(is_blank.sum()))
            sizes[is_blank] = value
        return sizes

    def tell_of_items_without_space(self, spaces: list[dict[str, float]]) -> None:
        """An item that names no store is meant to take none."""
        names = self._data.names
        lacks = np.array([not space for space in spaces], bool)
        is_stored = np.zeros(len(names), bool)
        if self._store_of_row is not None:
            is_stored[self._items.owner[self._store_of_row >= 0]] = True
        if doubtful := [names[k] for k in np.flatnonzero(lacks & is_stored)]:
            self._table.warnings.append(
                f"items that have a store but no space take none: {listed(doubtful)}; fill it in, or give "
                "--space."
            )
        if others := [names[k] for k in np.flatnonzero(lacks & ~is_stored)]:
            self._table.remarks.append(f"These items take no space in any store: {listed(others)}.")

    def _is_stored(self, position: int) -> Mask:
        """Tell which rows are that store's. Without a column of stores, all are those of an only store."""
        if self._store_of_row is None:
            return np.full(len(self._items.rows), len(self._stores) == 1)
        return self._store_of_row == position

    def _headed_by(self, store: StoreRow) -> _Column | None:
        """Find a heading such as "Space in Cold (m3)", or else "Cold"."""
        name = words_of(store.name)
        found = []
        for c, words in self._words.items():
            if self._store_of_row is not None and space_heading(words).rest in ROLES["space"]:
                continue  # "Space (pallets)" is shared, although a store is called "Pallets"
            for start in range(len(words) - len(name) + 1 if name else 0):
                if words[start : start + len(name)] == name:
                    heading = space_heading(words[:start] + words[start + len(name) :])
                    if heading.rest in ROLES["space"] or (heading.unit and not heading.rest):
                        return _Column(c, heading._replace(rest="space"))
                    if words == name:
                        found.append(_Column(c, heading))
        return next(iter(found), None)

    def _shared_column(self, store: StoreRow) -> _Column | None:
        """Of a volume and a count by the pallet, take the one that suits the store's unit."""
        owned = {own.number for own in self._own if own and own.heading.rest}
        columns = [_Column(c, space_heading(words)) for c, words in self._words.items() if c not in owned]
        found = [own for own in columns if own.number in self._named]
        found = found or [own for own in columns if own.heading.rest in FIRST_CHOICE["space"]]
        found = found or [own for own in columns if _may_be_space(own.heading, self._words[own.number])]
        if store.unit:
            kind = store.unit.kind
            found = [own for own in found if own.heading.unit and own.heading.unit.kind == kind] or found
        if len(found) > 1:
            first, second = (own.number for own in found[:2])
            raise InputError(
                f"{self._table.place(None, first)} and column {self._table.title(second)} could both be the "
                f"space in {quoted(store.name)}; choose with --column space=HEADING"
            )
        return next(iter(found), None)

    def _read(self, column: _Column, store: StoreRow, kept: Mask) -> Floats:
        table = self._table
        items = self._items.part(kept)
        values = table.numbers(items.rows, column.number)
        refuse_negative(table, items.rows, column.number, values)
        if column.heading.is_inverse:
            table.remarks.append(f"A unit's space is 1 divided by {table.title(column.number)}.")
            values = divided(np.ones(len(values)), values, np.nan)
        values = values * _factor(table, column, store) / column.heading.pieces
        return items.by_item(significant(values, _DIGITS), column.number, self._data.names)


def _may_be_space(heading: SpaceHeading, words: list[str]) -> bool:
    """A weight or a length must be named. So must a bare "Pallet", which may count either way."""
    if heading.rest or heading.unit is None:
        return heading.rest in ROLES["space"]
    return heading.unit.kind in ("volume", "area") or (heading.unit.kind == "pallets" and len(words) > 1)


def _factor(table: Table, column: _Column, store: StoreRow) -> float:
    """Give the column's unit in that of the store's capacity."""
    unit = column.heading.unit
    title = table.title(column.number)
    if unit is None or store.unit is None:
        doubt = f"{title} is taken to be in the unit of the capacity of {quoted(store.name)}"
        if column.heading.rest in FIRST_CHOICE["space"] or table.has_named("space"):
            table.remarks.append(f"{doubt}.")
        elif unit is None and not column.heading.rest:
            table.warnings.append(
                f"{title} is taken as the space that a unit takes in that store; to settle it, head it "
                f"'Space in {store.name}'."
            )
        else:  # an ERP has a volume for each item, whatever its stores count in
            table.warnings.append(f"{doubt}; to settle it, put a unit such as (m3) into both headings.")
        return 1.0
    if unit.kind != store.unit.kind:
        raise InputError(
            f"{table.place(None, column.number)} counts in {unit.name}, but store {quoted(store.name)} in "
            f"{store.unit.name}; give both in one unit, or name another column with --column space=HEADING"
        )
    if unit.size != store.unit.size:
        table.remarks.append(f"{title} is converted to {store.unit.name} for {quoted(store.name)}.")
    return unit.size / store.unit.size


def _stores_by_row(items: ItemTable, names: list[str]) -> Indices | None:
    """Give each row's store, or −1. A heading such as "Location" counts only if it names any of them."""
    table = items.table
    usual = [c for own in ROLES["store"] for c in table.spare_columns() if table.words[c] == own]
    plain = [c for c in usual if table.words[c] in FIRST_CHOICE["store"]]
    telling = [c for c in usual if (positions(table.texts(c), names) >= 0).any()]
    column = next(iter(table.named_columns("store") or telling or plain), None)
    if column is None:
        return None
    table.used[column] = "store"
    texts = table.texts(column)
    found = positions(texts, names)[items.rows]
    for row in items.rows[found < 0]:
        if texts[row].lower() not in BLANKS:
            raise InputError(
                f"{table.place(row, column)}: there is no store {quoted(texts[row])}, only "
                f"{listed(names, 8)}; add it to the table of --stores, or leave the cell blank if its space "
                "has no limit"
            )
    return found
