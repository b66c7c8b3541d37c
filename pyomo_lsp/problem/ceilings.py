"""How much of an item a plan can have reason to make. `docs/mathematics.md` has the proof.

Amounts are by item. They count units started, and leave out firm lots.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Mask, divided, sums_to_the_end
from .shop import Shop, largest_lot
from .tolerance import shortfall, to_packs

_AS_GOOD_AS_ENDLESS = (
    1e3  # times what is needed: so high a capacity stands for none, and would spoil any grid
)


class Ceiling(NamedTuple):
    """If it `is_proven`, some best plan makes no more than the `amounts`. Some feasible plan always does."""

    amounts: Floats
    is_endless: Mask
    """By item: whether no limit is known to what it may pay to make only to use up components."""

    @property
    def is_proven(self) -> bool:
        return not self.is_endless.any()


def most_needed(shop: Shop) -> Floats:
    """Enough for any demand, rule and parent."""
    return _from_products_down(shop, surplus=np.zeros(shop.items))


def most_useful(shop: Shop, known_cost: float = np.inf) -> Ceiling:
    """`most_needed`, and what it may pay to make only to use up components that are dearer to hold.

    The `known_cost` of some plan limits that too, since no best plan pays more to hold its surplus.
    """
    if not len(shop.bill):
        return Ceiling(most_needed(shop), is_endless=np.zeros(shop.items, bool))
    may_save = _surplus_may_pay(shop)
    may_free_space = _surplus_may_free_space(shop)
    may_keep_cover = _surplus_may_keep_cover(shop, has_surplus=may_save | may_free_space)
    may_be_forced = may_free_space | may_keep_cover
    has_surplus = may_save | may_be_forced

    from_stock = _surplus_that_holds_known_stock(shop)
    has_lot_rules_below = _summed_below(shop, shop.lot_slack) > 0
    by_known_stock = np.where(has_lot_rules_below | may_keep_cover, np.inf, from_stock)
    is_a_choice = ~may_be_forced & (_summed_below(shop, may_be_forced.astype(float)) == 0)
    by_savings = np.where(is_a_choice, _surplus_worth_holding(shop), np.inf)
    fitting = _most_that_fits(shop)
    is_no_limit = fitting > _AS_GOOD_AS_ENDLESS * (most_needed(shop) + _surplus_that_clears_leftovers(shop))
    by_the_plant = np.min([by_known_stock, by_savings, np.where(is_no_limit, np.inf, fitting)], axis=0)
    last_holding = shop.instance.yields * shop.instance.holding_cost[:, -1]
    limit = np.where(np.isinf(by_the_plant), divided(known_cost, last_holding, np.inf), by_the_plant)

    is_endless = has_surplus & np.isinf(limit)
    enough_for_a_plan = np.where(may_be_forced, _surplus_that_clears_leftovers(shop), from_stock)
    surplus = np.select([is_endless, has_surplus], [enough_for_a_plan, limit], 0.0)
    return Ceiling(_from_products_down(shop, surplus), is_endless)


def _from_products_down(shop: Shop, surplus: Floats) -> Floats:
    """Each item's own need, what its parents take at their ceilings, its `surplus`, and one least lot."""
    instance = shop.instance
    wanted = np.maximum(shop.demand[:, 1:].ample(), shop.least_by_all_rules)
    least_lot = shop.lot_range[0].max(axis=1)
    most = np.zeros(shop.items)
    for tier in shop.bill.tiers:
        taken = shop.firm_taken[tier] + shop.bill.most_taken(most)[tier, None]
        short = shortfall(wanted[tier] + taken, shop.known_supply[tier]).max(axis=1)
        to_start = short / instance.yields[tier] + surplus[tier]
        missing = to_packs(to_start, instance.lot_multiple[tier], np.ceil)
        most[tier] = np.where(missing > 0, missing + least_lot[tier], 0.0)
    return most


def _surplus_may_pay(shop: Shop) -> Mask:
    """Whether some lot is cheaper to make and hold to the end than its components are to hold."""
    held = sums_to_the_end(shop.instance.holding_cost)
    own = shop.unit_cost + (shop.instance.yields[:, None] * shop.arrivals.by_start(held))[:, None]
    return np.any(shop.is_free & (own < shop.bill.content(held)), axis=(1, 2))


def _surplus_may_free_space(shop: Shop) -> Mask:
    """Whether some lot takes less space than its components. While it is under way it takes none."""
    size = shop.storage.size.T
    if not size.size:
        return np.zeros(shop.items, bool)
    own = (shop.instance.yields * (shop.instance.lead_time == 0))[:, None] * size
    return np.any(
        np.any(shop.is_free, axis=2)[:, :, None] & (own[:, None] < shop.bill.content(size)), axis=(1, 2)
    )


def _surplus_may_keep_cover(shop: Shop, has_surplus: Mask) -> Mask:
    """Whether something below it has a `max_cover`, and reason to make more than its parents need."""
    has_own_need = shop.is_sold | np.any(shop.least_net_supply > shop.lowest_supply[:, None], axis=1)
    makes_more = has_own_need | has_surplus | (shop.lot_slack > 0)
    has_cover = (shop.cover_until[:, 0] < shop.periods) & shop.bill.is_component
    return _summed_below(shop, (has_cover & makes_more).astype(float)) > 0


def _surplus_that_clears_leftovers(shop: Shop) -> Floats:
    """Enough to use up, in every period, all that components can have left of their own needs and lots."""
    own_need = np.maximum(shop.demand[:, 1:].ample(), shop.least_by_all_rules).max(axis=1).clip(0)
    left_over = shop.periods * (own_need + shop.instance.yields * shop.lot_slack)
    return _units_that_hold(shop, _free_for_parents(shop) + left_over)


def _free_for_parents(shop: Shop) -> Floats:
    """All of an item that comes free for its parents without a new lot."""
    released = np.maximum(-np.diff(shop.least_net_supply), 0).sum(axis=1)
    return shop.known_supply[:, -1] - shop.lowest_supply + released


def _surplus_that_holds_known_stock(shop: Shop) -> Floats:
    """The most units that can each contain some stock which is there without a new lot.

    Any other unit of surplus could be left out with all that goes into it, unless lot rules forbid that.
    """
    return _units_that_hold(shop, _free_for_parents(shop))


def _units_that_hold(shop: Shop, stock: Floats) -> Floats:
    """The most units that can each contain some of that stock, however deep in their bill."""
    bill = shop.bill
    holding_some = np.zeros(shop.items)
    for tier in reversed(bill.tiers):
        of_component = stock + shop.instance.yields * holding_some
        with np.errstate(over="ignore"):
            by_line = of_component[bill.component] / bill.quantity
        holding_some[tier] = np.bincount(bill.parent, by_line, shop.items)[tier]
    return holding_some + shop.lot_slack * np.count_nonzero(shop.is_free, axis=(1, 2))


def _surplus_worth_holding(shop: Shop) -> Floats:
    """Above this, a surplus costs more to hold in the last period than using up leftovers can ever save."""
    instance = shop.instance
    left_over = _free_for_parents(shop) + instance.yields * shop.lot_slack
    saved = _summed_below(shop, left_over * instance.holding_cost.sum(axis=1))
    return divided(saved, instance.yields * instance.holding_cost[:, -1], np.inf) + shop.lot_slack


def _most_that_fits(shop: Shop) -> Floats:
    """All that `max_lot` and the machines allow, if the item has them to itself."""
    room = (shop.capacity + shop.overtime).flat[shop.cell_loaded]
    is_used = (shop.setup_time > 0) | (shop.unit_time > 0)
    fitting = np.where(is_used, largest_lot(room, shop.setup_time, shop.unit_time), np.inf).min(axis=2)
    largest = np.minimum(fitting, shop.max_lot[:, :, None]).clip(0)
    return np.where(shop.is_free, largest, 0.0).sum(axis=(1, 2))


def _summed_below(shop: Shop, by_item: Floats) -> Floats:
    """At least the sum over all of each item's components, however deep. A shared one may count twice."""
    takes = shop.bill.most_usage.sign()
    total = by_item[shop.bill.is_component].sum()
    below = np.zeros(shop.items)
    for tier in reversed(shop.bill.tiers):
        below[tier] = np.minimum(takes[tier] @ (by_item + below), total)
    return below
