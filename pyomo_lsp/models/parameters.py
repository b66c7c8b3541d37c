"""The models' sets and parameters. Symbols are those of Sidhu (2024).

Throughout the models, `m` is a model, `k` an item's name and `t` a period, counted from 1.
"""

from math import inf, isnan
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import NPV_MaxExpression, NPV_MinExpression

from ..problem.declaration import Keys, parameters_of
from ..problem.errors import InputError
from ..problem.fields import ITEM_KEYS, MACHINE_KEYS, OVERRIDE_KEYS, USE_KEYS
from ..problem.tolerance import UNLIMITED
from .formulations import THESIS

Model = Any
Lot = tuple[Any, ...]
"""(item, period), or (item, route, period) where there are routes."""


def declare_data(model: Model, measures: tuple[str, ...], formulation: str) -> None:
    """Add the sets and parameters that `pyomo_data` fills, and refuse data made for another model."""
    model.measure = pyo.Param(within=measures, doc="guards against data made for the other model")
    model._formulation = formulation
    model.made_for_formulation = pyo.Param(within=pyo.Any, default=THESIS, doc="that of the data")
    model.check_formulation = pyo.BuildAction(rule=_check_formulation)
    model.source_instance = pyo.Param(within=pyo.Any, default=None, doc="what the data was made from")
    model.chord_checksum = pyo.Param(within=pyo.Any, default=None, doc="shows whether the chords were edited")
    _declare_sets(model)
    _declare_keys(model, ITEM_KEYS, "", model.ITEMS)
    _declare_keys(model, MACHINE_KEYS, "")
    _declare_keys(model, MACHINE_KEYS, "resource_", model.RESOURCES)
    _declare_keys(model, OVERRIDE_KEYS, "route_", model.ROUTES)
    _declare_keys(model, USE_KEYS, "route_", model.ROUTE_USES)
    _declare_promises(model)
    _declare_lot_sizes(model)
    _declare_bill(model)
    _declare_carry_over(model)
    _declare_stores(model)
    _declare_chords(model)


def _check_formulation(m: Model) -> None:
    """Pyomo passes over data that a model has no component for, so a mismatch would go unseen."""
    if m.made_for_formulation.value != m._formulation:
        raise InputError(
            f'the model has formulation="{m._formulation}", but its data was made for '
            f'"{m.made_for_formulation.value}"; give pyomo_data the same formulation'
        )


def _declare_sets(model: Model) -> None:
    model.ITEMS = pyo.Set(dimen=1, doc="K")
    model.PERIODS = pyo.Set(dimen=1, doc="T")
    model.SEGMENTS = pyo.Set(dimen=3, doc="(item, period, l)")
    model.RESOURCES = pyo.Set(dimen=1, initialize=[], doc="empty with one machine")
    model.ROUTES = pyo.Set(dimen=2, initialize=[], doc="(item, route)")
    model.ROUTE_USES = pyo.Set(dimen=3, initialize=[], doc="(resource, item, route)")
    model.LOT_SLOTS = pyo.Set(initialize=_lots, doc="where a lot can start")


def _lots(m: Model) -> list[Lot]:
    makers = m.ROUTES or [(k,) for k in m.ITEMS]
    return [(*maker, t) for maker in makers for t in m.PERIODS]


def _declare_keys(model: Model, keys: Keys, prefix: str, *owners: Any) -> None:
    """`owners` is the set of those who have the keys; the one machine has none."""
    for name, key, parameter in parameters_of(keys, prefix):
        index = (*owners, model.PERIODS) if key.kind.is_by_period else owners
        if key.absent is None:
            doc = f"{parameter.doc}; absent where the item's holds"
        elif parameter.is_sparse:
            doc = f"{parameter.doc}; absent where {key.absent:g}"
        else:
            doc = parameter.doc
        if not parameter.is_mutable:
            component = _fixed(*index, doc=doc)
        elif key.absent is None:
            component = _mutable(*index, doc=doc)
        else:
            component = _mutable(*index, doc=doc, default=0 if isnan(key.absent) else key.absent)
        model.add_component(name, component)


def _declare_promises(model: Model) -> None:
    cells = model.ITEMS, model.PERIODS
    model.target = _mutable(default=-inf, doc="β, γ or δ; minus infinity if there is none")
    model.target_is_for_each_item = _fixed(doc="1 with separate scope")
    model.GROUPS = pyo.Set(dimen=1, initialize=[], doc="those that have a target")
    model.group_target = _mutable(model.GROUPS, doc="the level that its items must reach together")
    model.item_group = pyo.Param(model.ITEMS, within=pyo.Any, doc="absent where it is in none of the GROUPS")
    model.floor = _fixed(model.ITEMS, doc="the item's own level; absent where it has none")
    model.demand_so_far = _fixed(*cells, doc="the mean of cumulative demand")
    model.service_weight = _fixed(*cells, doc="E[D], or its running total for δ")
    model.least_supply = _fixed(*cells, doc="from cover_demand, safety_stock or min_alpha; absent elsewhere")
    model.supply_for_no_shortage = _fixed(*cells, doc="where a level of 1 is asked for")


def _declare_lot_sizes(model: Model) -> None:
    model.largest_lot = _fixed(model.LOT_SLOTS, doc="M")
    model.smallest_free_lot = _fixed(model.LOT_SLOTS, doc="min_lot; absent where 0")
    model.firm_lot_size = _fixed(model.LOT_SLOTS, doc="absent where the lot is free")
    model.known_arrivals = _fixed(
        model.ITEMS, model.PERIODS, doc="receipts and firm lots so far; absent where 0"
    )
    model.COVER_SLOTS = pyo.Set(initialize=[], doc="the free lots that max_cover limits")
    model.most_above_cover = _fixed(model.COVER_SLOTS, doc="by how much supply can pass it without the lot")
    model.OPTIONAL_LOTS = pyo.Set(initialize=[], doc="where a rule binds a lot, but not a setup without one")


def _declare_bill(model: Model) -> None:
    model.COMPONENTS = pyo.Set(dimen=1, initialize=[], doc="the items that lots take, each after its parents")
    model.SPARE_PARTS = pyo.Set(dimen=1, initialize=[], doc="the components that are sold as well")
    model.BILL = pyo.Set(dimen=None, initialize=[], doc="(parent, component), or (parent, route, component)")
    model.component_quantity = _fixed(model.BILL, doc="what a unit started takes")
    model.least_net_supply = _fixed(
        model.COMPONENTS, model.PERIODS, doc="from a component's safety_stock; absent elsewhere"
    )


def _declare_carry_over(model: Model) -> None:
    model.CARRY_MACHINES = pyo.Set(dimen=1, initialize=[], doc="those with carry_over that something uses")
    model.CARRY_USES = pyo.Set(initialize=[], doc="(machine, item), or (machine, item, route)")
    model.CARRY_ITEMS = pyo.Set(dimen=1, initialize=[], doc="the items that use one")
    model.CARRY_SLOTS = pyo.Set(initialize=[], doc="the lots that use one")
    model.INITIAL_SETUPS = pyo.Set(initialize=[], doc="the lots that can be carried into the first period")


def _declare_stores(model: Model) -> None:
    model.STORES = pyo.Set(dimen=1, initialize=[])
    model.STORE_USES = pyo.Set(dimen=2, initialize=[], doc="(store, item)")
    model.OVERFLOW_SLOTS = pyo.Set(dimen=2, initialize=[], doc="(store, period), where overflow has a price")
    model.item_space = _fixed(model.STORE_USES, doc="what a unit of expected stock takes")
    model.store_capacity = _mutable(model.STORES, model.PERIODS, doc="its room")
    model.overflow_cost = _mutable(model.OVERFLOW_SLOTS, doc="of a unit of space above that")


def _declare_chords(model: Model) -> None:
    cells = model.ITEMS, model.PERIODS
    model.segment_count = _fixed(*cells, doc="L")
    model.base_stock = _fixed(*cells, doc="Δ⁰_I")
    model.base_shortage = _fixed(*cells, doc="Δ⁰_BO or Δ⁰_BL")
    model.width = _fixed(model.SEGMENTS, doc="uˡ − uˡ⁻¹")
    model.stock_slope = _fixed(model.SEGMENTS, doc="Δˡ_I")
    model.shortage_slope = _fixed(model.SEGMENTS, doc="Δˡ_BO or Δˡ_BL")


def _fixed(*index: Any, doc: str) -> Any:
    return pyo.Param(*index, within=pyo.Reals, doc=doc)


def _mutable(*index: Any, **options: Any) -> Any:
    return pyo.Param(*index, within=pyo.Any, mutable=True, **options)


def given(param: Any, index: Any, otherwise: Any = 0) -> Any:
    """Look up a parameter's entry, which may be absent."""
    return param[index] if index in param else otherwise  # noqa: SIM401


def optional(m: Model, name: str) -> Any:
    """Look up a set or a parameter that a model pickled by an earlier release lacks. It is empty there."""
    return getattr(m, name, {})


def segments_of(m: Model, k: str, t: int) -> list[tuple[str, int, int]]:
    """List the indices of an item's segments in a period, in the order in which they fill."""
    return [(k, t, number + 1) for number in range(m.segment_count[k, t])]


def filled(m: Model, k: str, t: int) -> Any:
    """Sum the supply in an item's segments in a period."""
    return sum(m.fill[segment] for segment in segments_of(m, k, t))


def finite(limit: Any) -> Any:
    """Cap a row's end that may be infinite. Some solvers' interfaces refuse a row that has no finite end."""
    return NPV_MinExpression((limit, UNLIMITED))


def most(a: Any, b: Any) -> Any:
    """Take the larger of two expressions in mutable parameters, anew whenever the model is read."""
    return NPV_MaxExpression((a, b))
