"""Small plants with carry-over, groups, cover and stores, for the models and the plugins."""

import random

from ..samples import item, plant
from .bills import tiny_bill


def one_press(**changes):
    """Without carry-over, each item has one lot, and the plan costs 200 + 30 + 10."""
    items = item("a", [10, 10, 10]), item("b", [0, 10, 10])
    return plant(*items, measure="gamma", target=1, carry_over=True) | changes


def two_classes():
    """Each unit that is not made saves its unit cost."""
    items = [
        item("a", [100], setup=0, unit_cost=4, group="A", service_weight=3),
        item("b", [100], setup=0, unit_cost=2, group="A"),
        item("c", [100], setup=0, unit_cost=1, group="C"),
    ]
    return {"service": {"measure": "gamma", "groups": {"A": 0.9, "C": 0.5}}, "items": items}


def cold_room(**store):
    """One lot would cost 100 + 30, and take 40 and 20 of space."""
    stores = [{"name": "cold", "capacity": 30, **store}]
    return plant(item("a", [10, 10, 10], space={"cold": 2}), measure="gamma", target=1, stores=stores)


def tiny_plant(seed, spread=0.0):
    """A `tiny_bill`, or its items without their bill, with a random choice of those keys."""
    rng = random.Random(-seed)
    data = tiny_bill(seed, spread)
    items = data["items"]
    if rng.random() < 0.5:
        for owner in (*items, *(route for own in items for route in own.get("routes", ()))):
            owner.pop("components", None)
    if rng.random() < 0.8:
        _add_carry_over(rng, data)
    for own in items:
        if rng.random() < 0.25:
            own["max_cover"] = rng.choice([0, 1, 1])
        own["service_weight"] = rng.choice([1, 1, 5])
    if rng.random() < 0.4:
        for own in items[: rng.choice([1, 2])]:
            own["group"] = "A"
        data["service"]["groups"] = {"A": rng.choice([0.7, 0.9])}
    if rng.random() < 0.4:
        for own in rng.sample(items, 2):
            own["space"] = {"rack": rng.choice([0.5, 1])}
        overflow_cost = rng.choice([None, 2, 2])
        data["stores"] = [{"name": "rack", "capacity": rng.choice([20, 90]), "overflow_cost": overflow_cost}]
    return data


def _add_carry_over(rng, data):
    machine = data["resources"][0] if "resources" in data else data
    machine |= {"carry_over": True, "initial_setup": rng.choice([None, "p", "a"])}
    if machine is not data and rng.random() < 0.5:
        data["resources"].append({"name": "spare", "capacity": 60, "carry_over": True})
        uses = rng.choice([{"spare": {"setup_time": 10}}, {"spare": {}, "shop": {}}])
        rng.choice(data["items"])["routes"].append({"name": "other", "uses": uses})
