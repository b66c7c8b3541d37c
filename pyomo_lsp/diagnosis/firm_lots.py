"""Firm lots and stock that break a hard rule, such as the material rule. No lower promise helps them."""

import numpy as np

from ..methods.decomposition.search import decompose
from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..problem.arrays import Floats, least_to_the_end
from ..problem.editing import with_firm_lots
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Remedy
from ..problem.shop import Shop
from ..problem.tolerance import shortfall
from ..problem.violations import broken_rules
from . import wants
from .cure import Cure
from .explosion import DUST, all_hours, explode
from .figures import amount_in_full, first_few, rounded_up, tidy
from .rationing import rationed_plan
from .reach import is_out_of_reach
from .softening import GAP, all_promises, limits_on_stock, without
from .stores import lacking_space


def firm_lots_lack_components(instance: Instance, run: Run) -> bool:
    """Whether it is proven that there is no plan even without any promise or limit on stock."""
    shop = shop_of(instance)
    if not shop.firm_taken.any():
        return False
    if not explode(shop, wants.for_material_rule(shop), all_hours(shop)).lack.any():
        return False
    return _has_no_plan(without(instance, [*all_promises(instance), *limits_on_stock(instance)]), run)


def no_promise_is_to_blame(instance: Instance, run: Run) -> bool:
    """Whether it is proven that what is there already breaks a hard rule, whatever else is made.

    Its stock may overfill a store, or its firm lots may need more setups than carry-over can spare.
    """
    shop = shop_of(instance)
    if not any(broken_rules(shop, shop.firm_plan, shop.load(shop.firm_plan))):
        return False
    if lacking_space(shop, shop.firm_plan).any() and not len(shop.bill):  # no lot then frees any space
        return True
    if not limits_on_stock(instance) and not shop.carry_over.is_used:
        return False
    return _has_no_plan(without(instance, all_promises(instance)), run)


def _has_no_plan(instance: Instance, run: Run) -> bool:
    plant = plant_of(instance)
    if is_out_of_reach(plant, run):
        return True
    return decompose(plant.paying_only_for_excess(plant.rows), run.aside(GAP), patience=0).bound == np.inf


def smaller_firm_lots(instance: Instance, run: Run) -> Remedy | None:
    """Cut them to what their components allow. The promises must still be kept."""
    shop = shop_of(instance)
    before = shop.firm_plan.route_production
    cut = _beyond_components(shop, rationed_plan(without(instance, all_promises(instance))))
    after = np.where(cut > 0, tidy(np.maximum(before - rounded_up(cut), 0)), shop.firm_lots)
    cure = Cure.found(with_firm_lots(instance, after), run) if cut.any() else None
    if cure is None:
        return None
    parts = [
        f"{shop.lot_name(k, route)} in period {instance.periods[t]} "
        f"from {amount_in_full(before[k, route, t])} to {amount_in_full(after[k, route, t])}"
        for k, route, t in np.argwhere(cut)
    ]
    return cure.remedy(instance, f"Cut the firm_lots of {first_few(parts)}.")


def _beyond_components(shop: Shop, plan: Plan) -> Floats:
    """How much of each firm lot lacks components in `plan`. The earlier lot is served first."""
    bill = shop.bill
    firm = shop.firm_plan.route_production
    for_firm_lots = shop.net_supply(plan) + shop.firm_taken - shop.lowest_supply[:, None]
    left = least_to_the_end(for_firm_lots)
    cut = np.zeros(firm.shape)
    for item, route, t in sorted(np.argwhere(firm > 0).tolist(), key=lambda place: place[2]):
        lines = bill.lines_of(item, route)
        components = bill.component[lines]
        quantity = bill.quantity[lines]
        allowed = (left[components, t].clip(0) / quantity).min(initial=firm[item, route, t])
        cut[item, route, t] = shortfall(firm[item, route, t], allowed, DUST)
        left[components, t:] -= allowed * quantity[:, None]
    return cut
