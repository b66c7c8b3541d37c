"""The least stock to bring in from outside that gives a plan.

To the search, bringing stock in is one more route: it has no lead time, needs no machine or component, keeps
no lot rule, and is all that costs anything. An item costs more than its components, so that what is brought
in is the component that is lacking, and not the product.
"""

from dataclasses import replace

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.plant.linking_rows import CAPACITY
from ..methods.plant.outlets import Outlets
from ..methods.plant.plant import Plant
from ..methods.plant.schedule import cumulative_production
from ..methods.plant.terms import Quantity, production_quantities
from ..methods.plant.translation import plan_of
from ..methods.run import Run
from ..methods.sizing.polish import polish
from ..problem.arrays import Array, Floats, least_to_the_end
from ..problem.bill import Bill
from ..problem.errors import quoted
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import shortfall
from . import wants
from .cure import Cure, least_cure
from .explosion import Explosion, all_hours, explode, unlimited
from .figures import amount_in_full, first_few, increased, rounded_up
from .further_route import with_a_further_route
from .rationing import explosion_will_do, fits_machines, plan_without_search, rationed_plan
from .softening import MARGIN, later_is_cheaper, limits_on_stock, roughly_least_missed, with_margin

_OWN_ROUTES = slice(None, -1)
_BROUGHT_IN = -1
_TIME_FOR_SEARCH = 0.8  # of what is left
_TIME_FOR_LOOSE_UNITS = 0.5
_HALVINGS = 5
_DUST = 1e-8  # of a period's demand


def more_stock(instance: Instance, plant: Plant, run: Run, exploded: Cure | None = None) -> Cure | None:
    """`exploded` is what `stock_by_explosion` has found, if it was tried."""
    needs_no_search = exploded and plan_without_search(exploded.instance)
    searched = None if needs_no_search else _by_search(instance, plant, run)
    cures = [cure for cure in (searched, exploded) if cure]
    if not cures:
        return None
    worth = _worth(shop_of(instance).bill)
    return min(cures, key=lambda cure: worth @ cure.instance.receipts.sum(axis=1))


def stock_by_explosion(instance: Instance, run: Run) -> Cure | None:
    """Bring in what a lot-for-lot plan lacks."""
    shop = shop_of(instance)
    rationed = rationed_plan(instance)
    rules = wants.for_rules(shop)
    wanted = wants.for_promises(shop, rationed)
    explosion = _least_explosion(instance, least=np.clip(shop.supply(rationed), rules, wanted), most=wanted)
    brought = np.diff(explosion.lack, prepend=0) * (MARGIN if (wanted > rules).any() else 1)
    cure = _least_of(instance, brought, explosion.plan, run)
    if cure and explosion_will_do(instance) and not Cure.found(cure.instance, run):
        return _enough_to_ration(instance, wanted, run) or cure
    return cure


def _explode_to_fit(shop: Shop, wanted: Floats) -> Explosion:
    """Share out the machines only if they are too small, since a level may lack stock for its share alone."""
    unhindered = explode(shop, wanted, unlimited(shop))
    return unhindered if fits_machines(shop, unhindered.plan) else explode(shop, wanted, all_hours(shop))


def _least_explosion(instance: Instance, least: Floats, most: Floats) -> Explosion:
    """For the lowest net supply between the two that keeps the promises, by bisection.

    Packs and least lots give more than is wanted, so that wanting less than the `most` may do.
    """
    shop = shop_of(instance)
    explosion = _explode_to_fit(shop, most)
    if not (most > least).any():
        return explosion
    too_little, enough = 0.0, 1.0
    for _ in range(_HALVINGS):
        share = (too_little + enough) / 2
        trial = _explode_to_fit(shop, least + share * (most - least))
        receipts = instance.receipts + np.diff(trial.lack, prepend=0)
        if evaluate(replace(instance, receipts=receipts), trial.plan).feasible:
            enough = share
            explosion = trial
        else:
            too_little = share
    return explosion


def _enough_to_ration(instance: Instance, wanted: Floats, run: Run) -> Cure | None:
    """Bring in so much that the `rationed_plan` holds, which is where a solve starts.

    With just enough stock few plans hold, and a solve may find none of them.
    """
    shop = shop_of(instance)
    on_top = np.maximum(wants.ample(shop) - wanted, 0)

    def with_share(share: float) -> Instance:
        lack = _explode_to_fit(shop, wanted + share * on_top).lack
        return _with_receipts(instance, np.diff(lack, prepend=0))

    plan = rationed_plan(with_share(1))
    return least_cure(with_share, plan, run) if evaluate(with_share(1), plan).feasible else None


def _by_search(instance: Instance, plant: Plant, run: Run) -> Cure | None:
    bringing = _bringing_in(shop_of(instance), plant)
    best = roughly_least_missed(bringing, run.share(_TIME_FOR_SEARCH))
    if best.schedule is None:
        return None
    own = plant.assess(best.schedule.setup[:, _OWN_ROUTES], best.schedule.lots[:, _OWN_ROUTES])
    brought = best.schedule.lots[:, _BROUGHT_IN]
    if plant.pack.any():
        brought = _in_loose_units(instance, best, run.share(_TIME_FOR_LOOSE_UNITS))
    is_needed = brought > _DUST * plant.quantity_unit[:, None]
    brought = np.where(is_needed, brought, 0)[~plant.is_outlet]
    plan = plan_of(instance, own)
    cure = _least_of(instance, with_margin(brought, best), plan, run)
    if cure is None and limits_on_stock(instance):  # they may leave no room for a margin, or for rounding
        exact = replace(instance, receipts=increased(instance.receipts, brought))
        return _least_of(instance, brought, plan, run) or Cure.checked(exact, plan, run)
    return cure


def _least_of(instance: Instance, brought: Floats, plan: Plan, run: Run) -> Cure | None:
    """`plan` holds with all that is `brought`, by item and period."""
    if not brought.any():
        return None
    return least_cure(lambda share: _with_receipts(instance, share * brought), plan, run)


def _with_receipts(instance: Instance, brought: Floats) -> Instance:
    return replace(instance, receipts=increased(instance.receipts, _as_receipts(brought)))


def _bringing_in(shop: Shop, plant: Plant) -> Plant:
    free = plant.paying_only_for_excess(plant.rows)
    # A cover binds what is brought in only once a lot arrives.
    may_arrive = np.any(plant.may_set_up & (plant.most_lot > 0), axis=1)
    most_cumulative = least_to_the_end(np.where(may_arrive, plant.most_cumulative, np.inf))

    def with_last_route(table: Array, value: Array | float) -> Array:
        return np.concatenate([table, np.full_like(table[:, :1], value)], axis=1)

    return replace(
        free,
        rows=with_a_further_route(free.rows, shop.storage.size * shop.bill.is_component),
        most_cumulative=most_cumulative,
        bill=replace(free.bill, routes=free.routes + 1),
        setup_cost=with_last_route(free.setup_cost, 0),
        unit_cost=with_last_route(
            free.unit_cost, _worth(plant.bill)[:, None, None] * later_is_cheaper(plant.periods)
        ),
        may_set_up=with_last_route(free.may_set_up, ~plant.is_outlet[:, None, None]),
        must_set_up=with_last_route(free.must_set_up, False),
        least_lot=with_last_route(free.least_lot, 0),
        most_lot=with_last_route(free.most_lot, np.inf),
    )


def _worth(bill: Bill) -> Floats:
    """By item: the price of bringing in a unit, which is a little more than that of its components.

    The markup of each level is so small that all together compound to less than threefold.
    """
    worth = np.ones(bill.items)
    for tier in reversed(bill.tiers[:-1]):
        content = bill.most_usage[tier] @ worth
        worth[tier] = np.maximum(1, (1 + 1 / len(bill.tiers)) * content)
    return worth


def _in_loose_units(instance: Instance, best: Incumbent, run: Run) -> Floats:
    """The search brings in whole packs, which receipts need not be. So size them again beside its lots."""
    plant, found = best.plant, best.best
    shop = shop_of(instance)
    is_sized = plant.must_set_up.copy()  # the outlets' releases
    is_sized[:, _BROUGHT_IN] = plant.may_set_up[:, _BROUGHT_IN]
    kept = np.where(is_sized, 0, found.lots)
    known = plant.known_supply + cumulative_production(kept)
    rows = plant.rows
    used = rows.use({**production_quantities(kept), Quantity.SETUP: found.setup & ~is_sized})
    used[rows[CAPACITY]] = 0
    least_supply = Outlets(shop).of_selling(
        np.where(shop.is_only_used[:, None], -np.inf, shop.least_supply), -np.inf
    )
    loose = replace(
        plant,
        rows=replace(rows, limit=rows.limit - used),
        known_supply=known,
        least_cumulative=np.maximum.accumulate(shortfall(least_supply, known), axis=1),
        most_cumulative=np.maximum(plant.most_cumulative - cumulative_production(kept), 0),
        pack=np.zeros(plant.items),
        may_set_up=is_sized,
    )
    sized = polish(loose, is_sized, np.where(is_sized, found.lots, 0), run)
    return (found if sized.violation else sized).lots[:, _BROUGHT_IN]


def _as_receipts(brought: Floats) -> Floats:
    """What has come in by each period is rounded up, so that the rounding does not add up."""
    so_far = brought.cumsum(axis=1)
    return np.diff(rounded_up(so_far, like=so_far[:, -1:]), prepend=0)


def stock_advice(instance: Instance, stocked: Instance) -> str:
    extra = stocked.receipts - instance.receipts
    items = np.argsort(-extra.sum(axis=1), kind="stable")[: np.count_nonzero(extra.any(axis=1))]
    parts = [
        f"{amount_in_full(extra[k, t])} of {quoted(instance.item_names[k])} in period {instance.periods[t]}"
        for k in items
        for t in np.flatnonzero(extra[k])
    ]
    total = f", {amount_in_full(extra.sum())} in all" if len(parts) > 1 else ""
    return f"Bring in stock (receipts){total}: {first_few(parts)}."
