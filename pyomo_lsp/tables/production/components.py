"""Give items and routes their components, and tell what is made from what is bought in."""

from typing import Any

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import listed
from ..cells.table import Table
from .bill.bill_table import BillTable
from .item_data import ItemData
from .routes import takes_nothing


def add_components(bill: BillTable, entries: list[dict[str, Any]]) -> None:
    """A route has components of its own if the bill has lines for it, or if it is a purchase."""
    bought = []
    bare = []
    for k in np.flatnonzero(bill.has_components).tolist():
        entry = entries[k]
        routes = entry.get("routes", [])
        shared, by_route = bill.components(k, [route["name"] for route in routes])
        if shared:
            entry["components"] = shared
        for r, route in enumerate(routes):
            if r in by_route:
                route["components"] = by_route[r]
            elif takes_nothing(route, len(routes)):
                route["components"] = {}
                bought.append(entry["name"])
            elif not shared:
                bare.append(f"{entry['name']} on {route['name']}")
    if bought:
        bill.table.remarks.append(f"These take no components where they are bought in: {listed(bought)}.")
    if bare:
        bill.table.warnings.append(f"these routes have no line, so they take nothing: {listed(bare)}.")


def note_purchases(bill: BillTable, routes: Table, has_no_row: Mask) -> None:
    """A part without a route is usual. A product without one may have been forgotten."""
    for notes, what, which in (
        (routes.remarks, "Components", bill.is_part),
        (routes.warnings, "products", ~bill.is_part),
    ):
        if names := [bill.names[k] for k in np.flatnonzero(has_no_row & which)]:
            notes.append(f"{what} without a route or a bill are bought in: {listed(names)}.")


def unit_times(data: ItemData, is_part: Mask) -> Floats:
    """Where the tables give other items a time on the one machine, a part without one is bought in."""
    reading = data.reading
    given = data.given("unit_time", ~is_part)
    is_untimed = is_part & np.isnan(given[:, 0])
    names = [data.names[k] for k in np.flatnonzero(is_untimed)]
    if not names:
        return given
    if reading.shared.unit_time is None and not np.isnan(given).all():
        reading.defaults.append(f"unit_time 0 for the components that have none and no bill: {listed(names)}")
        return np.where(is_untimed[:, None], 0, given)
    if reading.options.sources.capacity is not None and reading.shared.unit_time != 0:
        reading.tables["bom"].warnings.append(
            f"components without a bill load the machine like any item: {listed(names)}. If they are bought "
            "in, give them a unit time of 0 with --items."
        )
    return given
