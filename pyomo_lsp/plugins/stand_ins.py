"""Extra items without demand, for the variables of a model that a plant has no place for.

A plant has no lot that arrives too late, and no setup where the lot is firm at 0: an item's twin has those.
Nor has it a setup or a carry that stands for any of several routes: that is the one setup of a flag. Only an
item whose such variables the caller uses gets a stand-in. A route with carry-over needs no twin, since its
modes are there in every period.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from ..problem.arrays import Mask
from ..problem.conversion import instance_fields
from ..problem.instance import Instance, shop_of
from ..problem.shop import Shop
from ..problem.validation import validate
from .callers_terms import ANY_CARRY, ANY_SETUP, LOT, SETUP, Key

_SHARED_WITH_A_TWIN = ("setup_time", "unit_time", "lot_multiple", "min_lot", "max_lot", "routes")
_NOT_ON_A_TWINS_ROUTE = ("firm_lots", "components")
_TAKEN_OVER_AS_THEY_ARE = ("capacity", "overtime", "overtime_cost", "resources", "service", "stores")


@dataclass(frozen=True)
class Extended:
    """This is an instance with its stand-ins, which come after its own items."""

    instance: Instance
    twin: dict[int, int]
    """From an item's number to its twin's."""
    flag: dict[int, int]
    """From an item's number to that of the flag for its setups."""
    carry_flag: dict[int, int]
    """The same for its carries."""
    is_late: Mask
    """Own items × routes × periods: a free lot that would arrive after the horizon."""
    is_idle: Mask
    """The same shape: a lot that is firm at 0."""

    def flag_for(self, kind: str, item: int) -> int:
        return self.flag[item] if kind == ANY_SETUP else self.carry_flag[item]


def extended(instance: Instance, used: Collection[Key]) -> Extended:
    """Add the stand-ins that the `used` terms need."""
    shop = shop_of(instance)
    is_late = shop.is_free & ~shop.arrivals.is_in_time(shop.periods)[:, None]
    is_idle = ~shop.is_free & (shop.firm_plan.route_production == 0) & shop.has_route[..., None]
    is_absent = (is_late | is_idle) & ~shop.carry_over.is_kept[:, :, None]

    with_twin = set()
    with_flag = set()
    with_carry_flag = set()
    for kind, item, route, period in used:
        if kind == ANY_SETUP:
            with_flag.add(item)
            if is_absent[item, :, period].any():
                with_twin.add(item)
        elif kind == ANY_CARRY:
            with_carry_flag.add(item)
        elif kind in (SETUP, LOT) and is_absent[item, route, period]:
            with_twin.add(item)
    numbers = count(shop.items)
    twin = {item: next(numbers) for item in sorted(with_twin)}
    flag = {item: next(numbers) for item in sorted(with_flag)}
    carry_flag = {item: next(numbers) for item in sorted(with_carry_flag)}
    if twin or flag or carry_flag:
        instance = _with_stand_ins(instance, shop, twins=list(twin), flags=len(flag) + len(carry_flag))
    return Extended(instance, twin=twin, flag=flag, carry_flag=carry_flag, is_late=is_late, is_idle=is_idle)


def _with_stand_ins(instance: Instance, shop: Shop, *, twins: list[int], flags: int) -> Instance:
    """The new items are written as in a file, so that they get every default."""
    data = instance.to_dict()
    items = data["items"]
    prefix = "+" * max(map(len, instance.item_names))  # no item's own name can begin so and go on
    blank = {"demand_mean": [0] * shop.periods, "demand_std": 0, "holding_cost": 0, "setup_cost": 0}
    items += [{"name": f"{prefix}twin {item}", **blank, **_lot_rules(items[item])} for item in twins]
    items += [{"name": f"{prefix}flag {flag}", **blank, "routes": [{"name": "any"}]} for flag in range(flags)]

    # Capacity may now be unlimited in some periods, which a file cannot say. It is put back afterwards.
    if shop.is_routed:
        data["resources"] = [{"name": resource.name} for resource in shop.resources]
    else:
        data |= {"capacity": None, "overtime": 0}
    if instance.stores:
        data["stores"] = [{"name": store.name, "capacity": 0} for store in instance.stores]
    kept = {key: getattr(instance, key) for key in _TAKEN_OVER_AS_THEY_ARE}
    return replace(instance, **instance_fields(validate(data)) | kept)


def _lot_rules(item: dict[str, Any]) -> dict[str, Any]:
    """Copy what an item's lots take and must keep to, but not its firm lots.

    Nor its components: a lot that takes any cannot be late, and one that is idle takes none.
    """
    rules = {key: item[key] for key in _SHARED_WITH_A_TWIN if key in item}
    if "routes" in rules:
        rules["routes"] = [
            {key: value for key, value in route.items() if key not in _NOT_ON_A_TWINS_ROUTE}
            for route in rules["routes"]
        ]
    return rules
