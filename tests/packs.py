"""Random tiny shops whose lots are a few whole packs, so that every plan can be listed."""

import math
import random
from itertools import product

import numpy as np

from .reference import check_item, machine_series, routes_of, series
from .samples import item, plant

PERIODS = 3


def tiny_shop(seed):
    """Two items, with a random choice of every shop rule, distribution and way of giving capacity."""
    rng = random.Random(seed)
    items, has_routes = [_item(rng, name) for name in "ab"], rng.random() < 0.4

    def machine():
        extra = {"overtime": rng.choice([15, 40, None]), "overtime_cost": rng.choice([0.5, 4])}
        return (
            {"capacity": [rng.choice([0, 70, 110, 110, 200]) for _ in range(PERIODS)], **extra}
            if rng.random() < 0.5
            else {"capacity": rng.choice([80, 130, 300])}
        )

    data = plant(
        *items,
        measure=rng.choice(["beta", "beta", "gamma", "delta"]),
        target=rng.choice([0.5, 0.7, 0.85, None]),
        scope=rng.choice(["aggregate", "aggregate", "separate"]),
        cover_demand=rng.random() < 0.15,
        frozen_periods=int(rng.random() < 0.15),
    )
    if data["service"]["target"] is None:
        items[0]["backlog_cost"] = 9
    if not has_routes:
        return data | machine()
    for own, count in zip(items, (2, 1), strict=True):
        times = {key: own.pop(key) for key in ("setup_time", "unit_time")}
        uses = [{"m": times, "n": {"setup_time": 20, "unit_time": 0}}, rng.choice([{"n": times}, {}])]
        own["routes"] = [{"name": f"r{r}", "uses": uses[r]} for r in range(count)]
        own["routes"][0]["firm_lots"] = own.pop("firm_lots", None)
        own["routes"][-1] |= rng.choice(
            [{}, {"unit_cost": 1.5}, {"setup_cost": 20, "max_lot": 2 * own["lot_multiple"]}]
        )
        own["max_lot"] = min(own["max_lot"], (5 - count) * own["lot_multiple"])
    return data | {"resources": [{"name": name, **machine()} for name in "mn"]}


def _item(rng, name):
    pack, mean = (
        rng.choice([15, 22.5, 40]),
        [rng.choice([1, 1, 1, 0]) * rng.randint(10, 45) for _ in range(PERIODS)],
    )
    mean[0] = mean[0] or 12
    own = item(
        name, mean, [rng.choice([0, 0.2, 0.6]) * m for m in mean], rng.choice([0.5, 2]), rng.choice([15, 120])
    )
    own |= {"setup_time": rng.choice([0, 12]), "unit_time": rng.choice([0.5, 1]), "lot_multiple": pack}
    own |= {"max_lot": rng.choice([2.5, 4]) * pack, "distribution": rng.choice(["normal", "gamma", "count"])}
    for key, chance, value in (
        ("initial_inventory", 0.6, rng.choice([-7, 20, 45.5])),
        ("lead_time", 0.3, 1),
        ("receipts", 0.3, [rng.choice([0, 25]) for _ in range(PERIODS)]),
        ("firm_lots", 0.25, [rng.choice([None, None, 0, 17]) for _ in range(PERIODS)]),
        ("min_lot", 0.3, 1.5 * pack),
        ("unit_cost", 0.3, [rng.choice([0, 1, 3]) for _ in range(PERIODS)]),
        ("backlog_cost", 0.3, 3),
        ("safety_stock", 0.12, rng.choice([0, 6])),
        ("min_alpha", 0.12, 0.6),
        ("min_service", 0.15, 0.6),
    ):
        if rng.random() < chance:
            own[key] = value
    if rng.random() < 0.3:
        own["cumulative_std"] = np.cumsum(own.pop("demand_std")).tolist()
    return own


def _plans(data, own, idle_setups):
    """Each plan of an item that keeps its own rules: setups, lots and figures."""
    choices = []
    for route in routes_of(own):
        pack, most = own["lot_multiple"], route.get("max_lot") or own["max_lot"]
        for t, firm in enumerate(series(route, "firm_lots", PERIODS)):
            is_free = firm is None and t >= data.get("frozen_periods", 0)
            lots = [n * pack for n in range(int(most / pack + 1e-9) + 1)] if is_free else [firm or 0]
            may_idle = idle_setups and not firm and not (is_free and own.get("min_lot"))
            choices.append([(int(lot > 0), lot) for lot in lots] + [(1, 0)] * may_idle)
    for choice in product(*choices):
        setups, lots = np.array(choice).T.reshape(2, -1, PERIODS)
        if not (figures := check_item(data, own, lots.tolist(), setups.tolist())).faults:
            yield setups, lots, figures


def enumerated(data, rows=(), extra_cost=None):
    """The optimum, or infinity.

    A row is the factors of each item's `features`, a lower end and an upper end.
    """
    first, second = (list(_plans(data, own, bool(rows or extra_cost))) for own in data["items"])
    if not (first and second):
        return math.inf

    def paired(of):
        return np.array([of(0, *plan) for plan in first])[:, None] + np.array(
            [of(1, *plan) for plan in second]
        )

    def weighed(factors):
        return paired(
            lambda k, setups, lots, figures: (factors[k] * features(setups, lots, figures.supply)).sum()
        )

    capacity, most, price = machine_series(data, PERIODS)
    load, short, weight, cost = (
        paired(lambda *plan, key=key: getattr(plan[3], key)) for key in ("load", "short", "weight", "cost")
    )
    cost = (
        cost
        + (price * np.maximum(load - capacity, 0)).sum(axis=(2, 3))
        + (weighed(extra_cost) if extra_cost else 0)
    )
    fits, service = (load <= most + 1e-9).all(axis=(2, 3)), data["service"]
    if service["target"] and service["scope"] == "aggregate":
        fits &= short <= (1 - service["target"]) * weight + 1e-9
    for factors, low, high in rows:
        fits &= ((activity := weighed(factors)) >= low - 1e-9) & (activity <= high + 1e-9)
    return cost[fits].min(initial=math.inf)


def features(setups, lots, supply):
    """Setup, production and supply, by period."""
    return np.array([setups.max(axis=0), lots.sum(axis=0), supply])
