"""Random tiny shops with carry-over, groups, cover and stores, whose plans and setups can all be listed."""

import json
import math
import random
from functools import cache
from itertools import product

import numpy as np

from .reference import (
    Figures,
    add_joint_figures,
    check,
    check_item,
    machine_series,
    resources_of,
    routes_of,
    taken_by_parents,
    wrong_carries,
)
from .samples import item, plant

PERIODS = 3


def mixed_shop(seed):
    """Two items in whole packs. The first may take the second, and may have two routes."""
    rng = random.Random(seed)
    first, second = items = [_item(rng, name) for name in "ab"]
    data = plant(*items, measure=rng.choice(["beta", "gamma"]), target=rng.choice([0.5, 0.65, 0.8]))
    if rng.random() < 0.35:
        first["components"] = {"b": rng.choice([0.5, 1])}
        second["initial_inventory"] = rng.choice([20, 45])
        if rng.random() < 0.5:
            del second["demand_mean"], second["demand_std"]
    if rng.random() < 0.5:
        first["group"] = "A"
        second["group"] = rng.choice("AB")
        data["service"]["groups"] = {"A": rng.choice([0.6, 0.85])}
        data["service"]["target"] = rng.choice([None, 0.5])
    if rng.random() < 0.5:
        first["space"] = {"shed": rng.choice([1, 2])}
        second["space"] = {"shed": 1}
        shed = {"name": "shed", "capacity": [rng.choice([30, 55, 90]) for _ in range(PERIODS)]}
        data["stores"] = [shed | rng.choice([{}, {"overflow_cost": 2.5}])]
    return data | _machines(rng, items)


def _item(rng, name):
    pack = rng.choice([15, 25])
    mean = [rng.choice([0, 1, 1, 1]) * rng.randint(10, 35) for _ in range(PERIODS)]
    mean[0] = mean[0] or 12
    own = item(
        name, mean, [rng.choice([0, 0.25]) * m for m in mean], rng.choice([0.5, 3]), rng.choice([15, 90])
    )
    own |= {"lot_multiple": pack, "max_lot": 3 * pack, "initial_inventory": rng.choice([0, 10, 30])}
    for key, chance, value in (
        ("max_cover", 0.4, rng.choice([0, 1])),
        ("service_weight", 0.4, rng.choice([0.2, 4])),
        ("lead_time", 0.2, 1),
        ("receipts", 0.2, [0, 25, 0]),
        ("min_lot", 0.25, 2 * pack),
        ("yield", 0.15, 0.8),
        ("backlog_cost", 0.3, 3),
        ("setup_cost", 0.25, [rng.choice([10, 100]) for _ in range(PERIODS)]),
        ("distribution", 0.2, "gamma"),
    ):
        if rng.random() < chance:
            own[key] = value
    return own


def _machines(rng, items):
    """A press, and a second machine that is another way, or is needed beside it."""

    def times():
        return {"setup_time": rng.choice([0, 20, 35]), "unit_time": rng.choice([0.5, 1])}

    def machine(name, users):
        own = {"name": name, "capacity": [rng.choice([40, 75, 75, 130]) for _ in range(PERIODS)]}
        own |= rng.choice([{}, {"overtime": 30, "overtime_cost": 1.5}])
        if rng.random() < 0.75:
            own |= {"carry_over": True} | rng.choice([{}, {"initial_setup": rng.choice(users)}])
        return own

    first, second = items
    for own in items:
        own["routes"] = [{"name": "usual", "uses": {"press": times()}}]
    if rng.random() < 0.2:
        second["routes"][0]["firm_lots"] = [rng.choice([None, 0, 17]) for _ in range(PERIODS)]
    if rng.random() < 0.3:
        first["routes"].append({"name": "other", "uses": {rng.choice(["press", "spare"]): times()}})
        first["max_lot"] = first.get("min_lot", first["lot_multiple"])
    first["routes"][0]["uses"] |= {"spare": times()} if rng.random() < 0.3 else {}
    has_spare = any("spare" in route["uses"] for route in first["routes"])
    return {"resources": [machine("press", "ab"), *([machine("spare", "a")] if has_spare else [])]}


@cache
def enumerated(seed):
    """The optimum over all lots, setups and carries, or infinity."""
    data = mixed_shop(seed)
    setups, carried = _setups_and_carries(data)
    routes = [{**own, **route} for own in data["items"] for route in routes_of(own)]
    setup_cost = np.array([np.broadcast_to(route["setup_cost"], PERIODS) for route in routes])
    setup_time, unit_time = (
        np.array(
            [[route["uses"].get(r["name"], {}).get(key, 0) for route in routes] for r in resources_of(data)]
        )
        for key in ("setup_time", "unit_time")
    )
    capacity, most, price = machine_series(data, PERIODS)
    setup_load = setup_time @ setups
    of_setups = (setup_cost * setups).sum(axis=(1, 2))

    best, best_plan = math.inf, None
    for cost, lots in sorted(_lots_that_keep_the_rules(data), key=lambda plan: plan[0]):
        if cost >= best:
            break
        load = setup_load + unit_time @ lots
        fits = ((setups + carried > 0) | (lots == 0)).all(axis=(1, 2)) & (load <= most + 1e-9).all(
            axis=(1, 2)
        )
        costs = np.where(
            fits, cost + of_setups + (price * (load - capacity).clip(0)).sum(axis=(1, 2)), math.inf
        )
        if costs.min() < best:
            best, best_plan = costs.min(), (lots, setups[costs.argmin()], carried[costs.argmin()])
    if best_plan:
        confirmed = check(data, *(_by_item(data, table) for table in best_plan))
        assert confirmed.faults == [] and abs(confirmed.cost - best) < 1e-6
    return best


def _by_item(data, by_route):
    return [own.tolist() for own in np.split(np.asarray(by_route), [len(data["items"][0]["routes"])])]


def _lots_that_keep_the_rules(data):
    """Each with its cost, apart from setups and machines."""
    first, second = data["items"]

    def listed(own, taken=None):
        packs = own["lot_multiple"] * np.arange(own["max_lot"] // own["lot_multiple"] + 1)
        firm_lots = [firm for route in own["routes"] for firm in route.get("firm_lots", [None] * PERIODS)]
        for choice in product(*(packs if firm is None else [firm] for firm in firm_lots)):
            lots = np.reshape(choice, (-1, PERIODS)).astype(float)
            is_ready = np.ones(lots.shape)
            figures = check_item(data, own, lots.tolist(), 0 * is_ready, taken, is_ready)
            if not figures.faults:
                yield lots, figures

    seconds = cache(lambda taken: list(listed(second, taken)))
    for lots, figures in listed(first):
        taken = taken_by_parents(data, [lots, np.zeros((1, PERIODS))])["b"]
        for other_lots, other in seconds(tuple(taken)):
            joint = Figures(cost=figures.cost + other.cost)
            add_joint_figures(data, [figures, other], joint)
            if min(joint.slack.values(), default=0) > -1e-9:
                yield joint.cost, np.concatenate([lots, other_lots])


def _setups_and_carries(data):
    """All that the rules allow, as choices × routes × periods."""
    keys = ("name", "carry_over", "initial_setup")
    machines = [{key: own.get(key) for key in keys} for own in data["resources"]]
    items = [
        {"name": own["name"], "routes": [{"uses": dict.fromkeys(route["uses"])} for route in own["routes"]]}
        for own in data["items"]
    ]
    return _allowed_on(json.dumps({"resources": machines, "items": items}))


@cache
def _allowed_on(layout):
    data = json.loads(layout)
    count = sum(len(own["routes"]) for own in data["items"])
    flags = [np.array(column)[:, None] for column in product((0, 1), repeat=count)]
    so_far = [(np.empty((count, 0), int),) * 2]
    for _ in range(PERIODS):
        longer = []
        for (setups, carried), carries in product(so_far, flags):
            with_carries = np.hstack([carried, carries])
            unset = np.hstack([setups, flags[0]])
            if not any(wrong_carries(data, _by_item(data, unset), _by_item(data, with_carries))):
                longer += [(np.hstack([setups, new]), with_carries) for new in flags]
        so_far = longer
    return tuple(map(np.array, zip(*so_far, strict=True)))
