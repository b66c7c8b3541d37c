"""Turn an instance into data for the abstract models."""

from collections import defaultdict
from numbers import Integral
from typing import Any

import numpy as np

from ..problem.errors import InputError, quoted
from ..problem.evaluation import supply_of
from ..problem.instance import Instance
from ..problem.limits import MAX_MODEL_SEGMENTS
from ..problem.plan import Plan
from .breakpoints import breakpoints, highest_supply, largest_lots

PyomoData = dict[None, dict[str, Any]]


def check_model_size(instance: Instance, segments: int) -> None:
    if isinstance(segments, bool) or not isinstance(segments, Integral) or segments < 2:
        raise InputError(f"segments must be a whole number, 2 or more, not {quoted(segments)}")
    uncertain = int((instance._demand.std[:, 1:] > 0).sum())
    size = uncertain * segments + 3 * (instance.demand_mean.size - uncertain)
    if size > MAX_MODEL_SEGMENTS:
        raise InputError(
            f"the piecewise model would have {size:,} segments, more than the limit of "
            f"{MAX_MODEL_SEGMENTS:,}; use --method decomposition, or fewer --segments"
        )


def pyomo_data(instance: Instance, segments: int = 40, *, start: Plan | None = None) -> PyomoData:
    """Data for `beta_model().create_instance`, or for `gamma_model()` if the measure is γ or δ.

    The supply levels of a `start` plan become extra breakpoints, so the model is exact for that plan.
    """
    check_model_size(instance, segments)
    names, periods = instance.item_names, range(1, len(instance.periods) + 1)
    cells = [(name, t) for name in names for t in periods]
    tables = {
        "holding_cost": instance.holding_cost,
        "setup_cost": instance.setup_cost,
        "setup_time": instance.setup_time,
        "unit_time": instance.unit_time,
        "largest_lot": largest_lots(instance),
        "service_weight": instance._measure.weight(instance.demand_mean),
    }
    data: dict[str, Any] = {
        "ITEMS": {None: list(names)},
        "PERIODS": {None: list(periods)},
        "measure": {None: instance.service.measure},
        "target": {None: instance.service.target} if instance._has_aggregate_target else {},
        "capacity": _finite(periods, instance.capacity),
        "initial_inventory": _finite(names, instance.initial_inventory),
        "floor": _finite(names, instance._floor),
        "least_supply": _finite(cells, instance._least_supply),
        **{key: _finite(cells, table) for key, table in tables.items()},
        **_segment_data(instance, segments, start),
    }
    return {None: data}


def _finite(keys: Any, values: np.ndarray) -> dict[Any, float]:
    pairs = zip(keys, values.ravel().tolist(), strict=True)
    return {key: value for key, value in pairs if abs(value) < np.inf}


def _segment_data(instance: Instance, segments: int, start: Plan | None) -> dict[str, Any]:
    data: dict[str, Any] = defaultdict(dict)
    measure, highest = instance._measure, highest_supply(instance)
    planned = None if start is None else supply_of(instance, start)
    for k, t in np.ndindex(highest.shape):
        demand, earlier = instance._demand[k, t + 1], instance._demand[k, t]
        lowest, top = float(instance.initial_inventory[k]), float(highest[k, t])
        points = breakpoints(lowest, top, [demand, earlier][: 1 + measure.counts_once], segments)
        if planned is not None and not np.isclose(points, planned[k, t], rtol=1e-11, atol=0).any():
            points = np.union1d(points, planned[k, t])
        widths = np.diff(points)
        cell = (instance.item_names[k], t + 1)
        keys = [(*cell, number + 1) for number in range(len(widths))]
        data["segment_count"][cell] = len(widths)
        data["width"].update(zip(keys, widths.tolist(), strict=True))
        for name, values in (
            ("stock", demand.stock(points)),
            ("shortage", measure.shortage(points, demand, earlier)),
        ):
            slopes = np.diff(values) / widths
            slopes[np.abs(slopes) < 1e-13] = 0  # rounding noise, which only upsets solvers
            data[f"base_{name}"][cell] = float(values[0])
            data[f"{name}_slope"].update(zip(keys, slopes.tolist(), strict=True))
    return {**data, "SEGMENTS": {None: list(data["width"])}}
