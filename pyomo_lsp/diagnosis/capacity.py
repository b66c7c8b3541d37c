"""The least extra capacity that gives a plan."""

from dataclasses import dataclass, replace

import numpy as np

from ..methods.plant.linking_rows import CAPACITY
from ..methods.plant.plant import Plant
from ..methods.plant.translation import plan_of, schedule_of
from ..methods.run import Run
from ..problem.arrays import Floats
from ..problem.errors import listed
from ..problem.instance import Instance, shop_of
from ..problem.result import Remedy
from ..problem.shop import Shop
from .chains import machine_cause
from .cure import Cure
from .figures import amount_in_full, first_few, increased, rounded_up
from .rationing import plan_without_machines
from .reach import is_out_of_reach, with_ample_capacity
from .softening import later_is_cheaper, least_missed, with_margin


@dataclass(frozen=True)
class MoreCapacity:
    """`extra` is by resource and period, on top of all overtime. `is_of_no_use` is proven.

    With a bill or carry-over, `cause` says what is to be made where capacity runs out.
    """

    extra: Floats | None = None
    remedy: Remedy | None = None
    is_of_no_use: bool = False
    cause: str | None = None


def more_capacity(instance: Instance, plant: Plant, run: Run) -> MoreCapacity:
    rows = plant.rows
    capacity = rows[CAPACITY]
    if np.isinf(rows.room[capacity]).all():
        return MoreCapacity(is_of_no_use=True)
    shop = shop_of(instance)
    if len(shop.bill) and is_out_of_reach(with_ample_capacity(plant), run):
        return MoreCapacity(is_of_no_use=True)
    price = later_is_cheaper(plant.periods) / np.median(rows.unit[capacity])
    softened = plant.paying_only_for_excess(rows.changing(capacity, excess_price=price))
    start = schedule_of(instance, softened, plan_without_machines(instance)) if len(shop.bill) else None
    best = least_missed(softened, run, start)
    if best.schedule is None:
        return MoreCapacity(is_of_no_use=best.bound == np.inf)
    excess = (best.schedule.use - rows.room)[capacity]
    extra = rounded_up(with_margin(np.where(excess > rows.tolerance[capacity], excess, 0), best))
    plan = plan_of(instance, best.schedule)
    cure = Cure.checked(_with_capacity(instance, increased(shop.capacity, extra)), plan, run)
    if cure is None or not extra.any():
        return MoreCapacity()
    cause = machine_cause(shop, plan, extra) if len(shop.bill) or shop.carry_over.is_used else None
    return MoreCapacity(extra, cure.remedy(instance, _advice(shop, extra)), cause=cause)


def _with_capacity(instance: Instance, capacity: Floats) -> Instance:
    if not instance.resources:
        return replace(instance, capacity=capacity[0])
    pairs = zip(instance.resources, capacity, strict=True)
    return replace(instance, resources=tuple(replace(resource, capacity=row) for resource, row in pairs))


def _advice(shop: Shop, extra: Floats) -> str:
    parts = [f"{amount_in_full(extra[r, t])} in period {shop.place(r, t)}" for r, t in np.argwhere(extra)]
    total = f" ({amount_in_full(extra.sum())} in all)" if len(parts) > 1 else ""
    names = [shop.resources[r].name for r in np.argsort(-extra.sum(axis=1), kind="stable") if extra[r].any()]
    where = f" to {listed(names)}" if shop.is_routed else ""
    return f"Add capacity{where}{total}: {first_few(parts)}."
