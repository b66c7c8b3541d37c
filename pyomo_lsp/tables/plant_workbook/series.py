"""Read what differs from period to period: demand, and the figures on the sheet by period."""

from typing import Any

from ...problem.declaration import Key, Kind
from ...problem.errors import listed, quoted, suggestion
from ...problem.fields import ITEM_KEYS, USE_KEYS
from ..cells.vocabulary import word
from ..production.supply import DECIMALS
from .entries import WorkbookEntry
from .key_reader import ShareOfAnother, states_unit
from .plant_sheet import PlantSheet
from .sheet_cells import Spot, addresses
from .sheet_formats import (
    BY_PERIOD,
    DEMAND,
    ITEMS,
    SEE_BY_PERIOD,
    UNLIMITED,
    by_period,
    heading_of,
    spellings,
)
from .workbook_entries import WorkbookEntries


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
        if book.is_routed and entry.keys is ITEM_KEYS and key.name in (*USE_KEYS, "firm_lots"):
            entry = _only_route(book, entry, key, figure)
        if key.name in entry.inner:
            raise figure.fault(f"the {heading_of(key.name)} has another row already; keep one")
        spots = {
            period: Spot(sheet, row, column) for period, column in enumerate(columns) if column is not None
        }
        heading = _heading_with_the_unit(entry, key, figure)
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


def _only_route(book: WorkbookEntries, item: WorkbookEntry, key: Key, figure: Spot) -> WorkbookEntry:
    """Give the route, or its use of a machine, that a figure of the item can only be meant for."""
    owners = list(book.routes[item].by_name.values())
    if key.name in USE_KEYS:
        owners = [use for route in owners for use in book.uses[route].values()]
    if len(owners) != 1:
        columns = "the columns 'route' and 'machine'" if key.name in USE_KEYS else "a column 'route'"
        raise figure.fault(
            f"it is not clear which route of {quoted(item.data['name'])} this is for; say so in {columns} on "
            "this sheet"
        )
    return owners[0]


def _heading_with_the_unit(entry: WorkbookEntry, key: Key, figure: Spot) -> Spot:
    """A figure that states no unit has that of its key's own column."""
    own = entry.spots.get(key.name)
    if own and key.name in own.sheet.columns and not states_unit(figure, key):
        return own.sheet.heading(own.sheet.columns[key.name])
    return figure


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
            item.data["demand_std"] = _in_full(std, mean)
    if idle:
        book.sheets[ITEMS].warnings.append(
            f"there is no row on the sheet {book.sheets[DEMAND].title!r} for {listed(idle)}, so none is sold."
        )


def complete_holding_costs(book: WorkbookEntries) -> None:
    """Turn percentages of the unit cost into money."""
    for item in book.items.by_name.values():
        cost = item.data.get("holding_cost")
        if not _has_shares(cost):
            continue
        if not item.data.get("unit_cost"):
            raise item.spots["holding_cost"].fault(
                "the holding cost is a percentage, but the item has no unit cost; fill that in, or give the "
                "holding cost in money"
            )
        item.data["holding_cost"] = _in_full(cost, item.data["unit_cost"])


def _has_shares(series: Any) -> bool:
    return any(
        isinstance(value, ShareOfAnother) for value in (series if isinstance(series, list) else [series])
    )


def _in_full(series: Any, wholes: Any) -> Any:
    """Multiply out the percentages. Each argument is one number, or a list by period."""
    if not _has_shares(series):
        return series
    if isinstance(series, list):
        each = wholes if isinstance(wholes, list) else [wholes] * len(series)
        return list(map(_in_full, series, each))
    if isinstance(wholes, list):
        return [_in_full(series, whole) for whole in wholes]
    return round(series * wholes, DECIMALS)
