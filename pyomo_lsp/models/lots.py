"""Setups and lots: the rules that they keep, and the capacity that they take."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from .parameters import Lot, Model, finite, given, optional


def declare_lots(model: Model) -> None:
    """Add the variables for setups, carries, lots and overtime, with the rows for capacity and lot rules."""
    cells = model.ITEMS, model.PERIODS
    routes = model.ROUTES, model.PERIODS
    model.setup = pyo.Var(*cells, domain=pyo.Binary, doc="y (29); with routes, 1 if any is set up")
    model.production = pyo.Var(*cells, domain=pyo.NonNegativeReals, doc="q (30); with (25) it gives (26)")
    model.route_setup = pyo.Var(*routes, domain=pyo.Binary)
    model.route_production = pyo.Var(*routes, domain=pyo.NonNegativeReals)
    carries = {"domain": pyo.Binary, "initialize": 0, "dense": False}
    model.carried = pyo.Var(*cells, bounds=carried_range, **carries, doc="with routes, 1 if any is carried")
    model.route_carried = pyo.Var(*routes, bounds=route_carried_range, **carries)
    model.lot_is_made = pyo.Var(model.OPTIONAL_LOTS, domain=pyo.Binary)
    model.packs_in_lot = pyo.Var(model.LOT_SLOTS, domain=pyo.NonNegativeIntegers, dense=False)
    model.load_above_capacity = pyo.Var(model.PERIODS, bounds=overtime_range, dense=False)
    model.resource_load_above_capacity = pyo.Var(
        model.RESOURCES, model.PERIODS, bounds=overtime_range, dense=False
    )
    model.index_routes = pyo.BuildAction(rule=_index_routes)
    model.within_capacity = pyo.Constraint(model.PERIODS, rule=within_capacity)
    model.within_resource_capacity = pyo.Constraint(
        model.RESOURCES, model.PERIODS, rule=within_resource_capacity
    )
    model.lot_needs_setup = pyo.Constraint(model.LOT_SLOTS, rule=lot_needs_setup)
    model.made_needs_setup = pyo.Constraint(model.OPTIONAL_LOTS, rule=made_needs_setup)
    model.lot_counts_as_made = pyo.Constraint(model.OPTIONAL_LOTS, rule=lot_counts_as_made)
    model.lot_is_large_enough = pyo.Constraint(model.LOT_SLOTS, rule=lot_is_large_enough)
    model.lot_is_whole_packs = pyo.Constraint(model.LOT_SLOTS, rule=lot_is_whole_packs)
    model.lot_is_as_firm = pyo.Constraint(model.LOT_SLOTS, rule=lot_is_as_firm)
    model.routes_add_up = pyo.Constraint(*cells, rule=routes_add_up)
    model.setup_needs_a_route = pyo.Constraint(*cells, rule=setup_needs_a_route)
    model.route_counts_as_setup = pyo.Constraint(*routes, rule=route_counts_as_setup)


def _index_routes(m: Model) -> None:
    m._routes_of = defaultdict(list)
    m._resources_of = defaultdict(list)
    m._users_of = defaultdict(list)
    for k, route in m.ROUTES:
        m._routes_of[k].append(route)
    for resource, k, route in m.ROUTE_USES:
        m._resources_of[k, route].append(resource)
        m._users_of[resource].append((k, route))


def variables_of(m: Model, lot: Lot) -> tuple[Any, Any]:
    """Give a lot's setup and its size."""
    if m.ROUTES:
        return m.route_setup[lot], m.route_production[lot]
    return m.setup[lot], m.production[lot]


def carry_of(m: Model, lot: Lot) -> Any:
    """Give the binary that is 1 where a lot's setup is carried in from the period before."""
    return m.route_carried[lot] if m.ROUTES else m.carried[lot]


def is_ready(m: Model, lot: Lot) -> Any:
    """This is 1 where the lot may run: its setup is paid for, or carried."""
    setup, _ = variables_of(m, lot)
    return setup + carry_of(m, lot) if lot in optional(m, "CARRY_SLOTS") else setup


def is_made(m: Model, lot: Lot) -> Any:
    """This is 1 where the lot's rules bind."""
    return m.lot_is_made[lot] if lot in optional(m, "OPTIONAL_LOTS") else is_ready(m, lot)


def carried_range(m: Model, k: str, _: int) -> tuple[int, int]:
    """Hold the carry at 0 for an item that no machine can carry."""
    return 0, int(k in m.CARRY_ITEMS)


def route_carried_range(m: Model, *lot: Any) -> tuple[int, int]:
    """Hold the carry at 0 for a route that cannot be carried."""
    return 0, int(lot in m.CARRY_SLOTS)


def start_for(m: Model, k: str, t: int) -> int | None:
    """Find the period whose lot arrives in `t`, if any. This is the models' one rule for lead times."""
    start = t - int(given(m.item_lead_time, k))
    return start if start >= 1 else None


def yield_of(m: Model, k: str) -> float:
    """Give the share of a lot that arrives as good units."""
    return given(optional(m, "item_yield"), k, 1)


def overtime_range(m: Model, *place: Any) -> tuple[float, float]:
    """Bound the overtime of a period, or of a resource and period."""
    most_overtime = m.resource_most_overtime if m.ROUTES else m.most_overtime
    return 0, most_overtime[place]


def cost_of_lots(m: Model) -> Any:
    """Sum the setup and unit costs. A route's own take the place of its item's."""
    return sum(_cost_of_lot(m, lot) for lot in m.LOT_SLOTS)


def _cost_of_lot(m: Model, lot: Lot) -> Any:
    k, *_, t = lot
    setup_cost = m.setup_cost[k, t]
    unit_cost = m.unit_cost[k, t]
    if m.ROUTES:
        setup_cost = given(m.route_setup_cost, lot, setup_cost)
        unit_cost = given(m.route_unit_cost, lot, unit_cost)
    setup, size = variables_of(m, lot)
    return setup_cost * setup + unit_cost * size


def cost_of_overtime(m: Model) -> Any:
    """Sum the cost of load above capacity, on the one machine or on all resources."""
    on_resources = sum(
        m.resource_overtime_cost[place] * m.resource_load_above_capacity[place]
        for place in m.resource_most_overtime
    )
    return on_resources + sum(m.overtime_cost[t] * m.load_above_capacity[t] for t in m.most_overtime)


def within_capacity(m: Model, t: int) -> Any:
    """This is (22)."""
    if m.ROUTES:
        return pyo.Constraint.Skip
    load = sum(m.setup_time[k, t] * m.setup[k, t] + m.unit_time[k, t] * m.production[k, t] for k in m.ITEMS)
    overtime = m.load_above_capacity[t] if t in m.most_overtime else 0
    return load - overtime <= finite(m.capacity[t])


def within_resource_capacity(m: Model, resource: str, t: int) -> Any:
    """This is (22) for one of several resources."""
    if not m._users_of[resource]:
        return pyo.Constraint.Skip
    load = sum(
        m.route_setup_time[resource, k, route, t] * m.route_setup[k, route, t]
        + m.route_unit_time[resource, k, route, t] * m.route_production[k, route, t]
        for k, route in m._users_of[resource]
    )
    overtime = m.resource_load_above_capacity[resource, t] if (resource, t) in m.resource_most_overtime else 0
    return load - overtime <= finite(m.resource_capacity[resource, t])


def lot_needs_setup(m: Model, *lot: Any) -> Any:
    """This is (28). M leaves the capacity out, so that a caller can change that or switch it off."""
    _, size = variables_of(m, lot)
    return size <= m.largest_lot[lot] * is_ready(m, lot)


def made_needs_setup(m: Model, *lot: Any) -> Any:
    """A lot is made only where its setup is paid for or carried."""
    return m.lot_is_made[lot] <= is_ready(m, lot)


def lot_counts_as_made(m: Model, *lot: Any) -> Any:
    """A lot above 0 is made, so that its rules bind."""
    _, size = variables_of(m, lot)
    return size <= m.largest_lot[lot] * m.lot_is_made[lot]


def lot_is_large_enough(m: Model, *lot: Any) -> Any:
    """A free lot keeps its `min_lot`."""
    if lot not in m.smallest_free_lot:
        return pyo.Constraint.Skip
    _, size = variables_of(m, lot)
    return size >= m.smallest_free_lot[lot] * is_made(m, lot)


def lot_is_whole_packs(m: Model, *lot: Any) -> Any:
    """A free lot keeps its `lot_multiple`."""
    k = lot[0]
    if k not in m.item_pack or lot in m.firm_lot_size:
        return pyo.Constraint.Skip
    _, size = variables_of(m, lot)
    return size == m.item_pack[k] * m.packs_in_lot[lot]


def lot_is_as_firm(m: Model, *lot: Any) -> Any:
    """A lot keeps `firm_lots` and `frozen_periods`."""
    if lot not in m.firm_lot_size:
        return pyo.Constraint.Skip
    _, size = variables_of(m, lot)
    return size == m.firm_lot_size[lot]


def routes_add_up(m: Model, k: str, t: int) -> Any:
    """An item's production is the sum of its routes' lots."""
    if not m.ROUTES:
        return pyo.Constraint.Skip
    return m.production[k, t] == sum(m.route_production[k, route, t] for route in m._routes_of[k])


def setup_needs_a_route(m: Model, k: str, t: int) -> Any:
    """An item counts as set up only if one of its routes is."""
    if not m.ROUTES:
        return pyo.Constraint.Skip
    return m.setup[k, t] <= sum(m.route_setup[k, route, t] for route in m._routes_of[k])


def route_counts_as_setup(m: Model, k: str, route: str, t: int) -> Any:
    """An item counts as set up if any of its routes is."""
    return m.route_setup[k, route, t] <= m.setup[k, t]
