"""Plants in which promises may be missed at a price, and nothing else costs anything."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.decomposition.search import decompose
from ..methods.plant.linking_rows import FLOORS, RESERVE, SERVICE
from ..methods.plant.outlets import Outlets
from ..methods.plant.plant import Plant, Schedule
from ..methods.plant.translation import plant_of
from ..methods.run import Run
from ..problem.arrays import Floats, divided
from ..problem.instance import Instance, shop_of
from ..problem.shop import RULES_ON_NET_SUPPLY, Shop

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
    rules = list(shop_of(instance).supply_rules)
    return ["min_service", *rules] if (instance.min_service > 0).any() else rules


def all_promises(instance: Instance) -> list[str]:
    return ["target", *own_promises(instance)] if instance.service.target else own_promises(instance)


def without(instance: Instance, promises: Collection[str]) -> Instance:
    absent: dict[str, Any] = {
        key: False if key == "cover_demand" else np.broadcast_to(-np.inf, getattr(instance, key).shape)
        for key in promises
        if key != "target"
    }
    service = replace(instance.service, target=None) if "target" in promises else instance.service
    return replace(instance, service=service, **absent)


def with_priced_levels(instance: Instance) -> Instance:
    """A level of 1 is a rule on supply, which has no price. One just below it is a limit on shortage."""
    target = instance.service.target and min(instance.service.target, _ALMOST_ALL)
    return replace(
        instance.with_service(target=target), min_service=np.minimum(instance.min_service, _ALMOST_ALL)
    )


def missing_promises(instance: Instance, promises: Collection[str]) -> Plant:
    """Each miss counts as a share of the item's demand, so that small items matter as much as large ones."""
    instance = with_priced_levels(instance)
    shop = shop_of(instance)
    plant = plant_of(instance)
    rest = without(instance, promises)
    is_soft = shop.floor > shop_of(rest).floor
    rows = plant.rows
    rows = rows.changing(rows[FLOORS][Outlets(shop).seller[is_soft]], excess_price=1 / shop.weight[is_soft])
    if "target" in promises and shop.aggregate_target:
        rows = rows.changing(rows[SERVICE], excess_price=shop.items / shop.weight.sum())
    if len(shop.bill) and any(rule in promises for rule in RULES_ON_NET_SUPPLY):
        has_rule = np.isfinite(rows.limit[rows[RESERVE]])
        price = divided(has_rule, plant.periods * plant.quantity_unit[:, None], 0.0)
        rows = rows.changing(rows[RESERVE][has_rule], excess_price=price[has_rule])
    if rules := [_asked_of_sellers(shop, rule) for rule in shop.supply_rules if rule in promises]:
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
    return decompose(plant, run.aside(GAP), patience=_PATIENCE, start=start)


def roughly_least_missed(plant: Plant, run: Run) -> Incumbent:
    """For a figure that is tightened afterwards. Proving it would take far longer than finding it."""
    return decompose(plant, run.aside(GAP), patience=_SHORT_PATIENCE)


def any_without_a_miss(plant: Plant, run: Run) -> Schedule | None:
    best = decompose(plant, run.aside(GAP), patience=_SHORT_PATIENCE, enough=_NO_MISS)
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
