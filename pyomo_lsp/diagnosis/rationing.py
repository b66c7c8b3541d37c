"""A lot-for-lot plan that serves as well as components and machines allow. It needs no search."""

from collections.abc import Collection

import numpy as np

from ..problem.arrays import Floats, divided, least_to_the_end
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import falls_short, shortfall
from . import wants
from .explosion import DUST, LotRoom, all_hours, explode, further_lots, unlimited
from .softening import limits_on_stock, without

_MOST_CELLS_TO_SEARCH = 120  # items × periods
_ROUNDS = 3  # a parent that lacks one component leaves its share of the others for the next round


def is_large_bill(instance: Instance) -> bool:
    """Whether the many searches of a diagnosis would take too long, so that explosion comes first."""
    shop = shop_of(instance)
    return len(shop.bill) > 0 and shop.items * shop.periods > _MOST_CELLS_TO_SEARCH


def explosion_will_do(instance: Instance) -> bool:
    """Whether it may stand in for a search. It knows nothing of stores and cover."""
    return is_large_bill(instance) and not limits_on_stock(instance)


def plan_without_search(instance: Instance, missing: Collection[str] = ()) -> Plan | None:
    """The `rationed_plan` of a large bill, if no machine holds it back."""
    if not explosion_will_do(instance):
        return None
    plan = plan_without_machines(instance, missing)
    return plan if fits_machines(shop_of(instance), plan) else None


def rationed_plan(instance: Instance, missing: Collection[str] = ()) -> Plan:
    """Firm lots get their components first, and the promises that it may be `missing` last.

    It keeps every hard rule but the limits on stock, except that firm lots may lack components.
    """
    shop = shop_of(instance)
    plan = plan_without_machines(instance, missing)
    return plan if fits_machines(shop, plan) else _within(instance, missing, all_hours(shop))


def plan_without_machines(instance: Instance, missing: Collection[str] = ()) -> Plan:
    """The `rationed_plan` if capacity were unlimited."""
    return _within(instance, missing, unlimited(shop_of(instance)))


def fits_machines(shop: Shop, plan: Plan) -> bool:
    return not falls_short(all_hours(shop), shop.load(plan)).any()


def _within(instance: Instance, missing: Collection[str], hours: Floats) -> Plan:
    shop = shop_of(instance)
    hard = wants.for_material_rule(shop)
    service = [wants.for_mean_demand(shop), wants.ample(shop)]
    plan = _served_in_turn(shop, [hard, *service], hours)
    # Rules go first only if they must, as a lot that is made for a late rule does nothing for early demand.
    kept = wants.for_rules(shop_of(without(instance, missing)))
    if (kept > hard).any() and falls_short(shop.net_supply(plan), kept).any():
        return _served_in_turn(shop, [hard, kept, *service], hours)
    return plan


def _served_in_turn(shop: Shop, turns: list[Floats], hours: Floats) -> Plan:
    """Each turn wants a higher net supply, and leaves the earlier ones what they have got."""
    plan = shop.firm_plan
    for wanted in turns:
        before = plan
        for _ in range(_ROUNDS):
            added = _rationed(shop, wanted, plan, hours)
            if not added.any():
                break
            plan = Plan.by_route(plan.route_production + added)
        if plan is not before:  # lots that were added early make some of the later ones needless
            afresh = explode(shop, np.minimum(shop.net_supply(plan), wanted), hours)
            plan = plan if afresh.lack.any() else afresh.plan
    return plan


def _rationed(shop: Shop, wanted: Floats, plan: Plan, hours: Floats) -> Floats:
    """Lots to add, from the materials up. Each claim on a scarce component gets the same share."""
    bill = shop.bill
    net = shop.net_supply(plan)
    added = np.zeros(plan.route_production.shape)
    own_claim = shortfall(wanted, net, DUST)
    if not own_claim.any():
        return added
    asked = further_lots(shop, wanted, plan.route_production, hours)
    claimed = bill.taken(asked).cumsum(axis=1) + own_claim
    spare = np.maximum(net - wanted, 0)
    room = LotRoom(shop, plan.route_production, hours)
    share = np.ones(net.shape)
    share_of_route = np.ones(added.shape)
    for level, tier in bill.tiers_from_below:
        lines = bill.of_parents_on(level)
        np.minimum.at(share_of_route, (lines.parent, lines.route), share[lines.component])
        room.machines.turn_to(level)
        added[tier] = room.within(tier, least_to_the_end(asked[tier].cumsum(axis=2) * share_of_route[tier]))
        there = spare[tier] + shop.arrivals.of(added.sum(axis=1))[tier].cumsum(axis=1)
        share[tier] = 1 - divided(shortfall(claimed[tier], there, DUST), claimed[tier], 0.0)
    return added
