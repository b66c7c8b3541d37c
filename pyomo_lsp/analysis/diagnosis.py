"""What a planner can do about an infeasible instance. Every figure is backed by a plan."""

import math
from dataclasses import replace

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.decomposition.method import decompose
from ..methods.plant import Plant, Schedule
from ..methods.run import Run
from ..methods.solve import asks_the_impossible
from ..problem.errors import listed, quoted
from ..problem.instance import Instance
from ..problem.levels import amount, percent
from ..problem.loss import Array
from ..problem.measures import service_level
from ..problem.result import Diagnosis

_GAP, _PATIENCE = 0.005, 1200
_ALMOST_ALL = 1 - 1e-9


def diagnose(instance: Instance, run: Run) -> Diagnosis:
    if names := asks_the_impossible(instance):
        setting = "target" if instance.service.target == 1 else "min_service"
        return Diagnosis(
            f"A {setting} of 100% means no shortage at all, and no stock can promise that while demand is "
            f"uncertain, as it is for {listed(names)}. Choose a {setting} below 100%, such as 99%, or set "
            "demand_std to 0 if demand is certain."
        )
    run.report("diagnosing")
    run = run.aside(_GAP)
    level, level_is_impossible = _reachable_level(instance, run.share(0.4))
    causes = _other_causes(instance, level_is_impossible, run.share(0.3))
    extra = _extra_capacity(instance, run)
    target = percent(instance.service.target)
    sentences = [f"No plan meets the target of {target} within the capacity.", *causes]
    if level is not None:
        who = "every item" if instance.service.scope == "separate" else "a plan"
        sentences.append(f"The highest service level that {who} was found to reach is {percent(level)}.")
    if extra is not None:
        sentences.append(_capacity_advice(instance, extra))
    if run.clock.signals.ran_out:
        sentences.append("A longer time limit may find better remedies.")
    return Diagnosis(" ".join(sentences), level, None if extra is None else extra.tolist())


def _least_excess(plant: Plant, price: Array, run: Run, *, worst_only: bool = False) -> Incumbent:
    """A plan that exceeds the priced limits least, whatever it costs."""
    return decompose(plant.paying_only_for_excess(price, worst_only=worst_only), run, patience=_PATIENCE)


def _is_exact(best: Incumbent) -> bool:
    """Otherwise the plan took some finding, and advice leaves slack so that it is easy to find again."""
    return best.bound >= (1 - 1e-4) * best.cost


def _item_levels(plant: Plant, schedule: Schedule) -> Array:
    return service_level(schedule.use[plant.periods + 1 :], plant.weight)


def _reachable_level(instance: Instance, run: Run) -> tuple[float | None, bool]:
    """The highest target that has a plan with the floors kept; and whether there provably is none."""
    periods, weight = len(instance.periods), instance._weight
    level = min(instance.service.target, _ALMOST_ALL)
    plant = Plant.of(instance.with_service(target=level))
    price = plant.excess_price.copy()
    if instance.service.scope == "aggregate":
        price[periods] = 1 / (weight.sum() or 1)
        best = _least_excess(plant, price, run)
        if best.schedule is None:
            return None, best.bound == np.inf
        return _rounded_down(float(service_level(best.schedule.use[periods], weight.sum())), best), False
    held = (instance.min_service >= level) | (weight == 0)
    while True:
        # An item whose floor is above the common level is held to that floor instead.
        limit = plant.limit.copy()
        has_floor = held & np.isfinite(limit[periods + 1 :])
        limit[periods + 1 :][has_floor] = (1 - instance.min_service[has_floor]) * weight[has_floor]
        price[periods + 1 :] = np.where(held, np.inf, 1 / np.where(held, 1, weight))
        best = _least_excess(replace(plant, limit=limit), price, run.share(0.7), worst_only=True)
        if best.schedule is None:
            return None, best.bound == np.inf
        levels = _item_levels(plant, best.schedule)
        below_floor = (levels < instance.min_service - 1e-9) & ~held
        if not below_floor.any():
            return _rounded_down(float(levels.min()), best), False
        held = held | below_floor


def _rounded_down(level: float, best: Incumbent) -> float:
    """To a tenth of a point, or finer close to 100%."""
    level -= 0 if _is_exact(best) else min(0.003, 0.03 * (1 - level))
    scale = 1000 if level < 0.99 else 100_000
    return math.floor(level * scale + 1e-6) / scale


def _other_causes(instance: Instance, whatever_the_target: bool, run: Run) -> list[str]:
    """Blame `min_service` or `cover_demand` if a plan exists without them, or no lower target helps."""
    floors, periods = instance.min_service, len(instance.periods)
    has_floor = np.isfinite(floors) & (instance._weight > 0)
    if has_floor.any():
        base = replace(instance, min_service=np.full(len(floors), -np.inf))
        plant = Plant.of(base if not whatever_the_target else base.with_service(target=0.5))
        limit, price = plant.limit.copy(), plant.excess_price.copy()
        if whatever_the_target:
            limit[periods:] = np.inf
        own = (
            periods
            + 1
            + np.flatnonzero(has_floor & (floors > base._floor if not whatever_the_target else True))
        )
        weight = plant.weight[own - periods - 1]
        limit[own], price[own] = (1 - floors[own - periods - 1]) * weight, 1 / weight
        schedule = _least_excess(replace(plant, limit=limit), price, run).schedule
        levels = _item_levels(plant, schedule) if schedule else np.ones(len(floors))
        short = np.flatnonzero(has_floor & (levels < floors - 1e-6))
        if short.size and (whatever_the_target or (levels >= base._floor - 1e-6).all()):
            details = [
                f"{quoted(instance.item_names[k])} reaches {percent(levels[k])} of its {percent(floors[k])}"
                for k in short[:5]
            ]
            more = f", and {short.size - 5:,} more fall short" if short.size > 5 else ""
            return [f"The items' own floors (min_service) are the cause: {', '.join(details)}{more}."]
    if instance.cover_demand:
        relaxed = decompose(Plant.of(replace(instance, cover_demand=False)), run, patience=0)
        if whatever_the_target or relaxed.schedule:
            return ["The cause is cover_demand: the machine cannot also make all of the demand by the end."]
    return []


def _extra_capacity(instance: Instance, run: Run) -> Array | None:
    plant, periods = Plant.of(instance), len(instance.periods)
    price = plant.excess_price.copy()
    # Of two equal remedies, prefer the later: it means less stock, and more time to arrange it.
    price[:periods] = np.linspace(1.001, 1, periods) / plant.limit_unit[:periods].mean()
    best = _least_excess(plant, price, run)
    if (schedule := best.schedule) is None:
        return None
    extra = np.maximum(schedule.use[:periods] - instance.capacity, 0)
    extra[extra < 1e-7 * instance.capacity.clip(max=schedule.use[:periods])] = 0
    extra *= 1.002 if _is_exact(best) else 1.02
    # Three digits, rounded up.
    digits = 2 - np.floor(np.log10(np.where(extra > 0, extra, 1))).astype(int)
    return np.array(
        [round(math.ceil(x * 10.0**d) / 10.0**d, int(d)) for x, d in zip(extra, digits, strict=True)]
    )


def _capacity_advice(instance: Instance, extra: Array) -> str:
    periods = np.flatnonzero(extra)
    parts = [f"{amount(extra[t])} in period {instance.periods[t]}" for t in periods[:6]]
    more = f", and some in {periods.size - 6} more periods" if periods.size > 6 else ""
    total = f" ({amount(extra.sum())} in all)" if periods.size > 1 else ""
    return f"To meet the target, add capacity{total}: {', '.join(parts)}{more}."
