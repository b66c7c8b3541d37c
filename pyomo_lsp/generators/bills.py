"""Seeded random plants with a bill of materials: products, assemblies, parts and bought materials.

The order of the draws is part of what a seed means.
"""

import math
import random
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..problem.errors import InputError, blaming
from ..problem.instance import Instance
from ..problem.parsing import parse_measure

KINDS = ("tree", "works")
USUAL_ITEMS = 40
USUAL_PERIODS = 16
CERTAIN = "certain"
"""In place of a measure: demand is known, and must be met."""

_TARGET = 0.95
_UTILISATION = 0.85
_ITEMS_ON_A_MACHINE = 25
_MOST_MACHINES_ON_A_LEVEL = 60
_PERIODS_IN_A_SEASON = 26
_NEARBY = 4  # places in the list; neighbours share components, as a product family does
_PERIODS_BETWEEN_SETUPS = 3  # that a machine's capacity allows for

# What is drawn evenly from a range.
_WEIGHED_QUANTITY = (0.2, 2.5)
_DECADES_OF_DEMAND = (1.3, 2.7)  # about 20 to 500 a period
_VARIATION = (0.1, 0.35)  # the standard deviation over the mean
_NOISE = (0.8, 1.2)  # a factor on each period's mean
_MARKUP = (0.2, 0.8)  # on the holding cost of an item's components
_HOLDING_COST_OF_MATERIAL = (0.005, 0.05)
_CYCLE = (1.5, 5)  # periods
_LEAST_LOT = (1, 2.5)  # periods of flow
_RUN_TIME = (40, 160)  # for a period's flow
_SETUP_TIME = (20, 90)

# What is drawn from a list.
_COUNTED_QUANTITIES = (1, 1, 1, 2, 4)
_PACKS = (0, 0.05, 0.25)  # periods of flow
_YIELDS = (0.95, 0.98)

_SEASONAL_SWING = 0.2
_CHANCE_OF_LEAST_LOT = 0.4
_CHANCE_OF_LOSSES = 0.5

# Opening stock, in periods of flow. A parent's first lot may be for several periods, and must be served
# while its components' first lots are under way.
_COVER_FOR_A_PERIOD_OF_LEAD_TIME = 1.3
_COVER_FOR_PARENTS_LOTS = 2.5
_LEAST_CYCLE_STOCK = 0.5

Entry = dict[str, Any]


@dataclass(frozen=True)
class _Level:
    """`share` is of all items. `most_extra` limits the components that each draws, beyond its own."""

    name: str
    share: float
    lead_times: tuple[int, ...]
    most_extra: int = 0
    has_losses: bool = False
    is_bought: bool = False


_LEVELS = (
    _Level("product", share=0.2, lead_times=(0,), most_extra=1),
    _Level("assembly", share=0.25, lead_times=(0, 0, 1), most_extra=2),
    _Level("part", share=0.3, lead_times=(0, 1), most_extra=1, has_losses=True),
    _Level("material", share=0.25, lead_times=(1, 2), is_bought=True),
)


@dataclass
class _Item:
    """`flow` is the mean need in a period, and `entry` what the instance file gets."""

    level: _Level
    entry: Entry
    flow: float = 0.0


def draw_plant(kind: str, *, items: int, periods: int, seed: int, measure: str) -> Instance:
    """`works` is the same plant as `tree`, with packs, least lots and yields."""
    if items < len(_LEVELS):
        raise InputError(f"items must be {len(_LEVELS)} or more for {kind}, one on each level, not {items}")
    is_certain = str(measure).strip().lower() == CERTAIN
    with blaming("measure"):
        measure = CERTAIN if is_certain else parse_measure(measure)
    rng = random.Random(f"{items}x{periods}-{seed}")
    tiers = [
        [_Item(level, {"name": f"{level.name} {number + 1}"}) for number in range(round(level.share * items))]
        for level in _LEVELS
    ]
    by_name = {item.entry["name"]: item for tier in tiers for item in tier}

    for parents, components in pairwise(tiers):
        _link(rng, parents, components)
    for product in tiers[0]:
        _add_demand(rng, product, periods, is_certain)
    for item in by_name.values():
        for name, quantity in item.entry.get("components", {}).items():
            by_name[name].flow += quantity * item.flow
    rng_for_rules = random.Random(seed)
    for item in reversed(by_name.values()):
        _add_costs_and_stock(rng, item, by_name)
        if kind == "works":
            _add_lot_rules(rng_for_rules, item)
    resources = [machine for tier in tiers for machine in _add_routes(rng, tier)]

    service = {"measure": "gamma", "target": 1} if is_certain else {"measure": measure, "target": _TARGET}
    return Instance.from_dict(
        {
            "name": f"{kind}{items}x{periods}-{measure}-{seed}",
            "service": service,
            "resources": resources,
            "items": [item.entry for item in by_name.values()],
        }
    )


def _link(rng: random.Random, parents: list[_Item], components: list[_Item]) -> None:
    """Every component gets a parent, and every parent a few more from nearby in the list."""
    lines = [(parents[place * len(parents) // len(components)], own) for place, own in enumerate(components)]
    for place, parent in enumerate(parents):
        below = place * len(components) // len(parents)
        for _ in range(rng.randint(1, parent.level.most_extra)):
            lines.append((parent, components[(below + rng.randint(-_NEARBY, _NEARBY)) % len(components)]))
    for parent, component in lines:
        is_weighed = component.level.is_bought
        quantity = (
            round(rng.uniform(*_WEIGHED_QUANTITY), 2) if is_weighed else rng.choice(_COUNTED_QUANTITIES)
        )
        parent.entry.setdefault("components", {})[component.entry["name"]] = quantity


def _add_demand(rng: random.Random, product: _Item, periods: int, is_certain: bool) -> None:
    volume = 10 ** rng.uniform(*_DECADES_OF_DEMAND)
    phase = rng.random()
    variation = rng.uniform(*_VARIATION)
    angles = [2 * math.pi * (t / _PERIODS_IN_A_SEASON + phase) for t in range(periods)]
    season = [1 + _SEASONAL_SWING * math.sin(angle) for angle in angles]
    means = [round(volume * factor * rng.uniform(*_NOISE)) for factor in season]
    product.entry["demand_mean"] = means
    product.entry["demand_std"] = [0 if is_certain else round(variation * mean, 2) for mean in means]
    product.flow = sum(means) / periods


def _add_costs_and_stock(rng: random.Random, item: _Item, by_name: dict[str, _Item]) -> None:
    """Its components must have theirs. The setup cost makes a drawn cycle economic for the value added."""
    lines = item.entry.get("components", {}).items()
    content = sum(quantity * by_name[name].entry["holding_cost"] for name, quantity in lines)
    markup = rng.uniform(*_MARKUP)
    added = content * markup if content else rng.uniform(*_HOLDING_COST_OF_MATERIAL)
    cycle = rng.uniform(*_CYCLE)
    lead_time = rng.choice(item.level.lead_times)
    cover = _COVER_FOR_A_PERIOD_OF_LEAD_TIME * lead_time + _COVER_FOR_PARENTS_LOTS if lead_time else 0.0
    cover += rng.uniform(_LEAST_CYCLE_STOCK, cycle)
    item.entry |= {
        "holding_cost": round(content + added, 5),
        "setup_cost": round(added * item.flow * cycle**2 / 2, 2),
        "lead_time": lead_time,
        "initial_inventory": round(item.flow * cover),
    }


def _add_lot_rules(rng: random.Random, item: _Item) -> None:
    pack = max(round(item.flow * rng.choice(_PACKS)), 1)
    item.entry["lot_multiple"] = pack
    if rng.random() < _CHANCE_OF_LEAST_LOT:
        item.entry["min_lot"] = pack * math.ceil(item.flow * rng.uniform(*_LEAST_LOT) / pack)
    if item.level.has_losses and rng.random() < _CHANCE_OF_LOSSES:
        item.entry["yield"] = rng.choice(_YIELDS)


def _add_routes(rng: random.Random, tier: list[_Item]) -> list[Entry]:
    """Give each item of a level its route, and return the level's machines."""
    level = tier[0].level
    if level.is_bought:
        for item in tier:
            item.entry["routes"] = [{"name": "bought in"}]
        return []
    count = min(math.ceil(len(tier) / _ITEMS_ON_A_MACHINE), _MOST_MACHINES_ON_A_LEVEL)
    return [_machine(rng, f"{level.name} line {place + 1}", tier[place::count]) for place in range(count)]


def _machine(rng: random.Random, name: str, made: list[_Item]) -> Entry:
    """Route these items over one machine, and return it."""
    load = 0.0
    for item in made:
        run_time = rng.uniform(*_RUN_TIME)
        setup_time = rng.randint(*_SETUP_TIME)
        use = {"setup_time": setup_time, "unit_time": round(run_time / item.flow, 6)}
        item.entry["routes"] = [{"name": name, "uses": {name: use}}]
        load = load + run_time + setup_time / _PERIODS_BETWEEN_SETUPS
    return {
        "name": name,
        "capacity": round(load / _UTILISATION),
        "overtime": None,
        "overtime_cost": round(sum(item.entry["setup_cost"] for item in made) / load, 4),
    }
