"""Concrete models: building one for an instance, and moving plans in and out."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ..problem.arguments import check_class, wrong_kind
from ..problem.arrays import Floats, least_to_the_end
from ..problem.errors import InputError, quoted
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from .beta import beta_model
from .carry_over import makers_on
from .cycle_values import cycle_values
from .cycles import is_in_cycles
from .data import ProductionCap, model_data
from .formulations import THESIS, formulation_named
from .gamma import gamma_model
from .lots import carry_of, start_for, variables_of, yield_of
from .materials import is_component, lines_taking, lowest_supply
from .parameters import Lot, Model, given, optional, segments_of
from .shared import expected_stock
from .stores import stored_in

# While it builds, Pyomo pauses the garbage collector through a counter that all threads share.
_BUILDING = threading.Lock()
_ABSTRACT_MODELS = {"beta": beta_model, "gamma": gamma_model}

_OVERFILL = 1e-9  # the share of its width by which rounding alone may overfill a segment
_NEARLY_EXACT = 1e-6  # the share by which a solver may miss a firm lot or a whole number of packs
# A lot that is no more than this share of its big-M is a solver's rounding.
_DUST_WITH_SETUP = 1e-11
_DUST_WITHOUT_SETUP = 1e-8

_Position = tuple[int, int, int]
"""A lot's item, route and period in a plan's arrays."""


def _abstract_for(shop: Shop, formulation: str) -> Model:
    return _ABSTRACT_MODELS[shop.measure.thesis_model](formulation)


def build_model(
    instance: Instance,
    segments: int = 40,
    *,
    start: Plan | None = None,
    production_cap: ProductionCap = None,
    formulation: str = THESIS,
) -> Model:
    """Build the piecewise model of an instance. A `start` plan is loaded, and is exactly feasible in it.

    `production_cap` raises the most that an item can make in all, as in `pyomo_data`. With
    `formulation="cycles"`, any solver finishes the model far sooner.
    """
    shop = shop_of(instance)
    formulation = formulation_named(formulation)
    data = model_data(shop, segments, formulation, start=start, production_cap=production_cap)
    with _BUILDING:
        model = _abstract_for(shop, formulation).create_instance({None: data})
    if start is not None:
        load_plan(model, start)
    return model


def build_unless(
    stop: Callable[[], bool], instance: Instance, segments: int, formulation: str
) -> Model | None:
    """Build like `build_model`, but a component at a time, since `create_instance` cannot be stopped."""
    shop = shop_of(instance)
    data = model_data(shop, segments, formulation)
    model = _abstract_for(shop, formulation)
    for component in list(model.component_objects()):
        if stop():
            return None
        component.construct(data.get(component.local_name))
    return model


def load_plan(model: Model, plan: Plan) -> None:
    """Give the model's free variables the values of a plan, as a start for a solver or the plugin."""
    _check_model(model)
    check_class("plan", plan, Plan)
    for variable, value in values_of(model, plan):
        if not variable.fixed:
            variable.set_value(value, skip_validation=True)


def _check_model(model: Model) -> None:
    if not hasattr(model, "_routes_of") or not model.production.is_constructed():
        fix = "use build_model, or create_instance with pyomo_data"
        raise wrong_kind("model", model, "a concrete lot-sizing model", fix)


def _slots(model: Model) -> Iterator[tuple[_Position, Lot]]:
    """Give each lot's position in a plan's arrays, and its index in the model."""
    for item, name in enumerate(model.ITEMS):
        makers = [(name, route) for route in model._routes_of[name]] if model.ROUTES else [(name,)]
        for route, maker in enumerate(makers):
            for t in model.PERIODS:
                yield (item, route, t - 1), (*maker, t)


def _shape(model: Model) -> tuple[int, int, int]:
    most_routes = max([1, *map(len, model._routes_of.values())])
    return len(model.ITEMS), most_routes, len(model.PERIODS)


def values_of(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    """Give each of the model's own variables, with its value in a plan."""
    if plan.route_production.shape != _shape(model):
        raise InputError("the plan and the model differ in their numbers of items, routes or periods")
    yield from _route_and_pack_values(model, plan)
    yield from _overtime_values(model, plan)
    yield from _carry_values(model, plan)
    by_item = list(_item_values(model, plan))
    yield from by_item
    yield from _overflow_values(model, by_item)


def _item_values(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    all_lots = plan.production.tolist()
    setups = plan.setup.tolist()
    lots_of = {lot[:-1]: plan.route_production[item, route] for (item, route, _), lot in _slots(model)}
    is_ready = np.any((plan.route_setup > 0) | (plan.route_carried > 0) | (plan.route_production > 0), axis=1)
    for item, k in enumerate(model.ITEMS):
        lots = all_lots[item]
        arrived = _arrived(model, k, lots)
        if is_component(model, k):
            taken = np.sum([quantity * lots_of[maker] for maker, quantity in lines_taking(model, k)], axis=0)
            yield from _component_values(model, k, model.initial_inventory[k] + arrived - taken.cumsum())
        elif is_in_cycles(model, k):
            yield from cycle_values(model, k, is_ready[item].tolist(), _from_free_lots(model, k, arrived))
        else:
            for t, level in enumerate(_from_free_lots(model, k, arrived), start=1):
                yield from _segment_values(model, k, t, level)
        for t in model.PERIODS:
            yield model.production[k, t], lots[t - 1]
            yield model.setup[k, t], setups[item][t - 1]


def _from_free_lots(model: Model, k: str, arrived: Floats) -> list[float]:
    known = [given(model.known_arrivals, (k, t)) for t in sorted(model.PERIODS)]
    return (arrived - known).clip(0).tolist()


def _arrived(model: Model, k: str, lots: list[float]) -> Floats:
    """By period: the open orders and the yield of the lots so far."""
    arriving = []
    for t in sorted(model.PERIODS):
        start = start_for(model, k, t)
        made = 0.0 if start is None else yield_of(model, k) * lots[start - 1]
        arriving.append(given(model.orders_arriving, (k, t)) + made)
    return np.cumsum(arriving)


def _component_values(model: Model, k: str, net_supply: Floats) -> Iterator[tuple[Any, float]]:
    """All that no later lot needs is for sale, if there is anyone to buy it."""
    above_lowest = net_supply - lowest_supply(model, k)
    for t, unneeded in enumerate(least_to_the_end(above_lowest).clip(0).tolist(), start=1):
        for_sale = unneeded if model.segment_count[k, t] else 0.0
        yield from _segment_values(model, k, t, for_sale)
        yield model.reserved[k, t], float(above_lowest[t - 1] - for_sale)


def _route_and_pack_values(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    for position, lot in _slots(model):
        size = float(plan.route_production[position])
        if model.ROUTES:
            yield model.route_setup[lot], int(plan.route_setup[position])
            yield model.route_production[lot], size
        if lot in model.packs_in_lot:
            yield model.packs_in_lot[lot], round(size / model.item_pack[lot[0]])
        if lot in optional(model, "OPTIONAL_LOTS"):
            yield model.lot_is_made[lot], int(size > 0)


def _carry_values(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    """A carry is left out where the plan also pays for a setup, which makes it needless."""
    slots = optional(model, "CARRY_SLOTS")
    carried = (plan.route_carried > 0) & (plan.route_setup == 0)
    is_carried = {lot: int(carried[position]) for position, lot in _slots(model)} if carried.any() else {}
    for lot, value in is_carried.items():
        if value and lot not in slots:
            raise InputError(f"the plan carries a setup of {quoted(lot[0])} on no machine with carry_over")
    if not slots:
        return
    through = {}
    for lot in slots:
        *maker, t = lot
        through[lot] = is_carried.get(lot, 0) * is_carried.get((*maker, t + 1), 0)
        yield carry_of(model, lot), is_carried.get(lot, 0)
        yield model.carried_through[lot], through[lot]
    for (machine, t), variable in model.machine_runs_through.items():
        yield variable, sum(through[*maker, t] for maker in makers_on(model, machine))
    for k, by_period in zip(model.ITEMS, carried.any(axis=1).tolist(), strict=True):
        if model.ROUTES and k in model.CARRY_ITEMS:
            yield from ((model.carried[k, t], int(by_period[t - 1])) for t in model.PERIODS)


def _overflow_values(model: Model, by_item: list[tuple[Any, float]]) -> Iterator[tuple[Any, float]]:
    """It is that of the chords, so that the stores' rows hold."""
    places = optional(model, "OVERFLOW_SLOTS")
    value = {id(variable): own for variable, own in by_item} if places else {}

    def stock(k: str, t: int) -> float:
        linear = generate_standard_repn(expected_stock(model, k, t), quadratic=False)
        terms = zip(linear.linear_coefs, linear.linear_vars, strict=True)
        return linear.constant + sum(factor * value[id(variable)] for factor, variable in terms)

    for store, t in places:
        space = sum(model.item_space[store, k] * stock(k, t) for k in stored_in(model, store))
        yield model.overflow[store, t], max(space - pyo.value(model.store_capacity[store, t]), 0.0)


def _segment_values(model: Model, k: str, t: int, left: float) -> Iterator[tuple[Any, float]]:
    """Fill the segments in order. The last takes all that is left, so that `supply` is right for any plan."""
    segments = segments_of(model, k, t)
    for segment in segments:
        width = model.width[segment]
        overflows = segment == segments[-1] and left > (1 + _OVERFILL) * width
        fill = left if overflows else min(left, width)
        left -= fill
        yield model.fill[segment], fill
        if hasattr(model, "segment_used"):
            yield model.segment_used[segment], int(fill > 0)


def _overtime_values(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    load = _loads(model, plan)
    for overtime, capacity in (
        (model.load_above_capacity, model.capacity),
        (model.resource_load_above_capacity, model.resource_capacity),
    ):
        for place in overtime:
            yield overtime[place], max(float(load[place] - pyo.value(capacity[place])), 0.0)


def _loads(model: Model, plan: Plan) -> dict[Any, float]:
    """Add up the load by period, or by resource and period."""
    load: dict[Any, float] = defaultdict(float)
    for position, lot in _slots(model):
        setup = plan.route_setup[position]
        size = plan.route_production[position]
        *maker, t = lot
        if not model.ROUTES:
            load[t] += model.setup_time[lot] * setup + model.unit_time[lot] * size
            continue
        for resource in model._resources_of[tuple(maker)]:
            use = (resource, *lot)
            load[resource, t] += model.route_setup_time[use] * setup + model.route_unit_time[use] * size
    return load


def plan_from_model(model: Model) -> Plan:
    """Read the lots, setups and carries of a solved model, without the solver's rounding dust."""
    _check_model(model)
    return plan_from_values(model, lambda variable: variable.value)


def plan_from_values(model: Model, value_of: Callable[[Any], float | None]) -> Plan:
    """Do the same for a solution that is not loaded, in which `value_of` gives each variable's value."""
    if any(value_of(variable) is None for variable in model.production.values()):
        raise InputError("the model holds no solution; solve it first")
    lots = np.zeros(_shape(model))
    setups = np.zeros(_shape(model), bool)
    carried = np.zeros(_shape(model), bool)

    def is_on(binary: Any) -> bool:
        # A solver leaves a setup without a value if it appears nowhere, as in a free shutdown period.
        return (value_of(binary) or 0) > 0.5

    for position, lot in _slots(model):
        setup, size = variables_of(model, lot)
        setups[position] = is_on(setup)
        carried[position] = lot in optional(model, "CARRY_SLOTS") and is_on(carry_of(model, lot))
        may_run = bool(setups[position] or carried[position])
        if lot in optional(model, "OPTIONAL_LOTS"):
            may_run = is_on(model.lot_is_made[lot])
        lots[position] = _clean_size(model, lot, value_of(size) or 0, may_run)
    # Within its integrality tolerance a solver can make a real lot with almost no setup.
    return Plan.by_route(lots, setups | ((lots > 0) & ~carried), carried)


def _clean_size(model: Model, lot: Lot, size: float, is_set_up: bool) -> float:
    largest = model.largest_lot[lot]
    exact = given(model.firm_lot_size, lot, None)
    if exact is None and lot in model.packs_in_lot:
        pack = model.item_pack[lot[0]]
        exact = round(size / pack) * pack
    if exact is not None and abs(exact - size) <= _NEARLY_EXACT * (exact or largest or 1):
        return exact
    dust = _DUST_WITH_SETUP if is_set_up else _DUST_WITHOUT_SETUP
    return 0.0 if size <= dust * largest else size
