"""Random plants with shop rules (`shop`), skewed demand (`lumpy`) or several presses (`hall`)."""

import math
import random
import re
from typing import Any

import numpy as np

import pyomo_lsp as lsp

KINDS = ("shop", "lumpy", "hall")

Entry = dict[str, Any]


def draw_shop(family: str, *, seed: int, measure: str) -> lsp.Instance:
    """`family` is a kind and a size, such as hall100x26. Volumes differ a thousandfold."""
    kind, (count, periods) = family.rstrip("x0123456789"), map(int, re.findall(r"\d+", family))
    rng = random.Random(f"{family}-{seed}")
    items = [{"name": f"P{k + 1}", **_item(rng, kind == "lumpy", periods)} for k in range(count)]
    load = sum(i["unit_time"] * sum(i["demand_mean"]) / periods + i["setup_time"] / 4 for i in items)
    overtime_cost = round(sum(item["setup_cost"] for item in items) / load / 4, 3)

    def machine(usual_load: float) -> Entry:
        capacity = round(usual_load / 0.85)
        return {"capacity": capacity, "overtime": round(capacity / 4), "overtime_cost": overtime_cost}

    plant = machine(2 * load if kind == "lumpy" else load)
    if kind == "hall":
        presses = [f"press {n + 1}" for n in range(int(np.clip(count // 10, 2, 20)))]
        loads = dict.fromkeys(presses, load / len(presses)) | {
            "setters": sum(item["setup_time"] for item in items) / 3.5
        }
        plant = {"resources": [{"name": name, **machine(own)} for name, own in loads.items()]}
        for k, item in enumerate(items):
            _give_routes(rng, item, presses[k % len(presses)], presses)
    service = {"measure": measure, "target": 0.95}
    return lsp.Instance.from_dict(
        {"name": f"{family}-{measure}-{seed}", "service": service, **plant, "items": items}
    )


def _item(rng: random.Random, is_lumpy: bool, periods: int) -> Entry:
    volume = 10 ** rng.uniform(*((-0.7, 2.3) if is_lumpy else (1, 4)))
    season = np.sin(2 * np.pi * (np.arange(periods) / 26 + rng.random()))
    mean = [round(value, 2) for value in (volume * (1 + 0.3 * season)).tolist()]
    cycle, holding_cost = rng.uniform(2, 6), rng.uniform(20, 200) / volume**0.8
    return {
        "demand_mean": mean,
        "holding_cost": round(holding_cost, 5),
        "setup_cost": round(holding_cost * volume * cycle**2 / 2, 2),  # for which that cycle is economic
        "setup_time": rng.randint(20, 90),
        "unit_time": round(rng.uniform(40, 160) / volume, 5),
        **(_persistent_errors if is_lumpy else _shop_rules)(rng, mean, volume, cycle),
    }


def _persistent_errors(rng: random.Random, mean: list[float], volume: float, cycle: float) -> Entry:
    std = math.sqrt(rng.uniform(1, 4) * volume + (rng.uniform(0.2, 0.7) * volume) ** 2)
    return {
        "distribution": "gamma" if volume >= 10 else "count",
        "cumulative_std": (std * np.sqrt(((1 + 0.1 * np.arange(len(mean))) ** 2).cumsum())).round(3),
        "initial_inventory": math.ceil(2 * std + volume * rng.uniform(1, cycle)),
        "lot_multiple": 1,
    }


def _shop_rules(rng: random.Random, mean: list[float], volume: float, cycle: float) -> Entry:
    cv, lead_time = rng.uniform(0.1, 0.35), rng.choice([0, 1, 1, 2])
    pack = round(volume * rng.choice([0, 0.05, 0.25, 1])) or 1
    rules: Entry = {
        "demand_std": [round(cv * value, 2) for value in mean],
        "lead_time": lead_time,
        "lot_multiple": pack,
    }
    rules["initial_inventory"] = round(sum(mean[:lead_time]) + volume * rng.uniform(0.5, cycle))
    if rng.random() < 0.5:
        rules["min_lot"] = pack * math.ceil(volume * cycle * rng.uniform(0.4, 1.3) / pack)
    if lead_time and rng.random() < 0.3:
        rules["receipts"] = round(volume * cycle) * np.eye(len(mean))[lead_time - 1]
    return rules


def _give_routes(rng: random.Random, item: Entry, home: str, presses: list[str]) -> None:
    """Each press after the first is 15% slower, and every setup takes a setter."""
    spare, setup_time, unit_time = (
        [p for p in presses if p != home],
        item.pop("setup_time"),
        item.pop("unit_time"),
    )
    item["routes"] = []
    for rank, press in enumerate([home, *rng.sample(spare, min(rng.randint(0, 2), len(spare)))]):
        times = {press: round(unit_time * (1 + 0.15 * rank), 5), "setters": 0}
        uses = {name: {"setup_time": setup_time, "unit_time": time} for name, time in times.items()}
        item["routes"].append({"name": press, "uses": uses})


def with_carry_over(hall: lsp.Instance) -> lsp.Instance:
    """On each press. The setters have none."""
    data = hall.to_dict()
    for resource in data["resources"]:
        resource["carry_over"] = resource["name"].startswith("press")
    return lsp.Instance.from_dict(data)


def with_promises(shop: lsp.Instance) -> lsp.Instance:
    """Three groups, weights, a cover, and a store with room for all.

    A unit is worth what it costs to hold, and takes space as it takes machine time. An item's cover is
    longer than its least lot.
    """
    data = shop.to_dict()
    for number, item in enumerate(data["items"]):
        item["group"] = "ABC"[number % 3]
        item["service_weight"] = round(100 * item["holding_cost"], 3)
        item["max_cover"] = 9 if item.get("min_lot") else 4
        item["space"] = {"warehouse": item["unit_time"]}
    data["service"]["groups"] = {"A": 0.98, "B": 0.95, "C": 0.9}
    return lsp.Instance.from_dict(data | {"stores": [{"name": "warehouse", "capacity": 1e9}]})


def with_a_full_store(shop: lsp.Instance) -> lsp.Instance:
    """It has 85% of the most space that a plan takes without it, once the opening stock has gone."""
    figures = lsp.solve(shop, gap=0.005).evaluation
    assert figures is not None
    space = figures.store_space["warehouse"]
    capacity = np.where(np.arange(len(space)) < 4, space.max(), 0.85 * space[4:].max())
    return lsp.Instance.from_dict(shop.to_dict() | {"stores": [{"name": "warehouse", "capacity": capacity}]})
