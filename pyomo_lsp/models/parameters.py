"""The models' sets and parameters. Symbols are those of Sidhu (2024)."""

from math import inf
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import NPV_MaxExpression, NPV_MinExpression

from ..problem.tolerance import UNLIMITED

Model = Any
Lot = tuple[Any, ...]
"""(item, period), or (item, route, period) where there are routes."""


def declare_data(model: Model, measures: tuple[str, ...]) -> None:
    model.measure = pyo.Param(within=measures, doc="guards against data made for the other model")
    model.source_instance = pyo.Param(within=pyo.Any, default=None, doc="what the data was made from")
    model.chord_checksum = pyo.Param(within=pyo.Any, default=None, doc="shows whether the chords were edited")
    model.ITEMS = pyo.Set(dimen=1, doc="K")
    model.PERIODS = pyo.Set(dimen=1, doc="T")
    model.SEGMENTS = pyo.Set(dimen=3, doc="(item, period, l)")
    model.RESOURCES = pyo.Set(dimen=1, initialize=[], doc="empty with one machine")
    model.ROUTES = pyo.Set(dimen=2, initialize=[], doc="(item, route)")
    model.ROUTE_USES = pyo.Set(dimen=3, initialize=[], doc="(resource, item, route)")
    model.LOT_SLOTS = pyo.Set(initialize=_lots, doc="where a lot can start")
    items, periods, segments, lots = (model.ITEMS,), (model.PERIODS,), (model.SEGMENTS,), (model.LOT_SLOTS,)
    cells, routes = (*items, *periods), (model.ROUTES, *periods)
    resources, uses = (model.RESOURCES, *periods), (model.ROUTE_USES, *periods)
    for name, index, default, meaning in (
        ("target", (), -inf, "β, γ or δ; minus infinity if there is none"),
        ("capacity", periods, inf, "cap"),
        ("resource_capacity", resources, inf, "cap of each resource"),
        ("holding_cost", cells, 0, "hc"),
        ("setup_cost", cells, 0, "sc"),
        ("unit_cost", cells, 0, "of a unit made"),
        ("backlog_cost", cells, 0, "of a unit of backlog"),
        ("overtime_cost", periods, 0, "of a unit of load above capacity"),
        ("resource_overtime_cost", resources, 0, "the same on each resource"),
        ("route_setup_cost", routes, None, "absent where the item's holds"),
        ("route_unit_cost", routes, None, "absent where the item's holds"),
    ):
        start = {} if default is None else {"default": default}
        model.add_component(name, pyo.Param(*index, within=pyo.Any, mutable=True, doc=meaning, **start))
    for name, index, meaning in (
        ("target_is_for_each_item", (), "1 with separate scope"),
        ("initial_inventory", items, "u⁰"),
        ("floor", items, "the item's own level; absent where it has none"),
        ("item_min_service", items, "its part that does not come from the target"),
        ("item_lead_time", items, "absent where 0"),
        ("item_pack", items, "lot_multiple; absent where lots are continuous"),
        ("setup_time", cells, "st"),
        ("unit_time", cells, "pt"),
        ("route_setup_time", uses, "st on a resource"),
        ("route_unit_time", uses, "pt on a resource"),
        ("most_overtime", periods, "absent where 0"),
        ("resource_most_overtime", resources, "absent where 0"),
        ("largest_lot", lots, "M"),
        ("smallest_free_lot", lots, "min_lot; absent where 0"),
        ("firm_lot_size", lots, "absent where the lot is free"),
        ("orders_arriving", cells, "receipts; absent where 0"),
        ("known_arrivals", cells, "receipts and firm lots so far; absent where 0"),
        ("demand_so_far", cells, "the mean of cumulative demand"),
        ("service_weight", cells, "E[D], or its running total for δ"),
        ("least_supply", cells, "from cover_demand, safety_stock or min_alpha; absent elsewhere"),
        ("supply_for_no_shortage", cells, "where a level of 1 is asked for"),
        ("segment_count", cells, "L"),
        ("base_stock", cells, "Δ⁰_I"),
        ("base_shortage", cells, "Δ⁰_BO or Δ⁰_BL"),
        ("width", segments, "uˡ − uˡ⁻¹"),
        ("stock_slope", segments, "Δˡ_I"),
        ("shortage_slope", segments, "Δˡ_BO or Δˡ_BL"),
    ):
        model.add_component(name, pyo.Param(*index, within=pyo.Reals, doc=meaning))


def _lots(m: Model) -> list[Lot]:
    return [(*way, t) for way in (m.ROUTES or [(k,) for k in m.ITEMS]) for t in m.PERIODS]


def given(param: Any, index: Any, otherwise: Any = 0) -> Any:
    """A parameter's entry, which may be absent."""
    return param[index] if index in param else otherwise  # noqa: SIM401


def segments_of(m: Model, k: str, t: int) -> list[tuple[str, int, int]]:
    return [(k, t, number + 1) for number in range(m.segment_count[k, t])]


def finite(limit: Any) -> Any:
    """A row's end that may be infinite. Some solvers' interfaces refuse a row that has no finite end."""
    return NPV_MinExpression((limit, UNLIMITED))


def most(a: Any, b: Any) -> Any:
    """The larger of two terms in mutable parameters, worked out whenever the model is read."""
    return NPV_MaxExpression((a, b))
