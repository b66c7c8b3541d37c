"""Costs, times, opening stock and floors: from the item table, the forecast's own columns or flags."""

from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from .layout import Layout, drop_footnotes, name_key
from .matching import near_miss
from .table import Table
from .vocabulary import ROLES

DEFAULTS = {
    "holding_cost": None,
    "setup_cost": None,
    "setup_time": 0.0,
    "unit_time": 1.0,
    "initial_inventory": 0.0,
    "min_service": np.nan,
}
_MAY_BE_BLANK = ("setup_time", "initial_inventory", "min_service")


class ItemTable:
    """One row an item."""

    def __init__(self, table: Table, item_name: str | None) -> None:
        self.table = table
        column = table.column("item", item_name if item_name in table.headings else None, first_wins=True)
        unknown = [
            c for c in table.spare_columns() if not any(table.words[c] in ROLES[key] for key in DEFAULTS)
        ]
        if column is None and unknown and len(table.cells) > 1:
            column = next((c for c in unknown if not table.is_numeric(c)), unknown[0])
            table.used[column] = "item"
        drop_footnotes(table)
        self.column, self.rows = column, dict[str, list[int]]()
        for row, name in enumerate(table.texts(column) if column is not None else [""] * len(table.cells)):
            self.rows.setdefault(name_key(name), []).append(row)

    def values(self, role: str, names: Sequence[str], *, required: bool) -> Array | None:
        """NaN where an item has no value, unless one is `required`; None if there is no such column."""
        table = self.table
        column = table.column(role, first_wins=role == "initial_inventory")
        if column is None:
            return None
        values = np.full(len(names), np.nan)
        for k, name in enumerate(names):
            rows = self._rows_of(name)
            given = _read(table, np.array(rows, int), column, role)
            if len(np.unique(given)) > 1:
                raise InputError(
                    f"{table.place(rows[-1], column)}: item {quoted(name)} is repeated from row "
                    f"{table.row_numbers[rows[0]]} with another value; remove one"
                )
            values[k] = given[0] if rows else np.nan
            if required and np.isnan(values[k]):
                place = table.place(rows[0], column) if rows else table.name
                cause = f"has no {role}" if rows else f"is not in this table{near_miss(name, self.rows)}"
                flag = "--cv" if role in ("std", "cv") else "--" + role.replace("_", "-")
                raise InputError(f"{place}: item {quoted(name)} {cause}; add it, or give a value with {flag}")
        return values

    def _rows_of(self, name: str) -> list[int]:
        if len(self.rows) == 1 and "" in (name, *self.rows):
            return next(iter(self.rows.values()))
        return self.rows.get(name_key(name), [])

    def remark_on(self, names: Sequence[str]) -> None:
        planned = set(map(name_key, names))
        if names[0] and (unused := [name for name in self.rows if name and name not in planned]):
            self.table.remarks.append(f"Items without a forecast are ignored: {listed(unused)}.")
        if unlisted := [name for name in names if not self._rows_of(name)]:
            self.table.remarks.append(
                f"Items that are not in this table get the shared values: {listed(unlisted)}."
            )


def _read(table: Table, rows: Array, column: int, role: str) -> Array:
    values = table.numbers(rows, column, percent=role in ("min_service", "cv"))
    wrong = ((values < 0) & (role != "initial_inventory")) | ((values > 1) & (role == "min_service"))
    if wrong.any():
        rule = "a level such as 0.9 or 90%" if role == "min_service" else "0 or more"
        raise InputError(
            f"{table.place(rows[wrong.argmax()], column)}: must be {rule}, not {values[wrong][0]:g}"
        )
    return values


def item_values(role: str, layout: Layout, items: ItemTable | None, shared: float | None) -> Array:
    """Items × periods. A value in a table comes before the `shared` one, and that before the default."""
    shape = len(layout.names), len(layout.calendar.keys)
    required = shared is None and role not in _MAY_BE_BLANK
    given = items.values(role, layout.names, required=required) if items else None
    values = _in_forecast(role, layout, required) if given is None else np.broadcast_to(given[:, None], shape)
    fallback = DEFAULTS[role] if shared is None else shared
    if values is None and fallback is None:
        source = items.table if items else layout.table
        raise InputError(
            f"{source.name}: item {quoted(layout.names[0] or 1)} has no {role}; give a table with "
            "that column "
            f"with --items, or one value for all items with --{role.replace('_', '-')}"
        )
    values = np.full(shape, np.nan) if values is None else values
    return values if fallback is None else np.where(np.isnan(values), fallback, values)


def _in_forecast(role: str, layout: Layout, required: bool) -> Array | None:
    """A long forecast may give costs and times by period. A value given once holds for all periods."""
    table = layout.table
    # In a long table, a column called "stock" is more likely a projection than the opening stock.
    is_projection = role == "initial_inventory" and layout.column is None
    names = [h for h, own in zip(table.headings, table.words, strict=True) if own in ROLES[role][:6]]
    column = None if is_projection and not names else table.column(role, first_wins=True)
    if column is None:
        return None
    values = np.full((len(layout.names), len(layout.calendar.keys)), np.nan)
    values[layout.item, layout.period] = _read(table, layout.row, column, role)
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    values = np.where((low == high)[:, None], low[:, None], values)
    wrong = (np.isnan(values).any(axis=1) & (required | (low < high))) | (
        (low < high) & (role in _MAY_BE_BLANK[1:])
    )
    if wrong.any():
        place = layout.place(int(np.argmax(layout.item == wrong.argmax())), column)
        raise InputError(
            f"{place}: item {quoted(layout.names[wrong.argmax()])} needs one {role}; give it one, here "
            "or with --items"
        )
    return values
