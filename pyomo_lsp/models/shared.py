"""What the β and γ models share, in both formulations. Equation numbers are those of Sidhu (2024).

An item has either segments or cycles, so its sums over the other are 0.
"""

from math import inf
from typing import Any

import pyomo.environ as pyo

from .carry_over import declare_carry_over
from .cover import declare_cover
from .cycles import declare_cycles, level_in_cycles, shortage_in_cycles, stock_in_cycles
from .formulations import CYCLES
from .lots import cost_of_lots, cost_of_overtime, declare_lots, start_for, yield_of
from .materials import declare_material_rules, declare_materials, is_component, lowest_supply, supply_for_sale
from .own_parts import keeping_own_parts
from .parameters import Model, declare_data, filled, finite, given, most, optional, segments_of
from .stores import cost_of_overflow, declare_stores

_NO_LIMIT = 1e100  # times the least gap between a level and 1, this still outweighs any supply


def shared_model(name: str, measures: tuple[str, ...], formulation: str) -> Model:
    """Declare everything but the binaries that β needs because its shortage is not convex."""
    model = pyo.AbstractModel(name)
    declare_data(model, measures, formulation)
    declare_lots(model)
    declare_carry_over(model)
    cells = model.ITEMS, model.PERIODS
    model.fill = pyo.Var(model.SEGMENTS, domain=pyo.NonNegativeReals, bounds=fill_range, doc="w (31, 46)")
    if formulation == CYCLES:
        declare_cycles(model)
    declare_materials(model)

    model.supply = pyo.Expression(*cells, rule=supply)
    model.expected_stock = pyo.Expression(*cells, rule=expected_stock)
    model.expected_shortage = pyo.Expression(*cells, rule=expected_shortage)
    declare_stores(model)

    model.total_cost = pyo.Objective(rule=total_cost)
    model.lot_adds_to_supply = pyo.Constraint(*cells, rule=lot_adds_to_supply)
    model.aggregate_service = pyo.Constraint(rule=aggregate_service)
    model.group_service = pyo.Constraint(model.GROUPS, rule=group_service)
    model.item_service = pyo.Constraint(model.ITEMS, rule=item_service)
    model.demand_covered = pyo.Constraint(*cells, rule=demand_covered)
    declare_material_rules(model)
    declare_cover(model)
    return keeping_own_parts(model)


def fill_range(m: Model, k: str, t: int, segment: int) -> tuple[float, float]:
    """This is (31) and (46)."""
    return 0, m.width[k, t, segment]


def supply(m: Model, k: str, t: int) -> Any:
    """N is the opening stock, plus what has arrived so far, less what parents have taken."""
    if is_component(m, k):
        return supply_for_sale(m, k, t) + m.reserved[k, t]
    known = m.initial_inventory[k] + given(m.known_arrivals, (k, t))
    return known + filled(m, k, t) + level_in_cycles(m, k, t)


def expected_stock(m: Model, k: str, t: int) -> Any:
    """It comes from the segments or the cycles, plus what a component has reserved."""
    in_segments = m.base_stock[k, t] + sum(m.stock_slope[s] * m.fill[s] for s in segments_of(m, k, t))
    unsold = in_segments + stock_in_cycles(m, k, t)
    return unsold + m.reserved[k, t] if is_component(m, k) else unsold


def expected_shortage(m: Model, k: str, t: int) -> Any:
    """It is new backorders for β, and backlog for γ and δ."""
    in_segments = m.base_shortage[k, t] + sum(m.shortage_slope[s] * m.fill[s] for s in segments_of(m, k, t))
    return in_segments + shortage_in_cycles(m, k, t)


def total_cost(m: Model) -> Any:
    """This is (21) and (44). Backlog is stock less the excess of supply over mean demand."""
    stock = sum(
        (m.holding_cost[k, t] + m.backlog_cost[k, t]) * m.expected_stock[k, t]
        + m.backlog_cost[k, t] * (given(m.demand_so_far, (k, t)) - m.supply[k, t])
        for k in m.ITEMS
        for t in m.PERIODS
    )
    return cost_of_lots(m) + stock + cost_of_overtime(m) + cost_of_overflow(m)


def lot_adds_to_supply(m: Model, k: str, t: int) -> Any:
    """This is (25), with lead times, yields, open orders and what parents take."""
    start = start_for(m, k, t)
    if start is None and not is_component(m, k):
        return pyo.Constraint.Skip
    before = m.supply[k, t - 1] if t > 1 else m.initial_inventory[k]
    made = 0 if start is None else yield_of(m, k) * m.production[k, start]
    taken = m.taken[k, t] if is_component(m, k) else 0
    return m.supply[k, t] - before == made + given(m.orders_arriving, (k, t)) - taken


def aggregate_service(m: Model) -> Any:
    """This is (27) and (45)."""
    if _has_separate_scope(m):
        return pyo.Constraint.Skip
    return _service(m, *promise_of(m, "aggregate_service", None))


def group_service(m: Model, group: str) -> Any:
    """The same holds for the items of a group."""
    return _service(m, *promise_of(m, "group_service", group))


def item_service(m: Model, k: str) -> Any:
    """The same holds for one item, under separate scope or with `min_service`."""
    if k not in m.floor and not _has_separate_scope(m):
        return pyo.Constraint.Skip
    return _service(m, *promise_of(m, "item_service", k))


def promise_of(m: Model, family: str, index: Any) -> tuple[dict[str, float], Any]:
    """Give a service row's items, each with what a unit of it counts for there, and the row's level."""
    if family == "item_service":
        return {index: 1}, own_level(m, index)
    counts_for = {k: given(optional(m, "item_service_weight"), k, 1) for k in m.ITEMS}
    if family == "aggregate_service":
        return counts_for, m.target
    return {k: counts_for[k] for k, group in m.item_group.items() if group == index}, m.group_target[index]


def _has_separate_scope(m: Model) -> bool:
    return len(m.target_is_for_each_item) > 0


def own_level(m: Model, k: str) -> Any:
    """Give the service level that an item must reach alone; minus infinity if it has none."""
    if _has_separate_scope(m):
        return most(m.target, m.item_min_service[k]) if k in m.item_min_service else m.target
    return given(m.floor, k, -inf)


def demand_covered(m: Model, k: str, t: int) -> Any:
    """The supply for sale keeps `cover_demand`, `safety_stock` and `min_alpha`, and a level of 1."""
    wanted = given(m.least_supply, (k, t), -inf)
    if (k, t) in m.supply_for_no_shortage:
        # The target is mutable, so this part of the row must fall away once the level is below 1.
        eased = (1 - _highest_level(m, k)) * _NO_LIMIT
        always_there = lowest_supply(m, k) if is_component(m, k) else m.initial_inventory[k]
        wanted = most(m.supply_for_no_shortage[k, t] - eased, max(wanted, always_there))
    elif (k, t) not in m.least_supply:
        return pyo.Constraint.Skip
    for_sale = m.supply_for_sale if is_component(m, k) else m.supply
    return for_sale[k, t] >= wanted


def _highest_level(m: Model, k: str) -> Any:
    level = most(m.target, given(m.item_min_service, k))
    return most(level, m.group_target[m.item_group[k]]) if k in optional(m, "item_group") else level


def _service(m: Model, counts_for: dict[str, float], level: Any) -> Any:
    cells = [(k, t) for k in counts_for for t in m.PERIODS]
    if not (weight := sum(counts_for[k] * m.service_weight[k, t] for k, t in cells)):
        return pyo.Constraint.Skip
    return sum(counts_for[k] * m.expected_shortage[k, t] for k, t in cells) <= finite((1 - level) * weight)
