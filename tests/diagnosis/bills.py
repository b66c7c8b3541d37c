"""Bills to diagnose: tiny ones at random, and a large one that can be worked by hand."""

import random

from ..samples import item, plant


def part(name, **more):
    return {"name": name, "holding_cost": 0.5, "setup_cost": 20, **more}


def strained_bill(seed):
    """Up to four items with several rules at once. Most have no plan."""
    rng = random.Random(seed)
    periods, count = rng.randint(2, 3), rng.randint(2, 4)
    extras = {
        "lead_time": lambda: rng.choice([1, 1, 2]),
        "yield": lambda: 0.8,
        "max_lot": lambda: rng.choice([15, 30]),
        "lot_multiple": lambda: 5,
        "min_lot": lambda: 10,
        "safety_stock": lambda: rng.choice([0, 6, 20]),
        "initial_inventory": lambda: rng.choice([-5, 12, 30]),
        "receipts": lambda: 2.5,
        "firm_lots": lambda: [rng.choice([None, 0, 10]) for _ in range(periods)],
    }
    items = []
    for k in range(count):
        own = {key: draw() for key, draw in extras.items() if rng.random() < 0.22}
        if k == 0 or rng.random() < 0.3:
            own["demand_mean"] = [rng.choice([3, 10, 25]) for _ in range(periods)]
            own["demand_std"] = rng.choice([0, 0, 2])
            if rng.random() < 0.15:
                own[rng.choice(["min_service", "min_alpha"])] = 0.9
        takes = [c for c in range(k + 1, count) if c == k + 1 or rng.random() < 0.3]
        items.append(part(f"I{k}", components={f"I{c}": rng.choice([0.5, 1, 2]) for c in takes}, **own))
    data = plant(
        *items,
        measure=rng.choice(["beta", "gamma", "delta"]),
        target=rng.choice([0.7, 0.9, 0.95]),
        scope=rng.choice(["aggregate", "separate"]),
        cover_demand=rng.random() < 0.3,
        frozen_periods=rng.choice([0, 0, 0, 0, 1]),
    )
    if rng.random() < 0.4:
        data["capacity"] = count * rng.choice([12, 20])
    elif rng.random() < 0.4:
        data["resources"] = [{"name": "press", "capacity": count * 15}]
        for own in items:
            firm = own.pop("firm_lots", [None] * periods)
            made = {"name": "made", "uses": {"press": {"setup_time": 3}}, "firm_lots": firm}
            bought = {"name": "bought", "components": {}, "max_lot": 10}
            own["routes"] = [made, bought] if rng.random() < 0.4 else [made]
    return data


def families(count, periods=8, **more):
    """Each product sells 10 a period and takes 2 of its own part, whose lots take 1 of the one material.

    Parts take 2 periods and the material 1, and there is no stock.
    """
    products = [item(f"P{k}", [10] * periods, components={f"C{k}": 2}) for k in range(count)]
    parts = [part(f"C{k}", lead_time=2, components={"M": 1}) for k in range(count)]
    return plant(*products, *parts, part("M", lead_time=1), **{"measure": "gamma", "target": 1, **more})
