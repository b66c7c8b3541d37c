"""Extra items without demand, for the variables of a model that a plant has no place for.

A plant has no lot that arrives too late, no setup where the lot is firm at 0, and no setup that stands for
any of several routes. Only an item whose such variables the caller uses gets a stand-in.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from ..problem.arrays import Array
from ..problem.conversion import instance_fields
from ..problem.instance import Instance, shop_of
from ..problem.validation import validate
from .callers_terms import ANY_SETUP, LOT, SETUP, Key

_COPIED = ("setup_time", "unit_time", "lot_multiple", "min_lot", "max_lot", "routes")


@dataclass(frozen=True)
class Extended:
    """`twin` and `gate` give an item's stand-ins. `is_idle` and `is_late` are items × routes × periods."""

    instance: Instance
    twin: dict[int, int]
    gate: dict[int, int]
    is_late: Array
    is_idle: Array


def extended(instance: Instance, used: Collection[Key]) -> Extended:
    shop = shop_of(instance)
    is_late = shop.is_free & ~shop.arrivals.is_in_time(shop.periods)[:, None]
    is_idle = ~shop.is_free & (shop.firm_plan.route_production == 0) & shop.has_route[..., None]
    is_absent = is_late | is_idle
    twins = {k for kind, k, r, t in used if kind in (SETUP, LOT) and is_absent[k, r, t]}
    twins |= {k for kind, k, _, t in used if kind == ANY_SETUP and is_absent[k, :, t].any()}
    twin = {k: shop.items + n for n, k in enumerate(sorted(twins))}
    gates = sorted({k for kind, k, *_ in used if kind == ANY_SETUP})
    gate = {k: shop.items + len(twin) + n for n, k in enumerate(gates)}
    if not (twin or gate):
        return Extended(instance, twin, gate, is_late, is_idle)
    data, prefix = instance.to_dict(), "+" * max(map(len, instance.item_names))
    items, nothing = (
        data["items"],
        {"demand_mean": [0] * shop.periods, "demand_std": 0, "holding_cost": 0, "setup_cost": 0},
    )
    for k in twin:
        own: dict[str, Any] = {key: items[k][key] for key in _COPIED if key in items[k]}
        if "routes" in own:
            own["routes"] = [
                {key: value for key, value in route.items() if key != "firm_lots"} for route in own["routes"]
            ]
        items.append({"name": f"{prefix}twin {k}", **nothing, **own})
    items += [{"name": f"{prefix}gate {k}", **nothing, "routes": [{"name": "any"}]} for k in gate]
    # Capacity may now be unlimited in some periods, which a file cannot say.
    data |= (
        {"resources": [{"name": own.name} for own in instance.resources]}
        if instance.resources
        else {"capacity": None, "overtime": 0}
    )
    machines = {
        key: getattr(instance, key)
        for key in ("capacity", "overtime", "overtime_cost", "resources", "service")
    }
    return Extended(
        replace(instance, **instance_fields(validate(data)) | machines), twin, gate, is_late, is_idle
    )
