"""Plants in which promises may be missed at a price, and nothing else costs anything."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.decomposition.search import decompose
from ..methods.plant.linking_rows import FLOORS, GROUPS, RESERVE, SERVICE, STORES
from ..methods.plant.outlets import Outlets
from ..methods.plant.plant import Plant
from ..methods.plant.schedule import Schedule
from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..problem.arrays import Floats, divided
from ..problem.instance import Instance, shop_of
from ..problem.shop import RULES_ON_NET_SUPPLY, Shop
from .shelf_life import has_cover, with_priced_cover, without_cover
from .stores import with_stores
from .tiny_plants import by_one_milp

GAP = 0.005
MARGIN = 1.02
"""A remedy asks for this times what was found to do, so that a solve need not find a plan at the edge."""
_PATIENCE = 1200  # work
_SHORT_PATIENCE = 180
_ALMOST_ALL = 1 - 1e-9
_NO_MISS = 1e-8  # of an item's demand: far inside the gate's tolerance
_DEARER_AT_FIRST = 1.001
_MARGIN_IF_EXACT = 1.002
_EXACT_GAP = 1e-4


def own_promises(instance: Instance) -> list[str]:
    """The keys, beside the target, that make this instance produce."""
    shop = shop_of(instance)
    levels = {"groups": bool(instance.service.groups), "min_service": (instance.min_service > 0).any()}
    return [*(key for key, is_set in levels.items() if is_set), *shop.supply_rules]


def all_promises(instance: Instance) -> list[str]:
    return ["target", *own_promises(instance)] if instance.service.target else own_promises(instance)


def limits_on_stock(instance: Instance) -> list[str]:
    """The keys that a remedy eases as it does a promise, but that best effort never breaks."""
    shop = shop_of(instance)
    limits = {"stores": shop.storage.is_hard.any(), "max_cover": has_cover(shop)}
    return [key for key, is_set in limits.items() if is_set]


def without(instance: Instance, keys: Collection[str]) -> Instance:
    """`keys` are promises and limits on stock."""
    for key in keys:
        instance = _without(instance, key)
    return instance


def _without(instance: Instance, key: str) -> Instance:
    absent: dict[str, Any]
    if key == "max_cover":
        return without_cover(instance)
    if key == "stores":
        return with_stores(instance, "overflow_cost", np.zeros(shop_of(instance).storage.capacity.shape))
    if key in ("target", "groups"):
        absent = {key: None}
        return replace(instance, service=replace(instance.service, **absent))
    absent = {key: False if key == "cover_demand" else np.broadcast_to(-np.inf, getattr(instance, key).shape)}
    return replace(instance, **absent)


def with_priced_levels(instance: Instance) -> Instance:
    """A level of 1 is a rule on supply, which has no price. One just below it is a limit on shortage."""
    service = instance.service
    target = service.target and min(service.target, _ALMOST_ALL)
    groups = {name: min(level, _ALMOST_ALL) for name, level in (service.groups or {}).items()}
    return replace(
        instance.with_service(target=target, groups=groups),
        min_service=np.minimum(instance.min_service, _ALMOST_ALL),
    )


def missing_promises(instance: Instance, keys: Collection[str]) -> Plant:
    """Each miss counts as a share of the item's demand, so that small items matter as much as large ones.

    `keys` are promises and limits on stock.
    """
    instance = with_priced_levels(instance)
    if "max_cover" in keys:
        others = [key for key in keys if key != "max_cover"]
        return with_priced_cover(missing_promises(without_cover(instance), others), shop_of(instance))
    shop = shop_of(instance)
    plant = plant_of(instance)
    rest = without(instance, keys)
    is_soft = shop.floor > shop_of(rest).floor
    rows = plant.rows
    rows = rows.changing(rows[FLOORS][Outlets(shop).seller[is_soft]], excess_price=1 / shop.weight[is_soft])
    if "target" in keys and shop.aggregate_target:
        rows = rows.changing(rows[SERVICE], excess_price=shop.items / rows.magnitude[rows[SERVICE]])
    if "groups" in keys:
        prices = [len(target.items) / target.weight for target in shop.group_targets]
        rows = rows.changing(rows[GROUPS], excess_price=np.array(prices))
    if "stores" in keys:
        hard = rows[STORES][shop.storage.is_hard]
        typical_space = shop.storage.size @ plant.quantity_unit[: shop.items]
        price = divided(np.ones(rows[STORES].shape), plant.periods * typical_space[:, None], 1.0)
        rows = rows.changing(hard, excess_price=price[shop.storage.is_hard])
    if len(shop.bill) and any(rule in keys for rule in RULES_ON_NET_SUPPLY):
        has_rule = np.isfinite(rows.limit[rows[RESERVE]])
        price = divided(has_rule, plant.periods * plant.quantity_unit[:, None], 0.0)
        rows = rows.changing(rows[RESERVE][has_rule], excess_price=price[has_rule])
    if rules := [_asked_of_sellers(shop, rule) for rule in shop.supply_rules if rule in keys]:
        wanted = np.max(rules, axis=0)
        price = divided(np.isfinite(wanted), plant.periods * plant.quantity_unit[:, None], 0.0)
        plant = replace(
            plant, least_cumulative=plant_of(rest).least_cumulative, wanted_supply=wanted, wanted_price=price
        )
    return plant.paying_only_for_excess(rows)


def _asked_of_sellers(shop: Shop, rule: str) -> Floats:
    """By the plant's item and period. What a rule asks of a component itself is in its reserve rows."""
    is_in_rows = shop.bill.is_component if rule in RULES_ON_NET_SUPPLY else shop.is_only_used
    return Outlets(shop).of_selling(np.where(is_in_rows[:, None], -np.inf, shop.supply_rules[rule]), -np.inf)


def least_missed(plant: Plant, run: Run, start: Schedule | None = None) -> Incumbent:
    """Only this search goes on to prove it where there is no plan."""
    run = run.aside(GAP)
    # With a bill, the decomposition itself begins with that MILP.
    best = None if len(plant.bill) else by_one_milp(plant, run)
    return best if best and best.schedule else decompose(plant, run, patience=_PATIENCE, start=start)


def roughly_least_missed(plant: Plant, run: Run, enough: float | None = None) -> Incumbent:
    """For a figure that is tightened afterwards. Proving it would take far longer than finding it."""
    run = run.aside(GAP)
    return by_one_milp(plant, run, enough) or decompose(plant, run, patience=_SHORT_PATIENCE, enough=enough)


def any_without_a_miss(plant: Plant, run: Run) -> Schedule | None:
    best = roughly_least_missed(plant, run, enough=_NO_MISS)
    return best.schedule if best.cost <= _NO_MISS else None


def later_is_cheaper(periods: int) -> Floats:
    """Prices near 1. Of two equal remedies the later means less stock, and more time to arrange it."""
    return np.linspace(_DEARER_AT_FIRST, 1, periods)


def with_margin(amounts: Floats, best: Incumbent) -> Floats:
    """So that a solve does not have to find a plan at the very edge."""
    return amounts * (_MARGIN_IF_EXACT if is_exact(best) else MARGIN)


def is_exact(best: Incumbent) -> bool:
    """Otherwise the plan took some finding, and advice leaves slack so that it is easy to find again."""
    return best.is_within(_EXACT_GAP)
