"""The items' keys: from the item table, the forecast's own columns, flags or defaults, in that order."""

from typing import Any

import numpy as np

from ...problem.arrays import Array, Floats, Indices, Mask
from ...problem.declaration import Column, IfMissing, Key, Kind, Unit
from ...problem.errors import InputError, blaming, quoted
from ...problem.fields import ITEM_KEYS
from ...problem.parsing import parse_distribution
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.units import unit_of
from ..layout.layout import Layout
from ..options import flag
from ..reading import Reading
from .conversion import Units, counts_time
from .item_lines import with_further_stock
from .item_table import ItemTable, refuse_negative
from .lead_time import read_lead_time
from .scrap import has_percent_sign, read_scrap
from .shelf_life import read_max_cover, read_shelf_life
from .stock_places import stock_over_places

_PLAIN_KEYS = {name: key for name, key in ITEM_KEYS.items() if key.column and not key.column.has_own_reader}
NUMBER_KEYS = {name: key for name, key in _PLAIN_KEYS.items() if key.kind.is_numeric}
"""The keys that `ItemData.given` reads."""
TEXT_KEYS = {name: key for name, key in _PLAIN_KEYS.items() if not key.kind.is_numeric}
"""The keys that `ItemData.texts` reads."""

KEYS = NUMBER_KEYS | {
    "past_due": Key(kind=Kind.AMOUNT, meaning="demand that comes off the opening stock", version=1),
    "value": Key(kind=Kind.AMOUNT, meaning="what a holding cost in percent is a share of", version=1),
    "scrap": Key(kind=Kind.LEVEL, meaning="the share of a lot that does not arrive", version=3),
    "shelf_life": Key(kind=Kind.WHOLE_PERIODS, meaning="how long a lot keeps", version=3),
}
"""With the columns that are read like keys, but only go into others."""

_UNITS_TAKEN_AS_THEY_ARE = (None, Unit.QUANTITY, Unit.MONEY)
_PLAINLY_OPENING = {
    "initialinventory", "initialstock", "openingstock", "openinginventory", "startingstock",
    "startinginventory",
}  # fmt: skip
_OTHER_DISTRIBUTION_NAMES = {"poisson": "count", "negative binomial": "count", "gaussian": "normal"}


def _rules(role: str) -> Column:
    return KEYS[role].column or Column(headings="")


def key_column(table: Table, role: str) -> int | None:
    column = table.column(role, first_wins=not _rules(role).refuses_rivals)
    if column is None and role == "unit_time":
        return table.column("rate", first_wins=True)
    return column


def read_key(role: str, table: Table, rows: Indices, column: int, units: Units) -> Floats:
    """Read a value for each of the rows, in the instance's units; NaN where there is none."""
    key = KEYS[role]
    if role == "scrap":
        return read_scrap(table, rows, column)
    if role == "shelf_life":
        return read_shelf_life(table, rows, column, units)
    if role == "max_cover":
        return read_max_cover(table, rows, column, units)
    if key.kind is Kind.SHARE:
        return read_share(table, rows, column)
    if role == "lead_time":
        return read_lead_time(table, rows, column, units)
    if key.unit not in _UNITS_TAKEN_AS_THEY_ARE or is_cover(role, table, column):
        values = units.converted("rate" if table.used[column] == "rate" else role, table, rows, column)
    else:
        values = table.numbers(rows, column, percent=key.kind.is_fraction)
    if key.kind is not Kind.NUMBER:
        refuse_negative(table, rows, column, values)
    if key.kind.is_fraction:
        values = _as_fractions(values, table, rows, column)
    if _rules(role).zero_is_none:
        values = np.where(values == 0, np.nan, values)
    return values


def read_share(table: Table, rows: Indices, column: int) -> Floats:
    """Read a share above 0 and up to 1 for each of the rows; NaN where there is none."""
    values = table.numbers(rows, column, percent=True)
    values = np.where(has_percent_sign(table, rows, column), values, _from_points(values, table, column))
    for row in rows[(values <= 0) | (values > 1)]:
        name = table.texts(table.column_of("component" if "component" in table.used.values() else "item"))[
            row
        ]
        raise InputError(
            f"{table.place(row, column)}: the {table.used[column]} of {quoted(name)} must be above 0 and at "
            f"most 1, not {quoted(table.cells[row, column])}; write it as 0.98 or 98%, or leave it blank"
        )
    return values


def _from_points(values: Floats, table: Table, column: int) -> Floats:
    """Under a heading with a percent sign, 95 is 95%."""
    if not unit_of(table.headings[column]).is_percent:
        return values
    return np.where(values > 1, (values / 100).round(15), values)


def _as_fractions(values: Floats, table: Table, rows: Indices, column: int) -> Floats:
    values = _from_points(values, table, column)
    for position in np.flatnonzero(values > 1):
        raise InputError(
            f"{table.place(rows[position], column)}: must be a level such as 0.9 or 90%, "
            f"not {values[position]:g}"
        )
    return values


def is_cover(role: str, table: Table, column: int) -> bool:
    """Say whether a safety stock is given as a time."""
    return role == "safety_stock" and counts_time(table, column)


class ItemData:
    """This reads the items' keys. `layout` is the demand's, and `mean` about a period's demand by item."""

    def __init__(
        self, reading: Reading, layout: Layout, items: ItemTable | None, units: Units, mean: Floats
    ) -> None:
        self.reading = reading
        self.layout = layout
        self.items = items
        self.units = units
        self.mean = mean
        self.names = layout.names
        self.shape = (len(layout.names), len(layout.calendar.keys))

    def given(self, role: str, needed: Mask | bool = True) -> Floats:
        """Read items × periods, as far as the tables say. Only the `needed` items may not be blank."""
        may_be_blank = _rules(role).may_be_blank or self._from_flag(role) is not None
        required = np.zeros(len(self.names), bool) if may_be_blank else np.asarray(needed)
        if self.items and (column := key_column(self.items.table, role)) is not None:
            table = self.items.table
            values = self._by_item(self.items, role, column, required)
        elif (column := self._in_forecast(role)) is not None:
            table = self.layout.table
            values = self._by_period(role, column, required)
        else:
            return np.full(self.shape, np.nan)
        if role == "holding_cost":
            return self._from_share(values, table, column)
        if is_cover(role, table, column):
            return (values * self.mean[:, None]).round(6)
        return values

    def completed(self, role: str, values: Floats, needed: Mask | bool = True) -> Floats:
        """Fill items × periods with the flag's value, or else the default, where the tables have none."""
        rules = _rules(role)
        is_missing = np.isnan(values[:, 0]) & needed
        count = int(is_missing.sum())
        shared = self._from_flag(role)
        if shared is not None and not (shared == 0 and rules.zero_is_none):
            self.note(f"{role} {shared:g} (from {flag(role)})", count)
            return np.where(np.isnan(values), shared, values)
        if rules.if_missing is IfMissing.USE_DEFAULT:
            default = KEYS[role].default
            self.note(f"{role} {default:g}", count)
            return np.where(np.isnan(values), default, values)
        if rules.if_missing is IfMissing.REFUSE and count:
            table = self.items.table if self.items else self.layout.table
            raise InputError(
                f"{table.name}: item {quoted(self.names[is_missing.argmax()] or 1)} has no {role}; give a "
                f"table with that column with --items, or one value for all items with {flag(role)}"
            )
        self.note(f"{role} none", count)
        return values

    def series(self, role: str) -> Floats:
        """Read items × periods from a long forecast, each period alone; NaN where it is blank."""
        layout = self.layout
        is_long = layout.column is None and not layout.is_bucketed
        if not is_long or (column := layout.table.column(role, first_wins=True)) is None:
            return np.full(self.shape, np.nan)
        given = layout.values(column)
        refuse_negative(layout.table, layout.row, column, given)
        return np.where(layout.total(~np.isnan(given)) > 0, layout.total(np.nan_to_num(given)), np.nan)

    def texts(self, role: str) -> list[str]:
        """Read a text for each item, which is empty where it has none."""
        values = texts_of(role, self.layout, self.items)
        if shared := self._from_flag(role):
            self.note(f"{role} {quoted(shared)} (from {flag(role)})", values.count(""))
        return [value or shared or "" for value in values]

    def table_with(self, role: str) -> Table:
        """Give the table that `given` has read the role from."""
        items = self.items
        if items and (items.table.column_of(role) is not None or items.table.has_named(role)):
            return items.table
        return self.layout.table

    def _from_flag(self, role: str) -> Any:
        return self.reading.shared.of(role) if role in ITEM_KEYS and ITEM_KEYS[role].flag else None

    def note(self, assumption: str, count: int) -> None:
        """Tell the summary what was assumed for so many items."""
        if count:
            self.reading.defaults.append(f"{assumption} for {count:,} {'items' if count > 1 else 'item'}")

    def _by_item(self, items: ItemTable, role: str, column: int, required: Mask) -> Floats:
        by_row = read_key(role, items.table, items.rows, column, self.units)
        if role == "initial_inventory":
            by_row = with_further_stock(items.table, items.rows, by_row)
            stock = stock_over_places(
                items, column, by_row, self.names, has_stores=self.reading.has("stores")
            )
            if stock is not None:
                return np.broadcast_to(stock[:, None], self.shape)
        values = items.by_item(by_row, column, self.names)
        for item in np.flatnonzero(np.isnan(values) & required).tolist():
            items.refuse_missing(item, self.names, role, column, flag(role))
        return np.broadcast_to(values[:, None], self.shape)

    def _from_share(self, costs: Floats, table: Table, column: int) -> Floats:
        """A holding cost in percent is one of the item's value."""
        heading = table.headings[column]
        unit = unit_of(heading)
        has_percent_signs = any(str(cell).endswith("%") for cell in table.cells[:, column])
        if not (has_percent_signs or unit.is_percent):
            return costs
        if not unit.per:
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
        is_in_points = not has_percent_signs and np.nanmax(shown) >= 1
        return costs * value / 100 if is_in_points else costs * value

    def _in_forecast(self, role: str) -> int | None:
        layout = self.layout
        table = layout.table
        if "item column" in table.used.values():
            return None
        if not table.is_named(role) and layout.column is None:
            # Order lines have no item data. In a long table, "stock" and "backlog" are likely projections.
            may_be_projected = role == "initial_inventory" and _PLAINLY_OPENING.isdisjoint(table.words)
            if layout.is_bucketed or may_be_projected or role == "past_due":
                return None
        return key_column(table, role)

    def _by_period(self, role: str, column: int, required: Mask) -> Floats:
        """A long forecast may give costs and times by period. A value given once holds for all periods."""
        layout = self.layout
        rows, position = np.unique(layout.row, return_inverse=True)
        values = np.full(self.shape, np.nan)
        values[layout.item, layout.period] = read_key(role, layout.table, rows, column, self.units)[position]
        if role == "past_due" and layout.column is not None:
            return self._summed_over_rows(column)
        low = np.fmin.reduce(values, axis=1)
        high = np.fmax.reduce(values, axis=1)
        values = np.where((low == high)[:, None], low[:, None], values)
        varies = low < high
        is_wrong = np.isnan(values).any(axis=1) & (required | varies)
        if not KEYS[role].kind.is_by_period:
            is_wrong |= varies
        for item in np.flatnonzero(is_wrong):
            raise InputError(
                f"{layout.place(int(np.argmax(layout.item == item)), column)}: item "
                f"{quoted(self.names[item])} needs one {role}; give it one, here or with --items, or leave "
                "the column out with --ignore-column"
            )
        return values

    def _summed_over_rows(self, column: int) -> Floats:
        """In a wide forecast each customer's row has a figure of its own, which counts once."""
        layout = self.layout
        is_first = layout.period == layout.period.min()
        figures = np.nan_to_num(layout.values(column))[is_first]
        by_item = layout.records(is_first).total(figures).sum(axis=1)
        return np.broadcast_to(by_item[:, None], self.shape)


def texts_of(role: str, layout: Layout, items: ItemTable | None) -> list[str]:
    """Read each item's first text. That of the item table counts before that of the forecast."""
    sources = []
    if "item column" not in layout.table.used.values():
        sources.append((layout.table, layout.row, layout.item))
    if items:
        sources.append((items.table, items.rows, items.owner))
    values = np.full(len(layout.names), "", object)
    for table, rows, owner in sources:
        if (column := table.column(role, first_wins=True)) is None:
            continue
        texts = np.array(table.texts(column), object)[rows]
        if role == "distribution":
            texts = _distributions(texts, table, rows, column)
        backwards = np.flatnonzero(texts != "")[::-1]  # so that the first row is written last
        values[owner[backwards]] = texts[backwards]
    return values.tolist()


def _distributions(texts: Array, table: Table, rows: Indices, column: int) -> Array:
    known = {}
    for text in dict.fromkeys(texts):
        if text.lower() in BLANKS:
            known[text] = ""
            continue
        with blaming(table.place(rows[np.argmax(texts == text)], column)):
            known[text] = parse_distribution(_OTHER_DISTRIBUTION_NAMES.get(text.lower(), text))
    return np.array([known[text] for text in texts], object)
