"""The highest target that has a plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.plant.linking_rows import FLOORS, SERVICE
from ..methods.plant.outlets import Outlets
from ..methods.plant.translation import plan_of, plant_of, schedule_of
from ..methods.run import Run
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.measures import service_level
from ..problem.plan import Plan
from ..problem.result import Remedy
from .cure import Cure
from .figures import level_rounded_down, percent_in_full
from .rationing import rationed_plan
from .reach import is_out_of_reach
from .softening import is_exact, least_missed, missing_promises, with_priced_levels, without

# A level that took some finding is lowered a little, so that a solve finds a plan for it again.
_MOST_SLACK = 0.003
_SLACK_OF_MISS = 0.03
_TIME_FOR_A_SEARCH = 0.7  # of what is left, since another may follow
_ROUNDING = 1e-9


@dataclass(frozen=True)
class LowerTarget:
    """`is_of_no_use` if there is provably no plan whatever the target."""

    level: float | None = None
    remedy: Remedy | None = None
    is_of_no_use: bool = False


def lower_target(instance: Instance, run: Run) -> LowerTarget:
    if not instance.service.target:
        return LowerTarget()
    has_bill = len(shop_of(instance).bill) > 0
    if has_bill and is_out_of_reach(plant_of(without(instance, ["target"])), run):
        return LowerTarget(is_of_no_use=True)
    exploded = _reached_by(instance, rationed_plan(instance, ["target"]), run) if has_bill else LowerTarget()
    return max(_searched(instance, run), exploded, key=lambda lower: lower.level or 0)


def _searched(instance: Instance, run: Run) -> LowerTarget:
    is_separate = instance.service.scope == "separate"
    best, level = _for_each_item(instance, run) if is_separate else _for_all_items(instance, run)
    if best.schedule is None:
        return LowerTarget(is_of_no_use=best.bound == np.inf)
    plan = plan_of(instance, best.schedule)
    level = level if is_exact(best) else _with_slack(level)
    return _lowered_to(instance, level, lambda lowered: Cure.checked(lowered, plan, run))


def _reached_by(instance: Instance, plan: Plan, run: Run) -> LowerTarget:
    figures = evaluate(instance, plan)
    is_separate = instance.service.scope == "separate"
    level = float(figures.item_service_level.min()) if is_separate else figures.service_level
    return _lowered_to(instance, _with_slack(level), lambda lowered: Cure.without_repair(lowered, plan, run))


def _with_slack(level: float) -> float:
    return level - min(_MOST_SLACK, _SLACK_OF_MISS * (1 - level))


def _lowered_to(instance: Instance, level: float, check: Callable[[Instance], Cure | None]) -> LowerTarget:
    level = level_rounded_down(level)
    if not 0 < level < (instance.service.target or 0):
        return LowerTarget()
    cure = check(instance.with_service(target=level))
    if cure is None:
        return LowerTarget()
    who = "every item" if instance.service.scope == "separate" else "a plan"
    message = (
        f"Lower the target to {percent_in_full(level)}, the highest level that {who} was found to reach."
    )
    return LowerTarget(level, cure.remedy(instance, message))


def _for_all_items(instance: Instance, run: Run) -> tuple[Incumbent, float]:
    """The search, and the level of its plan if it has one."""
    plant = missing_promises(instance, ["target"])
    start = schedule_of(instance, plant, rationed_plan(instance, ["target"])) if len(plant.bill) else None
    best = least_missed(plant, run, start)
    if best.schedule is None:
        return best, 0.0
    row = plant.rows[SERVICE]
    return best, float(service_level(best.schedule.use[row].sum(), plant.rows.magnitude[row].sum()))


def _for_each_item(instance: Instance, run: Run) -> tuple[Incumbent, float]:
    instance = with_priced_levels(instance)
    plant = plant_of(instance)
    floor = Outlets(shop_of(instance)).of_selling(instance.min_service, -np.inf)
    own_row = plant.rows[FLOORS]
    # An item whose floor is above the common level is held to that floor instead.
    is_held = (floor >= (instance.service.target or 0)) | (plant.weight == 0)
    while True:
        has_floor = is_held & np.isfinite(plant.rows.limit[own_row])
        rows = plant.rows.changing(own_row[has_floor], limit=(1 - floor[has_floor]) * plant.weight[has_floor])
        rows = rows.changing(own_row[~is_held], excess_price=1 / plant.weight[~is_held])
        softened = plant.paying_only_for_excess(replace(rows, worst_excess_only=True))
        best = least_missed(softened, run.share(_TIME_FOR_A_SEARCH))
        if best.schedule is None:
            return best, 0.0
        levels = service_level(best.schedule.use[own_row], plant.weight)
        is_below_floor = (levels < floor - _ROUNDING) & ~is_held
        if not is_below_floor.any():
            return best, float(levels.min())
        is_held |= is_below_floor
