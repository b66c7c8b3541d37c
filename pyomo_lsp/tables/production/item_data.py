"""The items' keys: from the item table, the forecast's own columns, flags or defaults, in that order."""

from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, blaming, quoted
from ...problem.parsing import parse_distribution
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.units import duration, unit_of
from ..cells.vocabulary import ROLES
from ..layout.layout import Layout
from ..options import flag
from ..reading import Reading
from .conversion import Units
from .item_table import ItemTable, refuse_negative


@dataclass(frozen=True)
class Key:
    """A `default` of NaN leaves the key out, and None means that it is needed."""

    default: float | None = np.nan
    by_period: bool = False
    may_be_blank: bool = True
    zero_is_none: bool = False
    has_unit: bool = False
    is_level: bool = False


KEYS = {
    "holding_cost": Key(None, by_period=True, may_be_blank=False, has_unit=True),
    "setup_cost": Key(None, by_period=True, may_be_blank=False),
    "setup_time": Key(0.0, by_period=True, has_unit=True),
    "unit_time": Key(1.0, by_period=True, may_be_blank=False, has_unit=True),
    "initial_inventory": Key(0.0),
    "min_service": Key(is_level=True),
    "unit_cost": Key(by_period=True, has_unit=True),
    "backlog_cost": Key(by_period=True, has_unit=True),
    "lead_time": Key(has_unit=True),
    "lot_multiple": Key(zero_is_none=True),
    "min_lot": Key(zero_is_none=True),
    "max_lot": Key(zero_is_none=True),
    "safety_stock": Key(by_period=True),
    "min_alpha": Key(is_level=True, zero_is_none=True),
    "past_due": Key(),
    "value": Key(),
}
_PLAINLY_OPENING = ROLES["initial_inventory"][:6]


def key_column(table: Table, role: str) -> int | None:
    is_new = role not in ("holding_cost", "setup_cost", "setup_time", "unit_time", "min_service")
    column = table.column(role, first_wins=is_new)
    return table.column("rate", first_wins=True) if column is None and role == "unit_time" else column


def read_key(role: str, table: Table, rows: Array, column: int, units: Units) -> Array:
    """In the instance's units; NaN where there is none."""
    key, unit = KEYS[role], unit_of(table.headings[column])
    if key.has_unit or is_cover(role, table, column):
        values = units.converted("rate" if table.used[column] == "rate" else role, table, rows, column)
    else:
        values = table.numbers(rows, column, percent=key.is_level)
    if role != "initial_inventory":
        refuse_negative(table, rows, column, values)
    if key.is_level:
        values = np.where(unit.is_percent & (values > 1), (values / 100).round(15), values)
        for n in np.flatnonzero(values > 1):
            raise InputError(
                f"{table.place(rows[n], column)}: must be a level such as 0.9 or 90%, not {values[n]:g}"
            )
    if role == "lead_time":
        if not unit.span and not _has_units(table, column):
            table.remarks.append(f"{table.title(column)} states no unit, so it is taken as periods.")
        values = np.maximum(np.ceil(values - 0.02 * (values > 0.5) - 1e-9), 0)  # 31 days are a month
    return np.where((values == 0) & key.zero_is_none, np.nan, values)


def is_cover(role: str, table: Table, column: int) -> bool:
    """Whether a safety stock is given as a time."""
    return role == "safety_stock" and bool(unit_of(table.headings[column]).span or _has_units(table, column))


def _has_units(table: Table, column: int) -> bool:
    return any(isinstance(cell, str) and duration(cell) for cell in set(table.cells[:, column]))


class ItemData:
    """`layout` is the demand's, and `mean` about a period's demand for each item."""

    def __init__(
        self, reading: Reading, layout: Layout, items: ItemTable | None, units: Units, mean: Array
    ) -> None:
        self.reading, self.layout, self.items, self.units, self.mean = reading, layout, items, units, mean
        self.names, self.shape = layout.names, (len(layout.names), len(layout.calendar.keys))

    def given(self, role: str, needed: Array | bool = True) -> Array:
        """Items × periods, as far as the tables say. Only the `needed` items may not be blank."""
        is_required = not KEYS[role].may_be_blank and self.reading.shared.of(role) is None
        if (items := self.items) and (column := key_column(items.table, role)) is not None:
            table, values = items.table, read_key(role, items.table, items.rows, column, self.units)
            if (
                role == "initial_inventory"
                and np.bincount(items.owner[np.nan_to_num(values) != 0], minlength=1).max() > 1
            ):
                table.warnings.append(
                    "an item's stock is counted once although its row is repeated; --stock adds it up."
                )
            values = items.by_item(values, column, self.names)
            for k in np.flatnonzero(np.isnan(values) & needed & is_required).tolist():
                items.refuse_missing(k, self.names, role, column, flag(role))
            values = np.broadcast_to(values[:, None], self.shape)
        elif (column := self._in_forecast(role)) is not None:
            table, values = self.layout.table, self._by_period(role, column, is_required & np.asarray(needed))
        else:
            return np.full(self.shape, np.nan)
        if role == "holding_cost":
            return self._from_share(values, table, column)
        return (values * self.mean[:, None]).round(6) if is_cover(role, table, column) else values

    def completed(self, role: str, values: Array, needed: Array | bool = True) -> Array:
        """With the flag's value, or else the default, where the tables have none."""
        key, shared, missing = KEYS[role], self.reading.shared.of(role), np.isnan(values[:, 0]) & needed
        shared = None if shared == 0 and key.zero_is_none else shared
        fallback = key.default if shared is None else shared
        if fallback is None:
            for k in np.flatnonzero(missing):
                raise InputError(
                    f"{(self.items.table if self.items else self.layout.table).name}: item "
                    f"{quoted(self.names[k] or 1)} has no {role}; give a table with "
                    f"that column with --items, or one value for all items with {flag(role)}"
                )
            return values
        self._note(
            role, "none" if np.isnan(fallback) else f"{fallback:g}", shared is not None, int(missing.sum())
        )
        return np.where(np.isnan(values), fallback, values)

    def _note(self, role: str, value: str, is_shared: bool, count: int) -> None:
        if count:
            source = f" (from {flag(role)})" * is_shared
            self.reading.defaults.append(f"{role} {value}{source} for {count:,} item{'s' * (count > 1)}")

    def _from_share(self, costs: Array, table: Table, column: int) -> Array:
        """A holding cost in percent is one of the item's value."""
        is_share = [str(cell).endswith("%") for cell in table.cells[:, column] if cell != ""]
        heading = table.headings[column]
        if not (any(is_share) or unit_of(heading).is_percent):
            return costs
        if not unit_of(heading).per:
            raise InputError(
                f'{table.place(None, column)} is a percentage; add its time, as in "{heading} per year"'
            )
        value = self.given("value")
        if np.isnan(value).all() and (column_of_cost := key_column(table, "unit_cost")) is not None:
            del table.used[column_of_cost]
            value = self.given("unit_cost")
        if (np.isnan(value) & ~np.isnan(costs)).any():
            raise InputError(
                f"{table.place(None, column)} is a percentage; name what of with --column value=HEADING"
            )
        shown = table.numbers(np.arange(len(table.cells)), column, percent=True)
        return costs * value / (100 if not any(is_share) and np.nanmax(shown) >= 1 else 1)

    def _in_forecast(self, role: str) -> int | None:
        table, layout = self.layout.table, self.layout
        if "item column" in table.used.values():
            return None
        if not table.is_named(role) and layout.column is None:
            # In a long table, "stock" and "backlog" are more likely projections; order lines have no item
            # data.
            is_opening = role != "initial_inventory" or set(table.words) & set(_PLAINLY_OPENING)
            if layout.is_bucketed or not is_opening or role == "past_due":
                return None
        return key_column(table, role)

    def _by_period(self, role: str, column: int, required: Array) -> Array:
        """A long forecast may give costs and times by period. A value given once holds for all periods."""
        layout, values = self.layout, np.full(self.shape, np.nan)
        rows, position = np.unique(layout.row, return_inverse=True)
        values[layout.item, layout.period] = read_key(role, layout.table, rows, column, self.units)[position]
        if role == "past_due" and layout.column is not None:  # each customer's row has its own
            first = layout.period == layout.period.min()
            return np.broadcast_to(
                layout.records(first).total(np.nan_to_num(layout.values(column))[first]).sum(axis=1)[:, None],
                self.shape,
            )
        low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        values = np.where((low == high)[:, None], low[:, None], values)
        wrong = (np.isnan(values).any(axis=1) & (required | (low < high))) | (
            (low < high) & (not KEYS[role].by_period)
        )
        for k in np.flatnonzero(wrong):
            raise InputError(
                f"{layout.place(int(np.argmax(layout.item == k)), column)}: item "
                f"{quoted(self.names[k])} needs one {role}; give it one, here or with --items, or leave "
                "the column out with --ignore-column"
            )
        return values

    def series(self, role: str) -> Array:
        """A column of a long forecast that belongs to each period alone; NaN where it is blank."""
        layout, values = self.layout, np.full(self.shape, np.nan)
        is_long = layout.column is None and not layout.is_bucketed
        if is_long and (column := layout.table.column(role, first_wins=True)) is not None:
            given = layout.values(column)
            refuse_negative(layout.table, layout.row, column, given)
            values = np.where(layout.total(~np.isnan(given)) > 0, layout.total(np.nan_to_num(given)), np.nan)
        return values

    def texts(self, role: str) -> list[str]:
        """Empty where an item has none."""
        values = texts_of(role, self.layout, self.items)
        if shared := self.reading.shared.of(role):
            self._note(role, quoted(shared), True, values.count(""))
        return [value or shared or "" for value in values]


def texts_of(role: str, layout: Layout, items: ItemTable | None) -> list[str]:
    values = np.full(len(layout.names), "", object)
    sources = [(layout.table, layout.row, layout.item)] * ("item column" not in layout.table.used.values())
    for table, rows, owner in sources + ([(items.table, items.rows, items.owner)] if items else []):
        if (column := table.column(role, first_wins=True)) is not None:
            texts = np.array(table.texts(column), object)[rows]
            texts = _distributions(texts, table, rows, column) if role == "distribution" else texts
            values[owner[texts != ""][::-1]] = texts[texts != ""][::-1]
    return values.tolist()


def _distributions(texts: Array, table: Table, rows: Array, column: int) -> Array:
    names = {"poisson": "count", "negative binomial": "count", "gaussian": "normal"}
    known = {}
    for text in dict.fromkeys(texts):
        with blaming(table.place(rows[np.argmax(texts == text)], column)):
            known[text] = "" if text.lower() in BLANKS else parse_distribution(names.get(text.lower(), text))
    return np.array([known[text] for text in texts], object)
