"""Shorter lead times that give a plan, for the few items whose lots come too late."""

from dataclasses import replace

import numpy as np

from ..methods.run import Run
from ..problem.arrays import Indices
from ..problem.errors import quoted
from ..problem.instance import Instance, shop_of
from ..problem.result import Remedy
from . import wants
from .cure import Cure
from .explosion import explode, unlimited
from .figures import first_few
from .rationing import plan_without_machines

_MOST_ITEMS = 6  # more is no advice that a planner can act on


def shorter_lead_times(instance: Instance, run: Run) -> Remedy | None:
    cure = _short_enough(instance, run)
    if cure is None:
        return None
    for item in _shortened(instance, cure.instance):
        cure = _given_back(cure, item, instance.lead_time[item], run)
    parts = [
        f"{quoted(instance.item_names[k])} from {instance.lead_time[k]} to {cure.instance.lead_time[k]}"
        for k in _shortened(instance, cure.instance)
    ]
    return cure.remedy(instance, f"Shorten the lead_time of {first_few(parts)}.") if parts else None


def _short_enough(instance: Instance, run: Run) -> Cure | None:
    """Take a period off each item that is lacking, until none is."""
    trial = instance
    while not run.clock.expired():
        shop = shop_of(trial)
        explosion = explode(shop, wants.for_promises(shop, plan_without_machines(trial)), unlimited(shop))
        is_late = (explosion.lack[:, -1] > 0) & (trial.lead_time > 0)
        if not is_late.any():
            return None if trial is instance else Cure.found(trial, run)
        within_horizon = np.minimum(trial.lead_time, len(trial.periods))
        trial = replace(trial, lead_time=np.where(is_late, within_horizon - 1, trial.lead_time))
        if len(_shortened(instance, trial)) > _MOST_ITEMS:
            break
    return None


def _given_back(cure: Cure, item: int, most: int, run: Run) -> Cure:
    """With as much of one item's lead time as still has a plan."""
    while cure.instance.lead_time[item] < most and not run.clock.expired():
        lead_time = cure.instance.lead_time.copy()
        lead_time[item] += 1
        longer = Cure.found(replace(cure.instance, lead_time=lead_time), run)
        if longer is None:
            break
        cure = longer
    return cure


def _shortened(before: Instance, after: Instance) -> Indices:
    return np.flatnonzero(after.lead_time < before.lead_time)
