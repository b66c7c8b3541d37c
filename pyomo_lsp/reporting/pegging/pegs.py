"""Why each lot of an item is there: the parents' lots and the outside demand that it serves."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...problem.errors import InputError, quoted, suggestion
from ...problem.instance import Instance
from ...problem.plan import Plan
from ...problem.shop import Shop
from ..orders import Order, orders_of, shop_for
from ..row_list import RowList
from .queues import NO_PERIOD, USES, Queues, Use
from .tracing import Destination, trace

_NEGLIGIBLE = 1e-9  # of a lot; plans read from tables have twelve digits, so their lots miss by less
_DIGITS = 12  # the trace's own rounding is in those that follow


@dataclass(frozen=True)
class Peg:
    """A `quantity` of a `lot` has this `use`, and covers `for_quantity` of the lot or demand of `for_item`.

    `period` is that of the demand, or in which the other lot starts. The `direct` pegs of a lot add up to
    it, and so do those whose use is not "lot".
    """

    item: str
    route: str
    start: str
    due: str
    lot: float
    firm: bool
    quantity: float
    use: str
    for_item: str
    for_route: str
    period: str
    for_quantity: float
    direct: bool


class Pegs(RowList[Peg]):
    """A list of pegs."""

    _ROW = Peg


def peg(instance: Instance, plan: Plan, item: str) -> Pegs:
    """Say what each lot of the named item serves, first in, first out, up to the products.

    Gives a list, soonest lot first, which has `to_dataframe()`. In each entry a `quantity` of the `lot` that
    starts in `start` has a `use`, and covers `for_quantity` of the lot or the demand of `for_item` in
    `period`. Raises `InputError` if there is no such item, or the plan does not fit the instance.
    """
    shop = shop_for(instance, plan)
    number = _item_called(item, instance.item_names)
    starts, routes = np.nonzero(plan.route_production[number].T)
    lots = orders_of(shop, plan, np.full(len(starts), number), routes, starts)
    destinations = list(trace(shop, Queues(shop, plan), number, starts, routes))
    for position, lot in enumerate(lots):
        scrap = lot.quantity * (1 - float(shop.arrivals.yields[number]))
        destinations.append(
            Destination(
                lot=position,
                is_direct=True,
                use=Use.SCRAP,
                item=number,
                route=0,
                period=NO_PERIOD,
                quantity=scrap,
                covers=scrap,
            )
        )
    return Pegs(
        _peg(destination, lots[destination.lot], shop)
        for destination in sorted(destinations, key=partial(_turn, shop=shop))
        if destination.quantity > _NEGLIGIBLE * lots[destination.lot].quantity
    )


def _item_called(name: str, names: tuple[str, ...]) -> int:
    if not isinstance(name, str):
        raise InputError(f"item must be a name, such as {quoted(names[0])}, not {quoted(name)}")
    if name not in names:
        raise InputError(f"there is no item {quoted(name)}; {suggestion(name, names)}")
    return names.index(name)


def _turn(destination: Destination, shop: Shop) -> tuple[int, ...]:
    """Sort by lot: its own uses, the lots further up level by level, then their uses, each in time order."""
    if destination.is_direct:
        stage = 0
    elif destination.use is Use.LOT:
        stage = shop.items - int(shop.bill.level[destination.item])
    else:
        stage = shop.items + 1
    is_at_the_close = destination.period == NO_PERIOD and destination.use is not Use.OPENING_BACKLOG
    period = shop.periods if is_at_the_close else destination.period
    return destination.lot, stage, period, USES.index(destination.use), destination.item, destination.route


def _peg(destination: Destination, lot: Order, shop: Shop) -> Peg:
    route = shop.route_names(destination.item)[destination.route] if destination.use is Use.LOT else None
    return Peg(
        item=lot.item,
        route=lot.route,
        start=lot.start,
        due=lot.due,
        lot=lot.quantity,
        firm=lot.firm,
        quantity=_rounded(destination.quantity),
        use=destination.use.value,
        for_item=shop.instance.item_names[destination.item],
        for_route=route or "",
        period="" if destination.period == NO_PERIOD else shop.instance.periods[destination.period],
        for_quantity=_rounded(destination.covers),
        direct=destination.is_direct,
    )


def _rounded(quantity: float) -> float:
    return float(f"{quantity:.{_DIGITS}g}")
