"""Checks of an instance that need its normal form."""

import numpy as np

from .dialect import worded
from .errors import InputError
from .fields import InstanceFields
from .formatting import amount
from .shop import Shop
from .tolerance import falls_short


def check_workable(shop: Shop) -> None:
    """Refuse an instance that asks for nothing, or whose firm lots do not fit."""
    if (shop.firm_lots > 0).any():
        _check_firm_lots_fit(shop)
    elif not _promises_something(shop.instance):
        target = worded(file="a service target (--target)", python="service=Service(target=…)")
        raise InputError(
            f"nothing makes the plan produce; give {target} or "
            "cover_demand, or give items a backlog_cost, safety_stock, min_alpha or min_service"
        )


def _promises_something(instance: InstanceFields) -> bool:
    return bool(
        instance.service.target
        or instance.service.groups
        or instance.cover_demand
        or (instance.min_service > 0).any()
        or (instance.min_alpha > 0).any()
        or (instance.safety_stock >= 0).any()
        or instance.backlog_cost.any()
    )


def _check_firm_lots_fit(shop: Shop) -> None:
    """The message names the lot that takes the most."""
    room = shop.capacity + shop.overtime
    for resource, period in np.argwhere(falls_short(room, shop.firm_load)):
        lots = shop.firm_plan.route_production[:, :, None, period]
        setups = shop.firm_setups[:, :, None, period]
        time = shop.setup_time[..., period] * setups + shop.unit_time[..., period] * lots
        time_there = np.where((lots > 0) & (shop.resource_used == resource), time, 0)
        item, route, _ = np.unravel_index(time_there.argmax(), time_there.shape)
        raise InputError(
            f"item {shop.lot_name(int(item), int(route))}: firm_lots: the firm lots of period "
            f"{shop.place(resource, period)} take {amount(shop.firm_load[resource, period])}, "
            f"but capacity and overtime give only {amount(room[resource, period])}; "
            "reduce them or add capacity"
        )
