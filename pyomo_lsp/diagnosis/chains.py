"""Sentences that follow a shortage along the bill, from the product down to what holds its component back."""

import numpy as np

from ..problem.arrays import Floats, Indices, Mask, least_to_the_end
from ..problem.errors import listed, quoted
from ..problem.formatting import amount, percent
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE, shortfall
from . import wants
from .explosion import Explosion, explode, unlimited
from .figures import MOST_CAUSES, first_few, more_held_back
from .rationing import plan_without_machines

_NONE = -1
_ALWAYS_NAMED = 3  # steps down a chain; further down only those that take time


def component_causes(instance: Instance) -> list[str]:
    """What is lacking however much capacity there is. An item is named for its most binding need."""
    shop = shop_of(instance)
    promised = wants.for_promises(shop, plan_without_machines(instance))
    sure_needs = [
        wants.for_material_rule(shop),
        wants.for_rules(shop),
        np.minimum(promised, wants.for_mean_demand(shop)),
    ]
    return _sentences(shop, sure_needs) or _sentences(shop, [promised])


def machine_cause(shop: Shop, plan: Plan, extra: Floats) -> str:
    """What the `plan` that needs `extra` capacity, by resource and period, makes where it first does."""
    period, resource = np.argwhere(extra.T)[0]
    time = shop.setup_time[..., period] * plan.route_setup[:, :, None, period]
    time = time + shop.unit_time[..., period] * plan.route_production[:, :, None, period]
    time_there = np.where(shop.resource_used == resource, time, 0).sum(axis=2)
    made = np.where(time_there > 0, plan.route_production[..., period], 0).sum(axis=1)
    parts = []
    for item in np.argsort(-time_there.sum(axis=1), kind="stable")[: np.count_nonzero(made)]:
        parents = _takers(shop, plan.route_production, item, shop.periods - 1)
        purpose = f" for {_name(shop, parents[0])}" if parents.size else ""
        parts.append(f"{amount(made[item])} of {_name(shop, item)}{purpose}")
    return (
        f"Capacity first runs out in period {shop.place(resource, period)}, where the plan that needs "
        f"the least more makes {first_few(parts, rest='more items') or 'only a setup for the next period'}."
        f"{_setups_left(shop, plan, resource, period)}"
    )


def _setups_left(shop: Shop, plan: Plan, resource: int, period: int) -> str:
    """A further sentence, on the setups that a machine's carry-over does not spare."""
    machine = shop.resources[resource]
    setup_time = shop.setup_load(plan)[resource, period]
    if not machine.carry_over or not setup_time:
        return ""
    why = "carry_over spares at most one a period"
    if period == 0 and not machine.initial_setup:
        why = "the machine has no initial_setup to carry over"
    return f" Setups take {amount(setup_time)} there, as {why}."


def _sentences(shop: Shop, needs: list[Floats]) -> list[str]:
    """Each of the `needs` is a wanted net supply."""
    sentences: list[str] = []
    is_counted = np.zeros(shop.items, bool)
    for wanted in needs:
        explosion = explode(shop, wanted, unlimited(shop))
        lacking = np.flatnonzero((explosion.lack[:, -1] > 0) & ~is_counted)
        is_counted[lacking] = True
        first_period = (explosion.lack[lacking] > 0).argmax(axis=1)
        # Components come first, and of those the earliest, nearest to the products.
        order = np.lexsort((shop.bill.level[lacking], first_period, ~shop.bill.is_component[lacking]))
        chains = _Chains(shop, wanted, explosion)
        sentences += [
            chains.sentence(lacking[at], first_period[at]) for at in order[: MOST_CAUSES - len(sentences)]
        ]
    return [*sentences, *more_held_back(int(is_counted.sum()))]


class _Chains:
    """The shortages of one explosion, whose `wanted` net supply is by item and period."""

    def __init__(self, shop: Shop, wanted: Floats, explosion: Explosion) -> None:
        self.shop = shop
        self.wanted = wanted
        self.lots = explosion.lots
        self.made = shop.gross_supply(explosion.plan) - shop.known_supply
        self.taken = shop.bill.taken(self.lots).cumsum(axis=1)
        self.first_start, self.waits_for = _first_starts(shop)

    def sentence(self, item: int, period: int) -> str:
        """Who needs the item by then, why lots do not bring enough, and what there is without them."""
        shop = self.shop
        name = _name(shop, item)
        known = shop.known_supply[item, period] - shop.lowest_supply[item]
        has_firm_lots = shop.firm_plan.production[item].any()
        stock = "its stock and firm lots cover" if has_firm_lots else "its stock covers"
        arrival = shop.arrivals.due(item, self.first_start[item])
        if period >= shop.arrivals.due(item, _first(shop.is_free[item].any(axis=0))):
            made = self.made[item, period]
            limit = f"new lots bring only {amount(made)} by then (max_lot of {name}{_yield(shop, item)})"
        else:
            periods = shop.instance.periods
            when = f"before period {periods[arrival]}" if arrival < shop.periods else "within the horizon"
            limit = f"no new lot of {name} can arrive {when} ({self._delays(item)})"
        return f"{self._need(item, period)}, but {limit}, and {stock} {amount(known) if known else 'none'}."

    def _need(self, item: int, period: int) -> str:
        shop = self.shop
        name = _name(shop, item)
        by_then = f"by period {shop.instance.periods[period]}"
        own = self.wanted[item, period] - shop.lowest_supply[item]
        parents = _takers(shop, self.lots, item, period)
        if not parents.size:
            return f"Item {name} needs {amount(own)} {by_then} for its {self._own_use(item, period)}"
        names = listed([shop.instance.item_names[parent] for parent in parents])
        what = f"{amount(self.taken[item, period])} of {name} {by_then}"
        if shortfall(self.taken[item, period], shop.firm_taken[item, period], TOLERANCE):
            who = f"Items {names} need" if len(parents) > 1 else f"Item {names} needs"
            need = f"{who} {what}{self._purpose(item, period)}"
        else:
            need = f"The firm lots of {names} need {what}"
        return f"{need}, beside {amount(own)} for its own {self._own_use(item, period)}" if own > 0 else need

    def _own_use(self, item: int, period: int) -> str:
        rules = [
            rule
            for rule, least in self.shop.supply_rules.items()
            if least[item, period] >= self.wanted[item, period]
        ]
        if not rules:
            return "demand"
        return f"demand and {rules[0]}" if self.shop.is_sold[item] else rules[0]

    def _purpose(self, item: int, period: int) -> str:
        """The way up through the parents that take the most, with what each adds to the need."""
        shop = self.shop
        steps: list[str] = []
        is_telling = False
        while (parents := _takers(shop, self.lots, item, period)).size:
            item = parents[0]
            lead_time = shop.instance.lead_time[item]
            delay = f" with lead_time {lead_time}" if lead_time else ""
            notes = delay + _yield(shop, item)
            is_telling = bool(steps or notes)  # the sentence has named the first parent already
            steps.append(f"{_name(shop, item)}{notes}")
            period = min(period + lead_time, shop.periods - 1)
        return f" (to make {_abridged(steps, ', for ')})" if is_telling else ""

    def _delays(self, item: int) -> str:
        """The way down through the components that come last."""
        shop = self.shop
        steps: list[str] = []
        last = item
        while item != _NONE:
            whose = "of its component" if steps else "lead_time of"
            lead_time = shop.instance.lead_time[item]
            if lead_time or len(steps) < _ALWAYS_NAMED:
                steps.append(f"{whose} {_name(shop, item)} {lead_time}")
            last = item
            item = self.waits_for[item]
        delays = [_abridged(steps, ", ")] if len(steps) > 1 or shop.instance.lead_time[last] else []
        frozen = shop.instance.frozen_periods
        if frozen:
            delays.append(f"frozen_periods {frozen}")
        if np.isfinite(shop.firm_lots[last, :, frozen : self.first_start[last]]).any():
            delays.append(f"firm_lots of {_name(shop, last)}")
        return ", ".join(delays)


def _first_starts(shop: Shop) -> tuple[Indices, Indices]:
    """By item: the first period in which a new lot can start, and the component that it waits for, if any."""
    bill = shop.bill
    periods = np.arange(shop.periods)
    left_by_firm_lots = shortfall(shop.known_supply, shop.firm_taken + shop.lowest_supply[:, None])
    first_there = _first(least_to_the_end(left_by_firm_lots) > 0)
    first_start = np.zeros(shop.items, int)
    waits_for = np.full(shop.items, _NONE)
    ready = np.zeros(shop.has_route.shape, int)
    best_route = np.zeros(shop.items, int)
    for level, tier in bill.tiers_from_below:
        lines = bill.of_parents_on(level)
        np.maximum.at(ready, (lines.parent, lines.route), first_there[lines.component])
        by_route = _first(shop.is_free[tier] & (periods >= ready[tier, :, None]))
        first_start[tier] = by_route.min(axis=1)
        best_route[tier] = by_route.argmin(axis=1)
        there = first_there[lines.component]
        is_last = (lines.route == best_route[lines.parent]) & (there == ready[lines.parent, lines.route])
        is_awaited = is_last & (there > _first(shop.is_free[lines.parent, lines.route]))
        waits_for[lines.parent[is_awaited]] = lines.component[is_awaited]
        first_there[tier] = np.minimum(first_there[tier], shop.arrivals.due(tier, first_start[tier]))
    return first_start, waits_for


def _first(holds: Mask) -> Indices:
    """Along the last axis; one past the end where it never does."""
    return np.where(holds.any(axis=-1), holds.argmax(axis=-1), holds.shape[-1])


def _takers(shop: Shop, lots: Floats, item: int, period: int) -> Indices:
    """The parents whose lots have taken some of an item by then, from the one that took the most."""
    lines = shop.bill.only(shop.bill.component == item)
    started = lots[lines.parent, lines.route, : period + 1].sum(axis=1)
    taken = np.bincount(lines.parent, lines.quantity * started, shop.items)
    return np.argsort(-taken, kind="stable")[: np.count_nonzero(taken)]


def _abridged(steps: list[str], separator: str) -> str:
    """The ends of a long chain say the most."""
    if len(steps) > 2 * MOST_CAUSES:
        steps = [*steps[:MOST_CAUSES], "…", *steps[-MOST_CAUSES + 1 :]]
    return separator.join(steps)


def _yield(shop: Shop, item: int) -> str:
    share = shop.instance.yields[item]
    return f" at a yield of {percent(share)}" if share < 1 else ""


def _name(shop: Shop, item: int) -> str:
    return quoted(shop.instance.item_names[item])
