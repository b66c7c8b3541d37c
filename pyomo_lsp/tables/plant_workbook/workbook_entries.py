"""Read the sheets that say what there is: settings, items, machines, stores and routes."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...problem.declaration import REQUIRED, Key, Keys
from ...problem.errors import InputError, listed, quoted
from ...problem.fields import (
    ITEM_KEYS,
    MACHINE_KEYS,
    ROUTE_KEYS,
    SERVICE_KEYS,
    STORE_KEYS,
    TOP_KEYS,
    USE_KEYS,
)
from .entries import Names, WorkbookEntry
from .key_reader import KeyReader
from .periods import Periods
from .plant_sheet import PlantSheet
from .settings import Settings
from .sheet_cells import Spot
from .sheet_formats import (
    DEMAND,
    ITEMS,
    MACHINES,
    ROUTES,
    SERVICE_SETTINGS,
    SETTINGS,
    STORES,
    TOP_SETTINGS,
    UNLIMITED,
    SheetFormat,
    heading_of,
    is_for_notes,
)
from .stand_ins import read_stand_ins

_BOUGHT = "bought in"


class WorkbookEntries:
    """The entries of one workbook. `routes` are by item, and `uses` by route and then by machine.

    Without routes there is one machine, whose keys stand at the `top` of the instance.
    """

    def __init__(self, sheets: Mapping[SheetFormat, PlantSheet], ignored: Sequence[str] = ()) -> None:
        """`ignored` are the titles of the other sheets, one of which may be a missing one."""
        self.sheets = sheets
        self._ignored = [title for title in ignored if not is_for_notes(title)]
        settings = Settings(sheets[SETTINGS])
        for form in (DEMAND, ITEMS):
            if not sheets[form].rows:
                raise InputError(
                    f"{sheets[form]}: it is missing or has no rows; a plan needs it{self._hint(form)}"
                )
        self.periods = Periods(sheets[DEMAND], settings.dialect, are_kept=settings.keeps_periods)
        settings.check_period_length(self.periods.calendar)
        capacity = sheets[MACHINES].columns.get("capacity")
        capacities = [] if capacity is None else sheets[MACHINES].filled_cells(capacity)
        self.key_reader = KeyReader(settings.times, settings.dialect, self.periods.calendar, capacities)
        self.is_routed = bool(sheets[ROUTES].rows)
        self.entries: list[WorkbookEntry] = []
        self.top = self._entry(TOP_KEYS, settings.values.get("target"), "")
        self.service = self._entry(SERVICE_KEYS, self.top.home, "service: ")
        self._read_settings(settings)
        # Machines come first, since their capacity may be what states the unit of time.
        self.machines = (
            self._listed(MACHINES, "resource", MACHINE_KEYS) if self.is_routed else self._one_machine()
        )
        self.items = self._listed(ITEMS, "item", ITEM_KEYS)
        self.stores = self._listed(STORES, "store", STORE_KEYS)
        self.routes = {
            item: Names[WorkbookEntry]("route", ROUTES.title) for item in self.items.by_name.values()
        }
        self.uses: dict[WorkbookEntry, dict[str, WorkbookEntry]] = {}
        self._read_routes()
        self._check_machines()
        self._assemble()

    def _hint(self, form: SheetFormat) -> str:
        """End a message on a sheet that is not there."""
        if self.sheets[form].cells or not self._ignored:
            return ""
        return f". If it is among the ignored sheets ({listed(self._ignored)}), call it {form.title!r}"

    def _entry(self, keys: Keys, home: Spot | None, prefix: str, **data: Any) -> WorkbookEntry:
        self.entries.append(WorkbookEntry(keys, home, prefix, data))
        return self.entries[-1]

    def _read_settings(self, settings: Settings) -> None:
        for entry, keys in ((self.top, TOP_SETTINGS), (self.service, SERVICE_SETTINGS)):
            for name in filter(settings.values.__contains__, keys):
                self._fill(keys[name], settings.labels[name], [(entry, settings.values[name])])
        self.service.data.setdefault("measure", SERVICE_KEYS["measure"].default)

    def _listed(self, form: SheetFormat, what: str, keys: Keys) -> Names[WorkbookEntry]:
        sheet = self.sheets[form]
        names = Names[WorkbookEntry](form.labels[0], sheet.title, self._hint(form))
        for row in sheet.rows:
            home = sheet.needed(row, form.labels[0])
            name = home.text()
            names.add(name, home, self._entry(keys, home, f"{what} {quoted(name)}: ", name=name))
        self._read_columns(sheet, form.keys, list(zip(names.by_name.values(), sheet.rows, strict=True)))
        return names

    def _one_machine(self) -> Names[WorkbookEntry]:
        sheet = self.sheets[MACHINES]
        if len(sheet.rows) > 1:
            raise sheet.needed(sheet.rows[1], "machine").fault(
                f"there are several machines, but the sheet {ROUTES.title!r} does not say what runs on "
                f"which; fill that in, or keep one machine{self._hint(ROUTES)}"
            )
        names = Names[WorkbookEntry]("machine", sheet.title)
        for row in sheet.rows:
            names.add(sheet.text(row, "machine"), Spot(sheet, row, 0), self.top)
        self._read_columns(sheet, MACHINES.keys, [(self.top, row) for row in sheet.rows])
        return names

    def _read_columns(self, sheet: PlantSheet, keys: Keys, rows: list[tuple[WorkbookEntry, int]]) -> None:
        for name, key in keys.items():
            if name in sheet.columns:
                column = sheet.columns[name]
                self._fill(
                    key, sheet.heading(column), [(entry, Spot(sheet, row, column)) for entry, row in rows]
                )
            elif key.default is REQUIRED and rows:
                sheet.needed(rows[0][1], name)
        read_stand_ins(self.key_reader, sheet, keys, rows)

    def _fill(self, key: Key, heading: Spot, cells: list[tuple[WorkbookEntry, Spot]]) -> None:
        """A route has a row for each machine, so its own value may be there more than once."""
        values = self.key_reader.read(key, heading, [spot for _, spot in cells])
        for (entry, spot), value in zip(cells, values, strict=True):
            if value is None:
                entry.spots.setdefault(key.name, spot)
                continue
            if key.name in entry.data:
                _check_repeat(key, entry, spot, value)
            entry.data[key.name] = None if key.kind.is_numeric and value == UNLIMITED else value
            entry.spots[key.name] = spot

    def _read_routes(self) -> None:
        sheet = self.sheets[ROUTES]
        routes: list[tuple[WorkbookEntry, int]] = []
        uses: list[tuple[WorkbookEntry, int]] = []
        rows_of: dict[WorkbookEntry, list[int]] = {}
        for row in sheet.rows:
            rows_of.setdefault(self.items.called(sheet.needed(row, "item")), []).append(row)
        if sheet.rows and "machine" not in sheet.columns:
            sheet.needed(sheet.rows[0], "machine")
        for item, rows in rows_of.items():
            for row in rows:
                route = self._route(item, row, is_only_row=len(rows) == 1)
                routes.append((route, row))
                uses.append((self._use(route, row), row))
        self._read_columns(
            sheet, {name: key for name, key in ROUTES.keys.items() if name not in USE_KEYS}, routes
        )
        self._read_columns(sheet, USE_KEYS, uses)
        for use, row in uses:
            if not sheet.text(row, "machine") and any(use.data.values()):
                raise Spot(sheet, row, sheet.columns["machine"]).fault(
                    "the machine is blank, but the row has times; name it, or clear them for a purchase"
                )

    def _route(self, item: WorkbookEntry, row: int, *, is_only_row: bool) -> WorkbookEntry:
        """Rows without a route's name could be steps or alternatives, so only a single one may lack it."""
        sheet = self.sheets[ROUTES]
        if is_only_row and not sheet.text(row, "route"):
            home = sheet.needed(row, "item")
            name = sheet.text(row, "machine") or _BOUGHT
        else:
            home = sheet.needed(row, "route")
            name = home.text()
        routes = self.routes[item]
        if name not in routes.by_name:
            route = self._entry(ROUTE_KEYS, home, f"{item.prefix}route {quoted(name)}: ", name=name)
            routes.add(name, home, route)
            self.uses[route] = {}
        elif not self.uses[routes.by_name[name]] or not sheet.text(row, "machine"):
            raise home.fault(f"a purchase has one row, but the route {quoted(name)} has more; rename one")
        return routes.by_name[name]

    def _use(self, route: WorkbookEntry, row: int) -> WorkbookEntry:
        sheet = self.sheets[ROUTES]
        home = Spot(sheet, row, sheet.columns["machine"])
        if not home.text():
            return WorkbookEntry(USE_KEYS, home, "")
        machine = self.machines.name_in(home)
        if machine in self.uses[route]:
            raise home.fault(f"the route has a row for {quoted(machine)} already; add their times up in one")
        self.uses[route][machine] = self._entry(USE_KEYS, home, f"{route.prefix}resource {quoted(machine)}: ")
        return self.uses[route][machine]

    def _check_machines(self) -> None:
        for machine in self.machines.by_name.values():
            if machine.data.get("initial_setup"):
                machine.data["initial_setup"] = self.items.name_in(machine.spots["initial_setup"])
        for item, routes in self.routes.items():
            if self.is_routed and not routes.by_name and item.home:
                raise item.home.fault(
                    f"{quoted(item.data['name'])} has no row on the sheet {ROUTES.title!r}; add one, with a "
                    "blank machine if it is bought in"
                )

    def _assemble(self) -> None:
        for route, uses in self.uses.items():
            route.data["uses"] = {machine: use.data for machine, use in uses.items()}
        self.top.data |= {
            "periods": self.periods.labels,
            "service": self.service.data,
            "items": _data(self.items),
        }
        if self.stores.by_name:
            self.top.data["stores"] = _data(self.stores)
        if self.is_routed:
            self.top.data["resources"] = _data(self.machines)
            for item, routes in self.routes.items():
                item.data["routes"] = _data(routes)


def _data(names: Names[WorkbookEntry]) -> list[dict[str, Any]]:
    return [entry.data for entry in names.by_name.values()]


def _check_repeat(key: Key, entry: WorkbookEntry, spot: Spot, value: Any) -> None:
    name = heading_of(key.name)
    if entry.data[key.name] != value:
        raise spot.fault(f"the route has another {name} in {entry.spots[key.name].address}; give it once")
    spot.sheet.remarks.append(f"A {name} that stands in several rows of a route counts once.")
