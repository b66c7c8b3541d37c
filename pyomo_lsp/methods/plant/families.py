"""The families of linking rows that an instance has. A new family is a function here, and in the list."""

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.bill import Bill
from ...problem.shop import Shop
from ...solvers.sparse import Entries
from .linking_rows import CAPACITY, FLOORS, MATERIAL, RESERVE, ROW_TOLERANCE, SERVICE, Family, LinkingRows
from .outlets import Outlets
from .terms import Quantity

_SERVICE_TOLERANCE = 0.1 * ROW_TOLERANCE  # it is a share of all demand, of which little may be short


def linking_rows(shop: Shop, outlets: Outlets, bill: Bill, quantity_unit: Floats) -> LinkingRows:
    """`bill` and `quantity_unit` are the plant's."""
    families = [capacity(shop), service(shop, outlets), floors(shop, outlets)]
    if len(bill):
        families += [
            material(shop, outlets, bill, quantity_unit),
            reserve(shop, outlets, bill, quantity_unit),
        ]
    rows = LinkingRows(outlets.shape)
    for family in families:
        rows = rows.adding(family)
    return rows


def capacity(shop: Shop) -> Family:
    """A lot loads its resources in the period when it starts. Firm lots have had their part."""
    terms = {}
    loaded = shop.arrivals.by_arrival(shop.cell_loaded)
    for quantity, time in (
        (Quantity.SETUP, shop.arrivals.by_arrival(shop.setup_time)),
        (Quantity.LOT, shop.arrivals.per_unit_arriving(shop.unit_time)),
    ):
        item, route, _, period = at = np.nonzero(time)
        variable = np.ravel_multi_index((item, route, period), shop.setup_cost.shape)
        terms[quantity] = Entries(loaded[at], variable, time[at])
    return Family(
        CAPACITY,
        limit=np.maximum(shop.capacity - shop.firm_load, -shop.overtime),
        terms=terms,
        magnitude=np.nan_to_num(shop.capacity, posinf=0) + np.nan_to_num(shop.overtime, posinf=0),
        overtime=shop.overtime,
        overtime_price=shop.overtime_cost,
    )


def service(shop: Shop, outlets: Outlets) -> Family:
    """A target of 1 is kept as a least supply, which needs no price."""
    target = shop.aggregate_target
    weight = shop.weight.sum()
    return Family(
        SERVICE,
        limit=np.array([(1 - target) * weight if target and target < 1 else np.inf]),
        terms={Quantity.TOTAL_SHORTAGE: Entries.filled(np.zeros(shop.items, int), outlets.seller, 1.0)},
        magnitude=weight,
        tolerance_share=_SERVICE_TOLERANCE,
    )


def floors(shop: Shop, outlets: Outlets) -> Family:
    """Each item has its row, which is switched off if it has no floor, or one of 1."""
    items = np.arange(outlets.shape[0])
    has_floor = np.isfinite(shop.floor) & ~shop.never_short
    limit = np.where(has_floor, (1 - np.maximum(shop.floor, 0)) * shop.weight, np.inf)
    return Family(
        FLOORS,
        limit=outlets.of_selling(limit, np.inf),
        terms={Quantity.TOTAL_SHORTAGE: Entries.filled(items, items, 1.0)},
        magnitude=outlets.of_selling(shop.weight),
        tolerance_share=_SERVICE_TOLERANCE,
    )


def material(shop: Shop, outlets: Outlets, bill: Bill, quantity_unit: Floats) -> Family:
    """What parents have taken, less what has been made, is at most the known stock."""
    known = shop.net_supply(shop.firm_plan) - shop.lowest_supply[:, None]
    limit = np.where(shop.bill.is_component[:, None], known, np.inf)
    return _on_net_supply(MATERIAL, limit, bill, shop, outlets, quantity_unit)


def reserve(shop: Shop, outlets: Outlets, bill: Bill, quantity_unit: Floats) -> Family:
    """A component's safety stock. What its outlet has released is still in stock, so that does not count."""
    least = shop.least_net_supply
    has_rule = shop.bill.is_component[:, None] & (least > shop.lowest_supply[:, None])
    limit = np.where(has_rule, shop.net_supply(shop.firm_plan) - least, np.inf)
    return _on_net_supply(RESERVE, limit, bill.only(bill.parent < shop.items), shop, outlets, quantity_unit)


def _on_net_supply(
    name: str, limit: Floats, bill: Bill, shop: Shop, outlets: Outlets, quantity_unit: Floats
) -> Family:
    """What all routes of a parent take counts by its cumulative production, and only the rest by route."""
    limit = outlets.of_making(limit, np.inf)
    has_rows: Mask = np.any(np.isfinite(limit), axis=1)
    bill = bill.only(has_rows[bill.component])
    lead_time = outlets.of_making(shop.arrivals.lead_time)
    on_every_route = bill.least_quantity(outlets.of_making(shop.has_route, np.arange(bill.routes) == 0))
    is_shared = (on_every_route > 0) & (bill.route == 0)
    is_more = bill.quantity > on_every_route
    own_rows = np.flatnonzero(np.isfinite(limit))
    cumulative = [
        Entries.filled(own_rows, own_rows, -1.0),
        _taken(bill, is_shared, on_every_route, bill.parent, lead_time, shop.periods),
    ]
    route = bill.parent * bill.routes + bill.route
    by_route = _taken(bill, is_more, bill.quantity - on_every_route, route, lead_time, shop.periods)
    return Family(
        name,
        limit=limit,
        terms={Quantity.CUMULATIVE: Entries.joined(cumulative), Quantity.ROUTE_CUMULATIVE: by_route},
        magnitude=quantity_unit[:, None],
        may_ask_for_production=True,
    )


def _taken(
    bill: Bill, lines: Mask, quantity: Floats, owner: Indices, lead_time: Indices, periods: int
) -> Entries:
    """In the cumulative production of each line's `owner`: its parent, or that one's route.

    The lots that have started by a period are those that arrive by a lead time later.
    """
    period = np.arange(periods)
    row = bill.component[lines, None] * periods + period
    arrival = np.minimum(period + lead_time[bill.parent[lines], None], periods - 1)
    variable = owner[lines, None] * periods + arrival
    return Entries(row.ravel(), variable.ravel(), np.repeat(quantity[lines], periods))
