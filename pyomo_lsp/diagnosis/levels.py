"""The highest target that has a plan."""

import math
from dataclasses import replace

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.plant.limits import FLOORS, SERVICE
from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..problem.arrays import divided
from ..problem.instance import Instance
from ..problem.measures import service_level
from .softening import is_exact, least_missed, missing_promises, with_priced_levels


def reachable_level(instance: Instance, run: Run) -> tuple[float | None, bool]:
    """The level, which may be 0 or less; and whether there is provably no plan whatever the target."""
    if instance.service.scope == "separate":
        return _for_each_item(instance, run)
    best = least_missed(missing_promises(instance, ["target"]), run)
    if best.schedule is None:
        return None, best.bound == np.inf
    shortage = best.schedule.use[best.plant.limits[SERVICE]].sum()
    return _rounded_down(float(service_level(shortage, best.plant.weight.sum())), best), False


def _for_each_item(instance: Instance, run: Run) -> tuple[float | None, bool]:
    instance = with_priced_levels(instance)
    plant, floors = plant_of(instance), instance.min_service
    rows, held = plant.limits[FLOORS], (floors >= (instance.service.target or 0)) | (plant.weight == 0)
    while True:
        # An item whose floor is above the common level is held to that floor instead.
        has_floor = held & np.isfinite(plant.limits.size[rows])
        limits = plant.limits.changing(
            rows[has_floor], size=(1 - floors[has_floor]) * plant.weight[has_floor]
        )
        limits = limits.changing(rows[~held], excess_price=divided(1, plant.weight, 0.0)[~held])
        best = least_missed(
            plant.paying_only_for_excess(replace(limits, worst_excess_only=True)), run.share(0.7)
        )
        if best.schedule is None:
            return None, best.bound == np.inf
        levels = service_level(best.schedule.use[rows], plant.weight)
        if not (below_floor := (levels < floors - 1e-9) & ~held).any():
            return _rounded_down(float(levels.min()), best), False
        held = held | below_floor


def _rounded_down(level: float, best: Incumbent) -> float:
    """To a tenth of a point, or finer close to 100%."""
    level -= 0 if is_exact(best) else min(0.003, 0.03 * (1 - level))
    scale = 1000 if level < 0.99 else 100_000
    return math.floor(level * scale + 1e-6) / scale
