"""What the β and γ models share. Equation numbers are those of Sidhu (2024)."""

from typing import Any

import pyomo.environ as pyo

Model = Any


def shared_model(name: str, measures: tuple[str, ...]) -> Model:
    """Everything but the limits on the segments' fills."""
    model = pyo.AbstractModel(name)
    _declare_data(model, measures)
    cells = model.ITEMS, model.PERIODS

    model.setup = pyo.Var(*cells, domain=pyo.Binary, doc="y (29)")
    model.production = pyo.Var(*cells, domain=pyo.NonNegativeReals, doc="q (30); with (25) it gives (26)")
    model.fill = pyo.Var(model.SEGMENTS, domain=pyo.NonNegativeReals, bounds=fill_range, doc="w (31, 46)")

    model.supply = pyo.Expression(*cells, rule=supply)
    model.expected_stock = pyo.Expression(*cells, rule=expected_stock)
    model.expected_shortage = pyo.Expression(*cells, rule=expected_shortage)

    model.total_cost = pyo.Objective(rule=total_cost)
    model.within_capacity = pyo.Constraint(model.PERIODS, rule=within_capacity)
    model.lot_adds_to_supply = pyo.Constraint(*cells, rule=lot_adds_to_supply)
    model.lot_needs_setup = pyo.Constraint(*cells, rule=lot_needs_setup)
    model.aggregate_service = pyo.Constraint(rule=aggregate_service)
    model.item_service = pyo.Constraint(model.ITEMS, rule=item_service)
    model.demand_covered = pyo.Constraint(*cells, rule=demand_covered)
    return model


def _declare_data(model: Model, measures: tuple[str, ...]) -> None:
    model.measure = pyo.Param(within=measures, doc="guards against data made for the other model")
    model.ITEMS = pyo.Set(dimen=1, doc="K")
    model.PERIODS = pyo.Set(dimen=1, doc="T")
    model.SEGMENTS = pyo.Set(dimen=3, doc="(item, period, l)")
    cells = model.ITEMS, model.PERIODS
    for name, index, meaning in (
        ("target", (), "β, γ or δ; absent without an aggregate target"),
        ("capacity", (model.PERIODS,), "cap; absent where unlimited"),
        ("initial_inventory", (model.ITEMS,), "u⁰"),
        ("floor", (model.ITEMS,), "the item's own level; absent where it has none"),
        ("holding_cost", cells, "hc"),
        ("setup_cost", cells, "sc"),
        ("setup_time", cells, "st"),
        ("unit_time", cells, "pt"),
        ("largest_lot", cells, "M"),
        ("service_weight", cells, "E[D], or its running total for δ"),
        ("least_supply", cells, "from cover_demand or a level of 1; absent elsewhere"),
        ("segment_count", cells, "L"),
        ("base_stock", cells, "Δ⁰_I"),
        ("base_shortage", cells, "Δ⁰_BO or Δ⁰_BL"),
        ("width", (model.SEGMENTS,), "uˡ − uˡ⁻¹"),
        ("stock_slope", (model.SEGMENTS,), "Δˡ_I"),
        ("shortage_slope", (model.SEGMENTS,), "Δˡ_BO or Δˡ_BL"),
    ):
        model.add_component(name, pyo.Param(*index, within=pyo.Reals, doc=meaning))


def segments_of(m: Model, k: str, t: int) -> list[tuple[str, int, int]]:
    return [(k, t, number + 1) for number in range(m.segment_count[k, t])]


def fill_range(m: Model, k: str, t: int, segment: int) -> tuple[float, float]:
    """(31) and (46)."""
    return 0, m.width[k, t, segment]


def supply(m: Model, k: str, t: int) -> Any:
    """Q: opening stock plus production so far."""
    return m.initial_inventory[k] + sum(m.fill[s] for s in segments_of(m, k, t))


def expected_stock(m: Model, k: str, t: int) -> Any:
    return m.base_stock[k, t] + sum(m.stock_slope[s] * m.fill[s] for s in segments_of(m, k, t))


def expected_shortage(m: Model, k: str, t: int) -> Any:
    """New backorders for β, backlog for γ and δ."""
    return m.base_shortage[k, t] + sum(m.shortage_slope[s] * m.fill[s] for s in segments_of(m, k, t))


def total_cost(m: Model) -> Any:
    """(21) and (44)."""
    return sum(
        m.setup_cost[k, t] * m.setup[k, t] + m.holding_cost[k, t] * m.expected_stock[k, t]
        for k in m.ITEMS
        for t in m.PERIODS
    )


def within_capacity(m: Model, t: int) -> Any:
    """(22)."""
    if t not in m.capacity:
        return pyo.Constraint.Skip
    load = sum(m.setup_time[k, t] * m.setup[k, t] + m.unit_time[k, t] * m.production[k, t] for k in m.ITEMS)
    return load <= m.capacity[t]


def lot_adds_to_supply(m: Model, k: str, t: int) -> Any:
    """(25)."""
    before = m.supply[k, t - 1] if t > 1 else m.initial_inventory[k]
    return m.supply[k, t] - before == m.production[k, t]


def lot_needs_setup(m: Model, k: str, t: int) -> Any:
    """(28)."""
    return m.production[k, t] <= m.largest_lot[k, t] * m.setup[k, t]


def aggregate_service(m: Model) -> Any:
    """(27) and (45)."""
    return _service(m, list(m.ITEMS), pyo.value(m.target)) if len(m.target) else pyo.Constraint.Skip


def item_service(m: Model, k: str) -> Any:
    """The same for one item: separate scope and `min_service`."""
    return _service(m, [k], m.floor[k]) if k in m.floor else pyo.Constraint.Skip


def demand_covered(m: Model, k: str, t: int) -> Any:
    """`cover_demand`, and levels of 1."""
    return m.supply[k, t] >= m.least_supply[k, t] if (k, t) in m.least_supply else pyo.Constraint.Skip


def _service(m: Model, items: list[str], level: float) -> Any:
    cells = [(k, t) for k in items for t in m.PERIODS]
    allowed = (1 - level) * sum(m.service_weight[cell] for cell in cells)
    return sum(m.expected_shortage[cell] for cell in cells) <= allowed
