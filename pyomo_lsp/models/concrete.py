"""Concrete models: building one for an instance, and moving plans in and out."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..problem.errors import InputError
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from .beta import beta_model
from .data import ProductionCap, pyomo_data
from .gamma import gamma_model
from .lots import variables_of
from .parameters import Model, given, segments_of

# While it builds, Pyomo pauses the garbage collector through a counter that all threads share.
_BUILDING = threading.Lock()


def _abstract_for(instance: Instance) -> Model:
    return {"beta": beta_model, "gamma": gamma_model}[shop_of(instance).measure.thesis_model]()


def build_model(
    instance: Instance,
    segments: int = 40,
    *,
    start: Plan | None = None,
    production_cap: ProductionCap = None,
) -> Model:
    """The piecewise model of an instance. A `start` plan is loaded, and is exactly feasible in it.

    `production_cap` raises the most that an item can make in all, as in `pyomo_data`.
    """
    data = pyomo_data(instance, segments, start=start, production_cap=production_cap)
    with _BUILDING:
        model = _abstract_for(instance).create_instance(data)
    if start is not None:
        load_plan(model, start)
    return model


def build_unless(stop: Callable[[], bool], instance: Instance, segments: int) -> Model | None:
    """Like `build_model`, but a component at a time, since `create_instance` cannot be stopped."""
    data = pyomo_data(instance, segments)[None]
    model = _abstract_for(instance)
    for component in list(model.component_objects()):
        if stop():
            return None
        component.construct(data.get(component.local_name))
    return model


def load_plan(model: Model, plan: Plan) -> None:
    """Give the model's free variables the values of a plan, as a start for a solver or the plugin."""
    for variable, value in values_of(model, plan):
        if not variable.fixed:
            variable.set_value(value, skip_validation=True)


def _slots(model: Model) -> Iterator[tuple[tuple[int, int, int], tuple[Any, ...]]]:
    """Each lot's place in a plan's arrays, and its index in the model."""
    for k, name in enumerate(model.ITEMS):
        for r, route in enumerate(zip(model._routes_of[name]) if model.ROUTES else [()]):
            yield from (((k, r, t - 1), (name, *route, t)) for t in model.PERIODS)


def _shape(model: Model) -> tuple[int, int, int]:
    return len(model.ITEMS), max([1, *map(len, model._routes_of.values())]), len(model.PERIODS)


def values_of(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    """Each of the model's own variables, with its value in a plan."""
    if plan.route_production.shape != _shape(model):
        raise InputError("the plan and the model differ in their numbers of items, routes or periods")
    for at, lot in _slots(model):
        size = float(plan.route_production[at])
        if model.ROUTES:
            yield from zip(variables_of(model, lot), (int(plan.route_setup[at]), size), strict=True)
        if lot in model.packs_in_lot:
            yield model.packs_in_lot[lot], round(size / model.item_pack[lot[0]])
    yield from _overtime(model, plan)
    for k, lots, setups in zip(model.ITEMS, plan.production.tolist(), plan.setup.tolist(), strict=True):
        arrived, lead = 0.0, int(given(model.item_lead_time, k))
        for t in sorted(model.PERIODS):
            yield from ((model.production[k, t], lots[t - 1]), (model.setup[k, t], setups[t - 1]))
            arrived += given(model.orders_arriving, (k, t)) + (lots[t - 1 - lead] if t > lead else 0)
            left = max(arrived - given(model.known_arrivals, (k, t)), 0)
            for segment in segments_of(model, k, t):
                is_last = segment[2] == model.segment_count[k, t]  # so that `supply` is right for any plan
                fill = (
                    left
                    if is_last and left > (1 + 1e-9) * model.width[segment]
                    else min(left, model.width[segment])
                )
                left -= fill
                yield model.fill[segment], fill
                if hasattr(model, "segment_used"):
                    yield model.segment_used[segment], int(fill > 0)


def _overtime(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    load: dict[Any, float] = defaultdict(float)
    for at, lot in _slots(model):
        setup, size = plan.route_setup[at], plan.route_production[at]
        if not model.ROUTES:
            load[lot[-1]] += model.setup_time[lot] * setup + model.unit_time[lot] * size
        for r in model._resources_of[lot[:2]] if model.ROUTES else ():
            load[r, lot[-1]] += (
                model.route_setup_time[r, *lot] * setup + model.route_unit_time[r, *lot] * size
            )
    for used, capacity in (
        (model.load_above_capacity, model.capacity),
        (model.resource_load_above_capacity, model.resource_capacity),
    ):
        yield from (
            (used[place], max(float(load[place] - pyo.value(capacity[place])), 0.0)) for place in used
        )


def plan_from_model(model: Model) -> Plan:
    """The lots and setups of a solved model, without the solver's rounding dust."""
    if any(variable.value is None for variable in model.production.values()):
        raise InputError("the model holds no solution; solve it first")
    setup, lots, largest = np.zeros((3, *_shape(model)))
    for at, lot in _slots(model):
        # A solver leaves a setup without a value if it appears nowhere, as in a free shutdown period.
        setup[at], lots[at] = (variable.value or 0 for variable in variables_of(model, lot))
        exact = given(model.firm_lot_size, lot, None)
        if exact is None and lot in model.packs_in_lot:
            exact = round(lots[at] / model.item_pack[lot[0]]) * model.item_pack[lot[0]]
        if exact is not None and abs(exact - lots[at]) <= 1e-6 * (exact or model.largest_lot[lot] or 1):
            lots[at] = exact
        else:
            largest[at] = model.largest_lot[lot]
    lots[lots <= np.where(setup > 0.5, 1e-11, 1e-8) * largest] = 0
    # Within its integrality tolerance a solver can make a real lot with almost no setup.
    return Plan.by_route(lots, (setup > 0.5) | (lots > 0))
