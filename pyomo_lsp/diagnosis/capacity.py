"""The least extra capacity that gives a plan."""

import math

import numpy as np

from ..methods.plant.limits import CAPACITY
from ..methods.plant.plant import Plant
from ..methods.run import Run
from ..problem.arrays import Array
from ..problem.errors import listed
from ..problem.instance import Instance
from ..problem.levels import amount
from ..problem.shop import shop_of
from .softening import is_exact, least_missed

_MOST_NAMED = 6


def extra_capacity(plant: Plant, run: Run) -> Array | None:
    """By resource and period, on top of all overtime; None if no plan was found."""
    limits, rows = plant.limits, plant.limits[CAPACITY]
    # Of two equal remedies, prefer the later: it means less stock, and more time to arrange it.
    price = np.linspace(1.001, 1, plant.periods) / np.median(limits.unit[rows])
    best = least_missed(plant.paying_only_for_excess(limits.changing(rows, excess_price=price)), run)
    if best.schedule is None:
        return None
    extra = (best.schedule.use - limits.room)[rows]
    extra = np.where(extra > limits.tolerance[rows], extra, 0) * (1.002 if is_exact(best) else 1.02)
    return np.vectorize(_rounded_up, otypes=[float])(extra) if extra.any() else None


def _rounded_up(value: float) -> float:
    """To three digits."""
    digits = 2 - math.floor(math.log10(value or 1))
    return round(math.ceil(value * 10.0**digits) / 10.0**digits, digits)


def capacity_advice(instance: Instance, extra: Array) -> str:
    shop, places = shop_of(instance), np.argwhere(extra)
    parts = [f"{amount(extra[r, t])} in period {shop.place(r, t)}" for r, t in places[:_MOST_NAMED]]
    more = f", and some in {len(places) - _MOST_NAMED} more periods" if len(places) > _MOST_NAMED else ""
    total = f" ({amount(extra.sum())} in all)" if len(places) > 1 else ""
    goal = "meet the target" if instance.service.target else "keep every promise"
    advice = f"To {goal}, add capacity{total}: {', '.join(parts)}{more}."
    names = [shop.resources[r].name for r in np.argsort(-extra.sum(axis=1), kind="stable") if extra[r].any()]
    return f"What binds is {listed(names)}. {advice}" if instance.resources else advice
