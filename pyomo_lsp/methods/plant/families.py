"""The families of linking rows that an instance has. A new family is a function here, and in the list."""

from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.groups import JointTarget
from ...problem.plan import Plan
from ...problem.shop import Shop
from ...solvers.sparse import Entries
from .carry_over import carry_over_families
from .cover import Cover
from .linking_rows import (
    CAPACITY,
    COVER,
    FLOORS,
    GROUPS,
    MATERIAL,
    RESERVE,
    ROW_TOLERANCE,
    SERVICE,
    STORES,
    Family,
    LinkingRows,
)
from .modes import PAYING, WITH_A_LOT, Modes
from .net_supply import NetSupply
from .outlets import Outlets
from .terms import Quantity

_SERVICE_TOLERANCE = 0.1 * ROW_TOLERANCE  # it is a share of all demand, of which little may be short


def linking_rows(
    shop: Shop, outlets: Outlets, modes: Modes, net: NetSupply, cover: Cover, quantity_unit: Floats
) -> LinkingRows:
    """`quantity_unit` is the plant's."""
    families = [capacity(shop, modes), service(shop, outlets), floors(shop, outlets)]
    if len(shop.bill):
        families += [material(shop, outlets, net, quantity_unit), reserve(shop, outlets, net, quantity_unit)]
    families += [groups(shop, outlets), stores(shop, outlets, net)]
    if cover.is_used:
        families.append(within_cover(shop, outlets, modes, net, cover, quantity_unit))
    rows = LinkingRows(modes.shape)
    for family in (*families, *carry_over_families(shop, modes)):
        rows = rows.adding(family)
    return rows


def fixed_plan(shop: Shop) -> Plan:
    """The firm lots, with the setups that are no choice of the plant's."""
    firm = shop.firm_plan
    if not shop.carry_over.is_used:
        return firm
    return Plan.by_route(firm.route_production, firm.route_setup * ~shop.carry_over.is_kept[:, :, None])


def capacity(shop: Shop, modes: Modes) -> Family:
    """A lot loads its resources in the period when it starts. Firm lots have had their part."""
    own = modes[: shop.items]
    # Only a setup that is a choice of mode counts although its lot arrives too late.
    counts = shop.arrivals.is_in_time(shop.periods)[:, None, None] | own.is_kept[:, :, None, None]
    terms = {}
    loaded = own.by_arrival(shop.cell_loaded)
    for quantity, time, in_modes in (
        (Quantity.SETUP, own.by_arrival(shop.setup_time * counts), PAYING),
        (Quantity.LOT, shop.arrivals.per_unit_arriving(shop.unit_time), WITH_A_LOT),
    ):
        item, route, _, period = at = np.nonzero(time)
        terms[quantity] = Entries.joined(
            Entries(loaded[at], modes.variables(mode)[item, route, period], time[at])
            for mode in modes.present(in_modes)
        )
    return Family(
        CAPACITY,
        limit=np.maximum(shop.capacity - shop.load(fixed_plan(shop)), -shop.overtime),
        terms=terms,
        magnitude=np.nan_to_num(shop.capacity, posinf=0) + np.nan_to_num(shop.overtime, posinf=0),
        overtime=shop.overtime,
        overtime_price=shop.overtime_cost,
    )


def service(shop: Shop, outlets: Outlets) -> Family:
    """The row is there even without a target. It is then switched off, like that of a target of 1."""
    counts_for = shop.instance.service_weight
    weight = float((counts_for * shop.weight).sum())
    whole_plant = JointTarget(None, shop.aggregate_target or 1, np.arange(shop.items), counts_for, weight)
    return _on_joint_shortage(SERVICE, [whole_plant], outlets)


def groups(shop: Shop, outlets: Outlets) -> Family:
    return _on_joint_shortage(GROUPS, shop.group_targets, outlets)


def _on_joint_shortage(name: str, targets: Sequence[JointTarget], outlets: Outlets) -> Family:
    """A target of 1 is kept as a least supply, which needs no price."""
    shortage = Entries.joined(
        Entries(np.full(len(target.items), row), outlets.seller[target.items], target.counts_for)
        for row, target in enumerate(targets)
    )
    return Family(
        name,
        limit=np.array([target.allowance if target.level < 1 else np.inf for target in targets]),
        terms={Quantity.TOTAL_SHORTAGE: shortage},
        magnitude=np.array([target.weight for target in targets]),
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


def material(shop: Shop, outlets: Outlets, net: NetSupply, quantity_unit: Floats) -> Family:
    """What parents have taken, less what has been made, is at most the known stock."""
    known = shop.net_supply(shop.firm_plan) - shop.lowest_supply[:, None]
    limit = outlets.of_making(np.where(shop.bill.is_component[:, None], known, np.inf), np.inf)
    return _on_net_supply(MATERIAL, limit, net, quantity_unit)


def reserve(shop: Shop, outlets: Outlets, net: NetSupply, quantity_unit: Floats) -> Family:
    """A component's safety stock. What its outlet has released is still in stock, so that does not count."""
    least = shop.least_net_supply
    has_rule = shop.bill.is_component[:, None] & (least > shop.lowest_supply[:, None])
    limit = outlets.of_making(np.where(has_rule, shop.net_supply(shop.firm_plan) - least, np.inf), np.inf)
    return _on_net_supply(RESERVE, limit, net.without_outlets(), quantity_unit)


def _on_net_supply(name: str, limit: Floats, net: NetSupply, quantity_unit: Floats) -> Family:
    has_rows: Mask = np.any(np.isfinite(limit), axis=1)
    taken = net.taken(has_rows)
    own_rows = np.flatnonzero(np.isfinite(limit))
    made = Entries.filled(own_rows, own_rows, -1.0)
    return Family(
        name,
        limit=limit,
        terms={**taken, Quantity.CUMULATIVE: Entries.joined([made, taken[Quantity.CUMULATIVE]])},
        magnitude=quantity_unit[:, None],
        may_ask_for_production=True,
    )


def stores(shop: Shop, outlets: Outlets, net: NetSupply) -> Family:
    """What is for sale takes the space of its expected stock. The rest of a component's is certain."""
    storage = shop.storage
    is_component = shop.bill.is_component
    of_sellers = outlets.of_selling((storage.size * ~shop.is_only_used).T).T
    terms = {Quantity.STOCK: _in_each_period(of_sellers, shop.periods)}
    limit = storage.capacity
    if (of_components := storage.size * is_component).any():
        cells = _in_each_period(of_components, shop.periods)
        terms |= net.made_less_taken(made=cells, taken=cells)
        limit = limit - of_components @ (shop.net_supply(shop.firm_plan) - shop.lowest_supply[:, None])
    return Family(
        STORES,
        limit=limit,
        terms=terms,
        magnitude=np.maximum(storage.capacity, storage.least_magnitude),
        overtime=np.where(storage.is_hard, 0.0, np.inf),
        overtime_price=np.where(storage.is_hard, 0.0, storage.overflow_cost),
        may_ask_for_production=True,
    )


def _in_each_period(by_row_and_item: Floats, periods: int) -> Entries:
    row, item = np.nonzero(by_row_and_item)
    period = np.arange(periods)
    return Entries(
        row=(row[:, None] * periods + period).ravel(),
        column=(item[:, None] * periods + period).ravel(),
        value=np.repeat(by_row_and_item[row, item], periods),
    )


def within_cover(
    shop: Shop, outlets: Outlets, modes: Modes, net: NetSupply, cover: Cover, quantity_unit: Floats
) -> Family:
    """All of `max_cover` that `Plant.most_cumulative` does not say. A limit on arrival is by route."""
    has_route = outlets.of_making(shop.has_route)[:, :, None]
    is_first = np.arange(modes.routes)[:, None] == 0
    of_components = cover.is_component[:, None] & cover.may_arrive & np.isfinite(cover.always)
    has_row = np.where(cover.binds_on_arrival[:, None], has_route, of_components[:, None] & is_first)
    item, route, period = np.nonzero(has_row)
    row = np.arange(len(item))
    limit = cover.always[item, period]
    setups = Entries.joined(
        Entries(row, modes.variables(mode)[item, route, period], limit - cover.on_arrival[item, period])
        for mode in modes.present(WITH_A_LOT)
    )
    terms = net.without_outlets().made_less_taken(
        made=Entries.filled(row, item * shop.periods + period, 1.0),
        taken=Entries.filled(row, item * shop.periods + shop.cover_until[item, period], 1.0),
    )
    return Family(
        COVER,
        limit=limit,
        terms={**terms, Quantity.SETUP: setups},
        magnitude=quantity_unit[item],
        may_ask_for_production=True,
    )
