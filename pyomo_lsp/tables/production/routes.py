"""Read the ways of making each item, from a table with a row for each item and machine."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.errors import InputError, listed, quoted
from ...problem.fields import OVERRIDE_KEYS, USE_KEYS
from ...problem.size_caps import MAX_ROUTES
from ..cells.table import Table
from ..cells.units import plain
from ..layout.names import case_key, owners, positions
from ..layout.rows import drop_footnotes, fill_down
from ..reading import Reading
from .conversion import Units
from .item_data import key_column, read_key

TIMES = tuple(USE_KEYS)

_JOINED_BY = {
    name: key.column.over_steps
    for name, key in OVERRIDE_KEYS.items()
    if key.column and not key.column.has_own_reader
}
"""The keys that a table may give a route of its own, and how those of its rows make one."""
ROUTE_COLUMNS = (*TIMES, *_JOINED_BY)
"""The keys that are read from a table of routes."""
_BOUGHT = re.compile(r"buy|bought|purchas|subcontract|outsourc|supplier|zukauf|fremd|achat|compra")
_SUBCONTRACTED = re.compile(r"subcontr|outsourc|fremd(bearb|fert)|lohn|sous.?trait")
_PURCHASE = "bought in"

Route = dict[str, Any]
Times = dict[str, list[Any]]
"""For each of `TIMES`, every item's own: a number or a series."""
_Steps = dict[str, list[int]]
"""For each step of a route, the rows that can do it."""


class RouteRows:
    """Rows are alternatives. Those that share a route's name, or are steps of one routing, load at once.

    `machines` are those of the capacity table, if it names any. Only the rows of planned items are kept,
    and `n` counts those. An item that `may_be_bought` needs no row.
    """

    def __init__(
        self,
        reading: Reading,
        table: Table,
        names: Sequence[str],
        machines: list[str],
        units: Units,
        may_be_bought: Mask,
    ) -> None:
        self._table = table
        self._names = names
        has_own_table = table is reading.tables.get("routes")  # or else this is the item table
        item = _item_column(reading, table)
        self._machine_column = table.needed_column("machine")
        owner = owners(table, item, names) if has_own_table else positions(table.texts(item), names)
        if not has_own_table:  # it lists what is bought too, with no machine
            is_blank = np.array([not text for text in table.texts(self._machine_column)], bool)
            owner[is_blank & may_be_bought[owner]] = -1
        self._rows = np.flatnonzero(owner >= 0)
        self._owner = owner[self._rows]
        self.has_no_row: Mask = np.bincount(self._owner, minlength=len(names)) == 0
        for k in np.flatnonzero(self.has_no_row & ~may_be_bought).tolist():
            raise InputError(
                f"{table.name}: item {quoted(names[k])} has no route; add a row with its machine"
            )
        self._route = self._texts(table.column("route", first_wins=True))
        self._step = self._texts(table.column("operation", first_wins=True))
        self._typed = self._texts(self._machine_column)
        self.machines, self._machine = self._machines(machines)
        keys = ROUTE_COLUMNS if has_own_table else TIMES
        self._values = {key: self._numbers(key, units) for key in keys}

    def _texts(self, column: int | None) -> list[str]:
        texts = self._table.texts(column)
        return [texts[row] for row in self._rows.tolist()]

    def _numbers(self, key: str, units: Units) -> Floats:
        column = key_column(self._table, key)
        if column is None:
            return np.full(len(self._rows), np.nan)
        return read_key(key, self._table, self._rows, column, units)

    def _machines(self, known: list[str]) -> tuple[list[str], Indices]:
        """Give the machines' names, and each row's machine: −1 for a purchase."""
        is_bought = np.array(list(map(_is_purchase, self._typed, self._route)), bool)
        if not known:
            known = _distinct([self._typed[n] for n in np.flatnonzero(~is_bought) if self._typed[n]])
        machine = positions(self._typed, known)
        for n in np.flatnonzero((machine < 0) & ~is_bought):
            fault = "the machine is blank"
            if self._typed[n]:
                fault = f"{quoted(self._typed[n])} has no capacity; the machines are {listed(known, 8)}"
            place = self._table.place(self._rows[n], self._machine_column)
            raise InputError(f"{place}: {fault}. For a purchase, write 'bought in'")
        return known, machine

    def lacks(self, key: str) -> Mask:
        """Tell by item whether it needs a value of its own, as one of its rows has none."""
        is_blank = np.isnan(self._values[key]) if key in self._values else np.ones(len(self._rows), bool)
        if key in TIMES:
            is_blank &= self._machine >= 0  # a purchase takes no time
        has_blank = np.bincount(self._owner[is_blank], minlength=len(self._names)) > 0
        return has_blank if key in TIMES else has_blank | self.has_no_row

    def routes(self, times: Times) -> list[list[Route]]:
        """Give each item's routes. `times` are for the rows that have none."""
        by_item: list[dict[str, _Steps]] = [{} for _ in self._names]
        for n, k in enumerate(self._owner):
            step = self._step[n]
            if not step and self._route[n]:  # a named route loads each of its machines
                step = self._typed[n]
            by_item[k].setdefault(self._route[n], {}).setdefault(step, []).append(n)
        return [self._routes_of(k, own, times) for k, own in enumerate(by_item)]

    def _routes_of(self, k: int, steps_by_name: dict[str, _Steps], times: Times) -> list[Route]:
        routes = [route for named in steps_by_name.items() for route in self._choices(k, *named, times)]
        for name, count in Counter(route["name"] for route in routes).items():
            if count > 1:
                raise InputError(
                    f"{self._table.name}: item {quoted(self._names[k])} has {count} routes on "
                    f"{quoted(name)}; keep one row, or give each its own name in a column 'Route'"
                )
        return routes or [{"name": _PURCHASE, "uses": {}}]

    def _choices(self, k: int, name: str, steps: _Steps, times: Times) -> list[Route]:
        """Each choice of one row for every step is a route."""
        count = math.prod(float(len(rows)) for rows in steps.values())
        if count > MAX_ROUTES:
            raise InputError(
                f"{self._table.name}: item {quoted(self._names[k])} has {count:g} routes, more than "
                f"the limit of {MAX_ROUTES}; keep those that matter"
            )
        return [
            {
                "name": name if name and count == 1 else self._name_by_machines(rows),
                "uses": self._uses(k, rows, times),
                **self._own_keys(rows),
            }
            for rows in product(*steps.values())
        ]

    def _name_by_machines(self, rows: Sequence[int]) -> str:
        names = [self.machines[self._machine[n]] if self._machine[n] >= 0 else self._typed[n] for n in rows]
        return " + ".join(dict.fromkeys(names))

    def _uses(self, k: int, rows: Sequence[int], times: Times) -> dict[str, dict[str, Any]]:
        uses: dict[str, dict[str, Any]] = {}
        for n in rows:
            if self._machine[n] < 0:
                continue
            use = uses.setdefault(self.machines[self._machine[n]], dict.fromkeys(TIMES, 0.0))
            for key in TIMES:
                given = float(self._values[key][n])
                use[key] = use[key] + (times[key][k] if math.isnan(given) else given)
        return uses

    def _own_keys(self, rows: Sequence[int]) -> dict[str, float]:
        own = {}
        for key, join in _JOINED_BY.items():
            if key not in self._values:
                continue
            given = [value for value in self._values[key][list(rows)].tolist() if not math.isnan(value)]
            if not self._step[rows[0]]:  # rows that are no steps may each repeat the whole route's value
                given = list(dict.fromkeys(given))
            if given:
                own[key] = join(given)
        return own


def _item_column(reading: Reading, table: Table) -> int:
    """The item table has found its own already."""
    item = table.column_of("item")
    if item is not None:
        return item
    item = table.column("item", reading.item_heading(table), first_wins=True)
    if item is None:
        item = table.needed_column("item")
    drop_footnotes(table)
    fill_down(table, item)
    return item


def _is_purchase(machine: str, route: str) -> bool:
    """A named route without a machine is one too."""
    return bool(_BOUGHT.search(plain(machine)) if machine else route)


def takes_nothing(route: Route, alternatives: int) -> bool:
    """A purchase comes with its components, while a subcontractor is sent them.

    A route without a machine is a purchase if it says so, or if the item has another.
    """
    name = plain(route["name"])
    if route["uses"] or _SUBCONTRACTED.search(name):
        return False
    return alternatives > 1 or bool(_BOUGHT.search(name))


def _distinct(names: list[str]) -> list[str]:
    """Give each name as it is first spelt, in the order of their last rows."""
    from_the_end = {case_key(name): name for name in reversed(names)}
    return list(reversed(from_the_end.values()))
