"""Setups and lots: the rules that they keep, and the capacity that they take."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from .parameters import Lot, Model, finite, given


def declare_lots(model: Model) -> None:
    cells, routes = (model.ITEMS, model.PERIODS), (model.ROUTES, model.PERIODS)
    model.setup = pyo.Var(*cells, domain=pyo.Binary, doc="y (29); with routes, 1 if any is set up")
    model.production = pyo.Var(*cells, domain=pyo.NonNegativeReals, doc="q (30); with (25) it gives (26)")
    model.route_setup = pyo.Var(*routes, domain=pyo.Binary)
    model.route_production = pyo.Var(*routes, domain=pyo.NonNegativeReals)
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
    for rule in (lot_needs_setup, lot_is_large_enough, lot_is_whole_packs, lot_is_as_firm):
        model.add_component(rule.__name__, pyo.Constraint(model.LOT_SLOTS, rule=rule))
    model.routes_add_up = pyo.Constraint(*cells, rule=routes_add_up)
    model.setup_needs_a_route = pyo.Constraint(*cells, rule=setup_needs_a_route)
    model.route_counts_as_setup = pyo.Constraint(*routes, rule=route_counts_as_setup)


def _index_routes(m: Model) -> None:
    m._routes_of, m._resources_of, m._users_of = defaultdict(list), defaultdict(list), defaultdict(list)
    for k, route in m.ROUTES:
        m._routes_of[k].append(route)
    for resource, k, route in m.ROUTE_USES:
        m._resources_of[k, route].append(resource)
        m._users_of[resource].append((k, route))


def variables_of(m: Model, lot: Lot) -> tuple[Any, Any]:
    """A lot's setup and its size."""
    return (m.route_setup[lot], m.route_production[lot]) if m.ROUTES else (m.setup[lot], m.production[lot])


def overtime_range(m: Model, *place: Any) -> tuple[float, float]:
    return 0, (m.resource_most_overtime if m.ROUTES else m.most_overtime)[place]


def cost_of_lots(m: Model) -> Any:
    def cost(lot: Lot) -> Any:
        (setup, size), cell = variables_of(m, lot), (lot[0], lot[-1])
        if not m.ROUTES:
            return m.setup_cost[cell] * setup + m.unit_cost[cell] * size
        return (
            given(m.route_setup_cost, lot, m.setup_cost[cell]) * setup
            + given(m.route_unit_cost, lot, m.unit_cost[cell]) * size
        )

    return sum(map(cost, m.LOT_SLOTS))


def cost_of_overtime(m: Model) -> Any:
    on_resources = sum(
        m.resource_overtime_cost[at] * m.resource_load_above_capacity[at] for at in m.resource_most_overtime
    )
    return on_resources + sum(m.overtime_cost[t] * m.load_above_capacity[t] for t in m.most_overtime)


def within_capacity(m: Model, t: int) -> Any:
    """(22)."""
    if m.ROUTES:
        return pyo.Constraint.Skip
    load = sum(m.setup_time[k, t] * m.setup[k, t] + m.unit_time[k, t] * m.production[k, t] for k in m.ITEMS)
    return load - (m.load_above_capacity[t] if t in m.most_overtime else 0) <= finite(m.capacity[t])


def within_resource_capacity(m: Model, resource: str, t: int) -> Any:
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
    """(28). M leaves the capacity out, so that a caller can change that or switch it off."""
    setup, size = variables_of(m, lot)
    return size <= m.largest_lot[lot] * setup


def lot_is_large_enough(m: Model, *lot: Any) -> Any:
    """`min_lot`."""
    setup, size = variables_of(m, lot)
    return size >= m.smallest_free_lot[lot] * setup if lot in m.smallest_free_lot else pyo.Constraint.Skip


def lot_is_whole_packs(m: Model, *lot: Any) -> Any:
    """`lot_multiple`."""
    if lot[0] not in m.item_pack or lot in m.firm_lot_size:
        return pyo.Constraint.Skip
    return variables_of(m, lot)[1] == m.item_pack[lot[0]] * m.packs_in_lot[lot]


def lot_is_as_firm(m: Model, *lot: Any) -> Any:
    """`firm_lots` and `frozen_periods`."""
    return variables_of(m, lot)[1] == m.firm_lot_size[lot] if lot in m.firm_lot_size else pyo.Constraint.Skip


def routes_add_up(m: Model, k: str, t: int) -> Any:
    total = sum(m.route_production[k, route, t] for route in m._routes_of[k])
    return m.production[k, t] == total if m.ROUTES else pyo.Constraint.Skip


def setup_needs_a_route(m: Model, k: str, t: int) -> Any:
    total = sum(m.route_setup[k, route, t] for route in m._routes_of[k])
    return m.setup[k, t] <= total if m.ROUTES else pyo.Constraint.Skip


def route_counts_as_setup(m: Model, k: str, route: str, t: int) -> Any:
    return m.route_setup[k, route, t] <= m.setup[k, t]
