"""`max_cover`: a price on passing it, the cover that a plan takes, and what it is at odds with."""

from dataclasses import replace

import numpy as np

from ..methods.plant.cover import Cover
from ..methods.plant.linking_rows import Family
from ..methods.plant.net_supply import NetSupply
from ..methods.plant.outlets import Outlets
from ..methods.plant.plant import Plant
from ..methods.plant.scaling import with_family
from ..methods.plant.translation import plant_of
from ..problem.arrays import Floats, Indices, Mask
from ..problem.errors import quoted
from ..problem.formatting import amount
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import falls_short
from ..solvers.sparse import Entries
from .figures import MOST_CAUSES, first_few, more_held_back

_PRICED_COVER = "priced cover"
_COARSE_PACK = 0.1  # of what a period uses: finer packs are hardly part of a cause


def has_cover(shop: Shop) -> bool:
    """Whether some `max_cover` is shorter than the horizon."""
    return bool((shop.cover_until < shop.periods).any())


def without_cover(instance: Instance) -> Instance:
    return replace(instance, max_cover=np.full(instance.max_cover.shape, np.inf))


def with_priced_cover(plant: Plant, shop: Shop) -> Plant:
    """`plant` has no cover. It then pays for what it makes beyond the shop's, as a share of demand."""
    outlets = Outlets(shop)
    limit = Cover.of(shop, outlets, plant.pack[: shop.items]).always
    item, period = np.nonzero((shop.cover_until < shop.periods) & _may_arrive(plant)[: shop.items])
    row = np.arange(len(item))
    all_routes = np.ones(plant.shape[:2], bool)
    net = NetSupply(plant.bill, all_routes, plant.lead_time, plant.is_outlet, plant.periods)
    terms = net.without_outlets().made_less_taken(
        made=Entries.filled(row, item * shop.periods + period, 1.0),
        taken=Entries.filled(row, item * shop.periods + shop.cover_until[item, period], 1.0),
    )
    plant = with_family(plant, Family(_PRICED_COVER, limit[item, period], terms, may_ask_for_production=True))
    price = 1 / (plant.periods * plant.quantity_unit[item])
    return plant.within(plant.rows.changing(plant.rows[_PRICED_COVER], excess_price=price))


def _may_arrive(plant: Plant) -> Mask:
    """Items × periods: where a lot is allowed, and the machines have time for one."""
    return np.any(plant.is_open & (plant.largest_lot > 0), axis=1)


def cover_taken(shop: Shop, plan: Plan) -> Floats:
    """By item: the shortest `max_cover` that allows the plan's lots."""
    backlog = -shop.lowest_supply[:, None]
    supply = shop.gross_supply(plan) + backlog
    used = shop.demand.mean[:, 1:] + shop.taken(plan).cumsum(axis=1) + backlog
    arrives = shop.arrivals.by_arrival(np.any((plan.route_production > 0) & shop.is_free, axis=1), False)
    cover = np.zeros(shop.items)
    for ahead in range(shop.periods):
        is_left_over = falls_short(used[:, ahead:], supply[:, : shop.periods - ahead])
        cover += np.any(arrives[:, : shop.periods - ahead] & is_left_over, axis=1)
    return cover


def describe_cover(before: Instance, after: Instance) -> str | None:
    parts = [
        f"{quoted(before.item_names[k])} from {before.max_cover[k]:g} to {after.max_cover[k]:g}"
        for k in np.flatnonzero(after.max_cover != before.max_cover)
    ]
    return f"lengthen the max_cover of {first_few(parts)}" if parts else None


def cover_causes(instance: Instance, lengthened: Instance, plan: Plan) -> list[str]:
    """A sentence on each item whose cover was `lengthened` for the `plan`."""
    items = np.flatnonzero(lengthened.max_cover != instance.max_cover)
    conflicts = _conflicts(instance, items[:MOST_CAUSES], plan)
    return [*(conflict.sentence() for conflict in conflicts), *more_held_back(len(items))]


def rules_against_cover(instance: Instance) -> list[str]:
    """A sentence on each product whose rules ask for more than its cover allows, which needs no plan."""
    shop = shop_of(instance)
    if not shop.supply_rules or not has_cover(shop):
        return []
    products = np.flatnonzero(np.isfinite(instance.max_cover) & ~shop.bill.is_component)
    conflicts = [conflict for conflict in _conflicts(instance, products, shop.firm_plan) if conflict.rule()]
    return [*(conflict.sentence() for conflict in conflicts[:MOST_CAUSES]), *more_held_back(len(conflicts))]


def _conflicts(instance: Instance, items: Indices, plan: Plan) -> list["_Conflict"]:
    """The `plan` tells what parents take."""
    shop = shop_of(instance)
    may_arrive = _may_arrive(plant_of(without_cover(instance)))
    taken = shop.taken(plan).cumsum(axis=1)
    limit = shop.cover_limit(taken)
    return [_Conflict(shop, k, may_arrive[k], taken[k], limit[k]) for k in items]


class _Conflict:
    """What keeps one item from being made within its cover. Arrays are by period, and cumulative."""

    def __init__(self, shop: Shop, item: int, may_arrive: Mask, taken: Floats, limit: Floats) -> None:
        self.shop = shop
        self.item = item
        self.may_arrive = may_arrive
        self.has_begun = may_arrive.cumsum() > 0
        self.taken = taken
        self.limit = limit
        self.used = shop.demand.mean[item, 1:] + taken
        self.known = shop.known_supply[item]
        self.most = self.known + np.maximum.accumulate(np.where(may_arrive, limit - self.known, 0).clip(0))
        self.cover = f"its max_cover of {shop.instance.max_cover[item]:g}"
        self.periods = shop.instance.periods

    def sentence(self) -> str:
        conflict = self._shutdown() or self.rule() or self._least_lot() or self._stock_ahead()
        return f"Item {quoted(self.shop.instance.item_names[self.item])} {conflict}."

    def _shutdown(self) -> str | None:
        for period in np.flatnonzero(self.has_begun & falls_short(self.most, self.used)):
            last = np.flatnonzero(self.may_arrive[: period + 1])[-1]
            return (
                f"can get no lot after period {self.periods[last]} in time for period "
                f"{self.periods[period]}, and {self.cover} lets none last that long"
            )
        return None

    def rule(self) -> str | None:
        for rule, least in self.shop.supply_rules.items():
            needed = least[self.item] + self.taken
            for period in np.flatnonzero(self.has_begun & falls_short(self.most, needed)):
                return (
                    f"needs a supply of {amount(needed[period])} by period {self.periods[period]} for its "
                    f"{rule}, but {self.cover} allows only {amount(self.most[period])}"
                )
        return None

    def _least_lot(self) -> str | None:
        shop, item = self.shop, self.item
        min_lot = shop.min_lot[item, shop.has_route[item]].min()
        pack = shop.instance.lot_multiple[item]
        rule, size = ("min_lot", min_lot) if min_lot > pack else ("lot_multiple", pack)
        least = max(shop.lot_range[0][item, shop.has_route[item]].min(), pack) * shop.instance.yields[item]
        room = self.limit - np.maximum(self.known, np.append(self.known[0], self.used[:-1]))
        is_due = self.may_arrive & falls_short(self.known, self.used) & (room > 0)
        for period in np.flatnonzero(is_due & falls_short(room, least)):
            return (
                f"has a {rule} of {amount(size)}, but {self.cover} lets only {amount(room[period])} arrive "
                f"in period {self.periods[period]} unless a backlog is waiting"
            )
        return None

    def _stock_ahead(self) -> str:
        pack = self.shop.instance.lot_multiple[self.item]
        is_coarse = pack > _COARSE_PACK * self.used[-1] / len(self.used)
        packs = f", in whole packs of {amount(pack)}," if is_coarse else ""
        return f"is made{packs} further ahead of its use than {self.cover} allows, in the nearest plan found"
