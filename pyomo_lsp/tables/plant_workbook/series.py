"""Read what differs from period to period: demand, open orders, and the figures on the sheet by period."""

import math
from typing import Any

from ...problem.declaration import Key, Kind
from ...problem.errors import listed, quoted, suggestion
from ...problem.fields import ITEM_KEYS
from ...problem.formatting import counted
from ..cells.vocabulary import word
from .entries import WorkbookEntry
from .key_reader import ShareOfAnother, states_unit
from .plant_sheet import PlantSheet
from .sheet_cells import Spot, addresses
from .sheet_formats import (
    BY_PERIOD,
    DEMAND,
    ITEMS,
    OPEN_ORDERS,
    SEE_BY_PERIOD,
    UNLIMITED,
    by_period,
    heading_of,
    may_be_days,
    spellings,
)
from .workbook_entries import WorkbookEntries

_DECIMALS = 9  # of a product or a sum, so that 20% of 35 is 7


def read_demand(book: WorkbookEntries) -> None:
    sheet = book.sheets[DEMAND]
    blanks = []
    first_rows: dict[WorkbookEntry, Spot] = {}
    for row in sheet.rows:
        home = sheet.needed(row, "item")
        item = book.items.called(home)
        if first_rows.setdefault(item, home) != home:
            raise home.fault(
                f"{quoted(home.text())} is repeated from {first_rows[item].address}; keep one row"
            )
        spots = [Spot(sheet, row, column) for column in book.periods.columns]
        values = book.key_reader.read(ITEM_KEYS["demand_mean"], sheet.heading(home.column), spots)
        blanks += [spot for spot, value in zip(spots, values, strict=True) if value is None]
        item.data["demand_mean"] = [value or 0.0 for value in values]
        item.inner["demand_mean"] = dict(enumerate(spots))
    if blanks:
        sheet.warnings.append(f"demand is blank in {addresses(blanks)}, and is taken as 0.")


def read_by_period(book: WorkbookEntries) -> None:
    sheet = book.sheets[BY_PERIOD]
    columns = book.periods.columns_on(sheet)
    for row in sheet.rows:
        entry = _owner(book, sheet, row)
        figure = sheet.needed(row, "figure")
        key = _key_called(figure, entry)
        if key.name in entry.inner:
            raise figure.fault(f"the {heading_of(key.name)} has another row already; keep one")
        spots = {
            period: Spot(sheet, row, column) for period, column in enumerate(columns) if column is not None
        }
        heading = figure
        if key.name in entry.spots and not states_unit(
            figure, key
        ):  # then the unit is that of its own column
            own = entry.spots[key.name]
            heading = own.sheet.heading(own.column)
        values = dict(zip(spots, book.key_reader.read(key, heading, list(spots.values())), strict=True))
        entry.data[key.name] = _completed(book, entry, key, figure, spots, values)
        entry.inner[key.name] = {period: spot for period, spot in spots.items() if values[period] is not None}
        entry.spots.setdefault(key.name, figure)
    for entry in book.entries:
        for name in by_period(entry.keys):
            if entry.data.get(name) == SEE_BY_PERIOD:
                raise entry.spots[name].fault(
                    f"the sheet {sheet.title!r} has no row for this {heading_of(name)}; add one, or put a "
                    "number here"
                )


def _owner(book: WorkbookEntries, sheet: PlantSheet, row: int) -> WorkbookEntry:
    """The names that a row fills in say whose figure it has."""
    if sheet.text(row, "store"):
        return book.stores.called(sheet.needed(row, "store"))
    if not sheet.text(row, "item") and not sheet.text(row, "route"):
        needs_name = book.is_routed or sheet.text(row, "machine")
        return book.machines.called(sheet.needed(row, "machine")) if needs_name else book.top
    item = book.items.called(sheet.needed(row, "item"))
    if not sheet.text(row, "route") and not (book.is_routed and sheet.text(row, "machine")):
        return item
    route = book.routes[item].called(sheet.needed(row, "route"))
    if not sheet.text(row, "machine"):
        return route
    spot = sheet.needed(row, "machine")
    machine = book.machines.name_in(spot)
    if machine not in book.uses[route]:
        raise spot.fault(f"this route does not use {quoted(machine)}; add it on the sheet 'routes'")
    return book.uses[route][machine]


def _key_called(figure: Spot, entry: WorkbookEntry) -> Key:
    keys = by_period(entry.keys)
    for name, key in keys.items():
        if word(figure.text()) in spellings(name):
            return key
    fix = suggestion(figure.text(), map(heading_of, keys))
    raise figure.fault(f"{quoted(figure.text())} is not a figure of what this row names; {fix}")


def _completed(
    book: WorkbookEntries,
    entry: WorkbookEntry,
    key: Key,
    figure: Spot,
    spots: dict[int, Spot],
    values: dict[int, Any],
) -> list[float | None]:
    """A blank takes the number in the key's own column, or else the default if that is 0."""
    usual = entry.data.get(key.name)
    if usual == SEE_BY_PERIOD:
        usual = None
    series = []
    for period, label in enumerate(book.periods.labels):
        value = values.get(period)
        if value in (UNLIMITED, SEE_BY_PERIOD):
            raise spots[period].fault(
                f"a single period needs a number, not {quoted(value)}; give a large one"
            )
        if value is None:
            value = 0.0 if usual is None and key.default == 0 and period in spots else usual
        if value is None and key.kind is not Kind.LIST_WITH_GAPS:
            if period in spots:
                raise spots[period].fault(f"the {heading_of(key.name)} is blank; fill it in")
            raise figure.fault(f"the {heading_of(key.name)} has no column for {quoted(label)}; add it")
        series.append(value)
    if usual is not None and usual not in series:
        own = entry.spots[key.name]
        own.sheet.warnings.append(f"{own.address} is not used, as {figure} gives every period.")
    return series


def read_open_orders(book: WorkbookEntries) -> None:
    sheet = book.sheets[OPEN_ORDERS]
    if not sheet.rows:
        return
    items = [book.items.called(sheet.needed(row, "item")) for row in sheet.rows]
    dates = [sheet.needed(row, "due") for row in sheet.rows]
    spots = [sheet.needed(row, "quantity") for row in sheet.rows]
    quantities = book.key_reader.read(ITEM_KEYS["receipts"], sheet.heading(spots[0].column), spots)
    periods = book.periods.due_in(dates)
    count = len(book.periods.labels)
    for item, period, spot, quantity in zip(items, periods, spots, quantities, strict=True):
        if not isinstance(quantity, float) or not 0 <= quantity < math.inf:
            raise spot.fault(f"the quantity must be 0 or more, not {quoted(spot.shown())}")
        if period < count:
            receipts = item.data.setdefault("receipts", [0.0] * count)
            before = receipts[max(period, 0)]
            receipts[max(period, 0)] = round(before + quantity, _DECIMALS) if before else quantity
            item.inner.setdefault("receipts", {})[max(period, 0)] = spot
    if overdue := sum(period < 0 for period in periods):
        sheet.remarks.append(f"The first period gets {counted(overdue, 'overdue order')}.")
    if late := [date for date, period in zip(dates, periods, strict=True) if period >= count]:
        sheet.warnings.append(f"what is due after the last period is ignored: {addresses(late)}.")


def check_lead_times(book: WorkbookEntries) -> None:
    periods = len(book.periods.labels)
    for item in book.items.by_name.values():
        spot = item.spots.get("lead_time")
        if not spot or not isinstance(spot.cell, float) or not may_be_days(spot.cell, periods):
            continue
        if not states_unit(spot.sheet.heading(spot.column), ITEM_KEYS["lead_time"]):
            raise spot.fault(
                f"a lead time of {spot.cell:g} is far beyond the plan's {counted(periods, 'period')}; type "
                f"'{spot.cell:g} days' or '{spot.cell:g} periods', or add the unit to the heading"
            )


def complete_demand(book: WorkbookEntries) -> None:
    """Turn percentages into deviations, and warn of the items that nothing asks for."""
    components = {name for entry in book.entries for name in entry.data.get("components", ())}
    idle = []
    for name, item in book.items.by_name.items():
        mean = item.data.get("demand_mean")
        std = item.data.get("demand_std")
        if mean is None:
            if item.data.pop("demand_std", None) or name not in components:
                idle.append(name)
        elif std is not None:
            deviations = std if isinstance(std, list) else [std] * len(mean)
            item.data["demand_std"] = (
                list(map(_in_units, deviations, mean)) if _has_shares(deviations) else std
            )
    if idle:
        book.sheets[ITEMS].warnings.append(
            f"there is no row on the sheet {book.sheets[DEMAND].title!r} for {listed(idle)}, so none is sold."
        )


def _has_shares(deviations: list[float]) -> bool:
    return any(isinstance(deviation, ShareOfAnother) for deviation in deviations)


def _in_units(deviation: float, mean: float) -> float:
    return round(deviation * mean, _DECIMALS) if isinstance(deviation, ShareOfAnother) else deviation
