"""Concrete models: building one for an instance, and moving plans in and out."""

import threading
from collections.abc import Callable

import numpy as np
import pyomo.environ as pyo

from ..problem.errors import InputError
from ..problem.instance import Instance
from ..problem.plan import Plan
from .beta import beta_model
from .data import pyomo_data
from .gamma import gamma_model
from .shared import Model, segments_of

# While it builds, Pyomo pauses the garbage collector through a counter that all threads share.
_BUILDING = threading.Lock()


def _abstract_for(instance: Instance) -> Model:
    return beta_model() if instance._measure.counts_once else gamma_model()


def build_model(instance: Instance, segments: int = 40, *, start: Plan | None = None) -> Model:
    """The piecewise model of an instance. A `start` plan is loaded, and is exactly feasible in it."""
    with _BUILDING:
        model = _abstract_for(instance).create_instance(pyomo_data(instance, segments, start=start))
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
    if plan.production.shape != (len(model.ITEMS), len(model.PERIODS)):
        raise InputError("the plan and the model differ in their numbers of items or periods")
    values = []
    for k, lots, setups in zip(model.ITEMS, plan.production.tolist(), plan.setup.tolist(), strict=True):
        made = 0.0
        for t, lot, setup in zip(model.PERIODS, lots, setups, strict=True):
            values += [(model.production[k, t], lot), (model.setup[k, t], setup)]
            made += lot
            left = made
            for segment in segments_of(model, k, t):
                fill = min(left, model.width[segment])
                left -= fill
                values.append((model.fill[segment], fill))
                if hasattr(model, "segment_used"):
                    values.append((model.segment_used[segment], int(fill > 0)))
    for variable, value in values:
        if not variable.fixed:
            variable.set_value(value, skip_validation=True)


def plan_from_model(model: Model) -> Plan:
    """The lots and setups of a solved model, without the solver's rounding dust."""

    def table(component: Model) -> np.ndarray:
        rows = [[pyo.value(component[k, t], exception=False) for t in model.PERIODS] for k in model.ITEMS]
        return np.array(rows, float)

    if any(variable.value is None for variable in model.production.values()):
        raise InputError("the model holds no solution; solve it first")
    # A solver leaves a setup without a value if it appears nowhere, as in a free shutdown period.
    lots, setup = table(model.production), np.nan_to_num(table(model.setup)) > 0.5
    size = table(model.largest_lot).max(axis=1, keepdims=True)
    lots[lots <= np.where(setup, 1e-11, 1e-8) * size] = 0
    # Within its integrality tolerance a solver can make a real lot with almost no setup.
    return Plan(lots, setup | (lots > 0))
