"""Optima of tiny instances by enumeration. `python -m tests.enumeration` rewrites data/enumerated.jsonl.

The answers are stored because they take minutes, and SciPy's SLSQP can crash on degenerate patterns.
"""

import json
import math
import random
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import product

import numpy as np
from scipy.optimize import minimize

from .reference import check, series
from .samples import DATA, item, plant

STORED = DATA / "enumerated.jsonl"


def tiny(seed):
    """Two items over three periods, or one over five, with a random choice of every feature."""
    rng = random.Random(seed)
    count, periods = rng.choice([(2, 3), (2, 3), (1, 5)])
    is_certain = rng.random() < 0.2

    def series(low, high):
        return (
            [rng.uniform(low, high) for _ in range(periods)] if rng.random() < 0.4 else rng.uniform(low, high)
        )

    items = []
    for k in range(count):
        mean = [rng.choice([0, 1, 1, 1, 1]) * rng.uniform(20, 120) for _ in range(periods)]
        std = [0 if is_certain or rng.random() < 0.15 else rng.uniform(0.03, 0.45) * m for m in mean]
        items.append(
            item(
                f"i{k}",
                mean,
                std,
                series(0.5, 5),
                series(20, 500),
                setup_time=series(0, 20),
                unit_time=series(0.6, 1.3),
            )
        )
        if rng.random() < 0.3:
            items[-1]["initial_inventory"] = rng.uniform(-40, 120)
        if rng.random() < 0.25:
            items[-1]["min_service"] = rng.uniform(0.5, 0.97)
    capacity = [count * rng.choice([0, 50, 80, 110, 110, 150, 200, 200]) for _ in range(periods)]
    return plant(
        *items,
        measure=rng.choice(["beta", "beta", "gamma", "delta"]),
        target=rng.choice([0.5, 0.7, 0.85, 0.95, 1 if is_certain else 0.99]),
        scope=rng.choice(["aggregate", "aggregate", "separate"]),
        capacity=rng.choice([None, capacity, capacity, count * 75, count * 120]),
        cover_demand=rng.random() < 0.25,
    )


def carried(target):
    """Capacity so tight that backlog is carried through a setup."""
    return plant(
        item("a", [100, 100, 100, 20, 20], 20, 3, 60), capacity=[90, 60, 70, 150, 100], target=target
    )


def enumerated_optimum(data):
    """Every pattern of setups, with lots sized by SLSQP from several starts. Infinite if none fits."""
    items, periods = len(data["items"]), len(data["items"][0]["demand_mean"])
    setup_cost = np.array([series(item, "setup_cost", periods) for item in data["items"]])
    size = np.array([[sum(item["demand_mean"]) + 1] * periods for item in data["items"]])
    patterns = [
        np.reshape(flags, (items, periods)) for flags in product([False, True], repeat=items * periods)
    ]
    best = math.inf
    for setups in sorted(patterns, key=lambda setups: setup_cost[setups].sum()):
        if setup_cost[setups].sum() < best:
            best = min(best, _cheapest_lots(data, setups, size))
    return best


def _cheapest_lots(data, setups, size):
    seen = {}

    def figures(shares):
        if (key := shares.tobytes()) not in seen:
            lots = np.zeros(setups.shape)
            lots[setups] = np.maximum(shares, 0) * size[setups]
            seen[key] = check(data, lots.tolist(), setups.tolist())
        return seen[key]

    count = int(setups.sum())
    even = (setups / np.maximum(setups.sum(axis=1, keepdims=True), 1))[setups]
    figures(even)
    scale = figures(even).cost or 1
    for start in [even, np.random.default_rng(count).uniform(0, 0.8, count)] if count else []:
        minimize(
            lambda shares: figures(shares).cost / scale,
            start,
            method="SLSQP",
            bounds=[(0, 4)] * count,
            constraints={"type": "ineq", "fun": lambda shares: list(figures(shares).slack.values())},
            options={"ftol": 1e-10, "maxiter": 40},
        )
    return min((f.cost for f in seen.values() if min(f.slack.values(), default=0) >= -1e-9), default=math.inf)


def main():
    cases = {f"carried-{target}": carried(target) for target in (0.3, 0.45, 0.6)}
    cases |= {f"random-{seed}": tiny(seed) for seed in range(100)}
    with STORED.open("w") as file:
        for name, exact in cases.items():
            data = json.loads(json.dumps({"name": name, **exact}), parse_float=lambda x: round(float(x), 2))
            with ProcessPoolExecutor(1) as pool:
                try:
                    optimum = pool.submit(enumerated_optimum, data).result()
                except BrokenProcessPool:
                    print(f"{name} is left out: SLSQP crashed")
                    continue
            row = {"optimum": optimum if optimum < math.inf else None, "instance": data}
            print(json.dumps(row), file=file, flush=True)


if __name__ == "__main__":
    main()
