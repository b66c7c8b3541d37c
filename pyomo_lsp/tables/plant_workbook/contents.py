"""Lay an instance out as the rows of a plant workbook."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...problem.declaration import Key, Keys, Kind
from ...problem.fields import ITEM_KEYS, MACHINE_KEYS, ROUTE_KEYS, STORE_KEYS, USE_KEYS
from ...problem.instance import Instance
from ..production.lead_time import doubt_about_unit
from .doubts import may_be_a_share
from .periods import heading_for, need_keeping
from .quoting import kept_name, kept_text
from .sheet_formats import (
    ALWAYS_WRITTEN,
    BILL,
    BY_PERIOD,
    DEMAND,
    FORMATS,
    IN_UNITS,
    ITEM_LISTINGS,
    ITEMS,
    KEEP_PERIODS,
    MACHINES,
    NO_TARGET,
    NOTHING,
    OPEN_ORDERS,
    ROUTES,
    SEE_BY_PERIOD,
    SERVICE_LISTINGS,
    SERVICE_SETTINGS,
    SETTINGS,
    STORES,
    TIME_SETTINGS,
    TOP_SETTINGS,
    UNLIMITED,
    VERSION,
    Listing,
    Owner,
    SheetFormat,
    heading_of,
)

Data = dict[str, Any]

_ONE_MACHINE = "machine"  # an instance has no name for it
_MOST_OPEN_ORDERS = 100_000  # more are easier to read, and to write, as a row for each item
_OFFERED_SETTINGS = ("capacity_unit", "period_length")


class Share(float):
    """A number that is shown as a percentage."""


class PeriodHeading(str):
    """A period's label, which is shown as a date if it is one."""


@dataclass
class Row:
    """`cells` are by column. `key` is that of a setting, and `by_period` has the cells under the periods."""

    cells: Data
    by_period: list[Any] = field(default_factory=list)
    key: Key | None = None


class Contents:
    """`sheets` has the rows of each sheet that the instance needs, and `periods` the periods' headings."""

    def __init__(self, instance: Instance, time_unit: str | None = None) -> None:
        data = instance.to_dict()
        self.periods = [PeriodHeading(heading_for(label)) for label in instance.periods]
        self._rows: dict[SheetFormat, list[Row]] = {form: [] for form in FORMATS}
        can_name_periods = len(set(instance.periods)) == len(instance.periods)
        self._lists_orders = can_name_periods and (instance.receipts > 0).sum() <= _MOST_OPEN_ORDERS
        self._add_settings(data, time_unit)
        for item in data["items"]:
            self._add_item(item)
        self._add_demand(data["items"])
        self._add_machines(data)
        for store in data.get("stores", ()):
            self._add(STORES, Owner(store=store["name"]), store, STORE_KEYS)
        for listing in SERVICE_LISTINGS:
            self._add_listing(listing, data.get("service", {}), {})
        self.sheets = {form: rows for form, rows in self._rows.items() if rows or form in ALWAYS_WRITTEN}

    def _add_settings(self, data: Data, time_unit: str | None) -> None:
        rows = self._rows[SETTINGS]
        for prefix, keys, given in (
            ("", TOP_SETTINGS, data),
            ("service ", SERVICE_SETTINGS, data.get("service", {})),
        ):
            for name, key in keys.items():
                value = _cell(key, given.get(name, key.default))
                if name == "target" and value is None:
                    value = NO_TARGET  # a blank is warned of
                rows.append(Row({"setting": prefix + heading_of(name), "value": value}, key=key))
        others: Data = {TIME_SETTINGS[name]: None for name in _OFFERED_SETTINGS}
        others[TIME_SETTINGS["capacity_unit"]] = time_unit
        if need_keeping(self.periods):
            others[KEEP_PERIODS] = "yes"
        others[VERSION] = data["format_version"]
        rows += [Row({"setting": setting, "value": value}) for setting, value in others.items()]

    def _add_item(self, item: Data) -> None:
        name = item["name"]
        own = {key: value for key, value in item.items() if key != "demand_mean"}
        if self._lists_orders:
            self._add_open_orders(name, own.pop("receipts", 0))
        if "routes" not in item:
            own.setdefault("unit_time", ITEM_KEYS["unit_time"].default)  # a blank one is warned of
        if doubt_about_unit(own.get("lead_time", 0), len(self.periods), None):
            own["lead_time"] = f"{own['lead_time']} periods"
        if may_be_a_share(own.get("demand_std"), item.get("demand_mean", ())):
            own["demand_std"] = f"{own['demand_std']}{IN_UNITS}"
        self._add(ITEMS, Owner(name), own, ITEM_KEYS)
        for listing in ITEM_LISTINGS:
            self._add_listing(listing, item, {listing.form.labels[0]: kept_name(name)})
        for route in item.get("routes", ()):
            self._add_route(name, route)

    def _add_demand(self, items: list[Data]) -> None:
        """An item that nothing takes gets a row of zeros, or it would look forgotten."""
        owners = (owner for item in items for owner in (item, *item.get("routes", ())))
        components = {name for owner in owners for name in owner.get("components", ())}
        for item, row in zip(items, self._rows[ITEMS], strict=True):
            if "demand_mean" in item:
                self._rows[DEMAND].append(Row({"item": row.cells["item"]}, item["demand_mean"]))
            elif item["name"] not in components:
                self._rows[DEMAND].append(Row({"item": row.cells["item"]}, [0] * len(self.periods)))
                row.cells["demand_std"] = 0

    def _add_open_orders(self, item: str, receipts: float | list[float]) -> None:
        if not receipts:
            return
        quantities = receipts if isinstance(receipts, list) else [receipts] * len(self.periods)
        for period, quantity in zip(self.periods, quantities, strict=True):
            if quantity:
                self._rows[OPEN_ORDERS].append(
                    Row({"item": kept_name(item), "due": period, "quantity": quantity})
                )

    def _add_route(self, item: str, route: Data) -> None:
        """There is a row for each machine, and the route's own values stand in the first."""
        owner = Owner(item, route["name"])
        own = self._cells(ROUTES, owner, route, ROUTE_KEYS)
        for machine, use in route.get("uses", {}).items():
            own |= self._cells(ROUTES, owner._replace(machine=machine), use, USE_KEYS)
            self._rows[ROUTES].append(Row(own))
            own = {}
        if own:
            self._rows[ROUTES].append(Row(own))
        names = {"parent": kept_name(item), "route": kept_name(route["name"])}
        if route.get("components") == {}:
            self._rows[BILL].append(Row(names | {"component": NOTHING}))
        for listing in ITEM_LISTINGS:
            self._add_listing(listing, route, names)

    def _add_machines(self, data: Data) -> None:
        for machine in data.get("resources", [data | {"name": _ONE_MACHINE}]):
            self._add(MACHINES, Owner(machine=machine["name"]), {"capacity": None} | machine, MACHINE_KEYS)

    def _add_listing(self, listing: Listing, section: Data, names: Data) -> None:
        for name, number in section.get(listing.key.name, {}).items():
            cells = {
                listing.name: kept_name(name),
                listing.number: Share(number) if listing.key.kind is Kind.SHARES_BY_NAME else number,
            }
            self._rows[listing.form].append(Row(names | cells))

    def _add(self, form: SheetFormat, owner: Owner, section: Data, keys: Keys) -> None:
        self._rows[form].append(Row(self._cells(form, owner, section, keys)))

    def _cells(self, form: SheetFormat, owner: Owner, section: Data, keys: Keys) -> Data:
        """Give the cells of a section's row. What has no room there goes to the sheet by period."""
        names = dict(_names(owner))
        cells = dict(names)
        for name, value in section.items():
            if name not in keys:
                continue
            if name in form.keys:
                cells[name] = UNLIMITED if value is None else _cell(keys[name], value)
            if keys[name].kind.is_by_period and (isinstance(value, list) or name not in form.keys):
                values = value if isinstance(value, list) else [value] * len(self.periods)
                self._rows[BY_PERIOD].append(Row(names | {"figure": heading_of(name)}, values))
        return cells


def _names(owner: Owner) -> Iterator[tuple[str, str]]:
    return ((label, kept_name(name)) for label, name in owner._asdict().items() if name is not None)


def _cell(key: Key, value: Any) -> Any:
    if isinstance(value, list):
        return SEE_BY_PERIOD
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return kept_text(value)
    return Share(value) if key.kind.is_fraction and value is not None else value
