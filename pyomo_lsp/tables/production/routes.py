"""Routes from a table with a row for each item and machine."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from ...problem.size_caps import MAX_ROUTES
from ..cells.table import Table
from ..cells.units import plain
from ..layout.names import case_key, owners, positions
from ..layout.rows import drop_footnotes, fill_down
from ..reading import Reading
from .conversion import Units
from .item_data import key_column, read_key

TIMES, OWN_KEYS = ("setup_time", "unit_time"), ("setup_cost", "unit_cost", "min_lot", "max_lot")
_BOUGHT = re.compile(r"buy|bought|purchas|subcontract|outsourc|supplier|zukauf|fremd|achat|compra")

Route = dict[str, Any]


class RouteRows:
    """Rows are alternatives. Those that share a route's name, or are steps of one routing, load at once.

    `machines` are those of the capacity table, if it names any.
    """

    def __init__(
        self, reading: Reading, table: Table, names: Sequence[str], machines: list[str], units: Units
    ) -> None:
        self.table, self.names = table, names
        item = table.column_of("item")
        if item is None:
            item = table.column("item", reading.item_heading(table), first_wins=True)
            item = table.needed_column("item") if item is None else item
            drop_footnotes(table)
            fill_down(table, item)
        self._column = table.needed_column("machine")
        owner = (
            owners(table, item, names)
            if table is reading.tables.get("routes")
            else positions(table.texts(item), names)
        )
        self.rows = np.flatnonzero(owner >= 0)
        self.owner = owner[self.rows]
        for k in np.setdiff1d(np.arange(len(names)), self.owner):
            raise InputError(
                f"{table.name}: item {quoted(names[k])} has no route; add a row with its machine"
            )
        self._route, self._step = (
            self._texts(table.column(role, first_wins=True)) for role in ("route", "operation")
        )
        self._typed = self._texts(self._column)
        self.machines, self._machine = self._machines(machines)
        self.values: dict[str, Array] = {}
        for key in TIMES + OWN_KEYS * (table is reading.tables.get("routes")):
            column = key_column(table, key)
            self.values[key] = (
                np.full(len(self.rows), np.nan)
                if column is None
                else read_key(key, table, self.rows, column, units)
            )

    def _texts(self, column: int | None) -> list[str]:
        return (
            [""] * len(self.rows)
            if column is None
            else np.array(self.table.texts(column), object)[self.rows].tolist()
        )

    def _machines(self, known: list[str]) -> tuple[list[str], Array]:
        """Their names, and each row's; −1 for a purchase."""
        is_bought = np.array([bool(_BOUGHT.search(plain(name))) for name in self._typed])
        is_bought |= np.array(
            [not name and bool(route) for name, route in zip(self._typed, self._route, strict=True)]
        )
        if not known:
            known = list(
                {
                    case_key(name): name for name in np.array(self._typed, object)[~is_bought][::-1] if name
                }.values()
            )[::-1]
        machine = positions(self._typed, known)
        for n in np.flatnonzero((machine < 0) & ~is_bought):
            fault = f"{quoted(self._typed[n])} has no capacity; the machines are {listed(known, 8)}"
            raise InputError(
                f"{self.table.place(self.rows[n], self._column)}: "
                f"{fault if self._typed[n] else 'the machine is blank'}. For a purchase, write 'bought in'"
            )
        return known, machine

    def lacks(self, key: str) -> Array:
        """By item: whether it needs a value of its own, as a row has none."""
        counts = np.isnan(self.values.get(key, np.nan)) & ((self._machine >= 0) | (key not in TIMES))
        return np.bincount(self.owner, counts, len(self.names)) > 0

    def routes(self, times: dict[str, list[Any]]) -> list[list[Route]]:
        """`times` are each item's own, for the rows that have none."""
        ways: list[dict[str, dict[str, list[int]]]] = [{} for _ in self.names]
        for n, k in enumerate(self.owner):
            step = self._step[n] or (self._typed[n] if self._route[n] else "")
            ways[k].setdefault(self._route[n], {}).setdefault(step, []).append(n)
        routes: list[list[Route]] = [[] for _ in self.names]
        for k, own in enumerate(ways):
            for name, steps in own.items():
                if (count := np.prod([float(len(rows)) for rows in steps.values()])) > MAX_ROUTES:
                    raise InputError(
                        f"{self.table.name}: item {quoted(self.names[k])} has {count:g} routes, more than "
                        f"the limit of {MAX_ROUTES}; keep those that matter"
                    )
                choices = list(product(*steps.values()))
                routes[k] += [self._joined(name if count == 1 else "", rows, k, times) for rows in choices]
        return routes

    def _joined(self, name: str, rows: tuple[int, ...], k: int, times: dict[str, list[Any]]) -> Route:
        uses: dict[str, dict[str, Any]] = {}
        for n in (n for n in rows if self._machine[n] >= 0):
            use = uses.setdefault(self.machines[self._machine[n]], dict.fromkeys(TIMES, 0.0))
            for key in TIMES:
                use[key] = use[key] + (
                    times[key][k] if np.isnan(self.values[key][n]) else float(self.values[key][n])
                )
        names = [self.machines[self._machine[n]] if self._machine[n] >= 0 else self._typed[n] for n in rows]
        route: Route = {"name": name or " + ".join(dict.fromkeys(names)), "uses": uses}
        for key, join in zip(OWN_KEYS, (sum, sum, max, min), strict=True):
            if given := [
                float(self.values[key][n])
                for n in rows
                if key in self.values and not np.isnan(self.values[key][n])
            ]:
                route[key] = join(given if self._step[rows[0]] else list(dict.fromkeys(given)))  # type: ignore[operator]
        return route
