"""Seeded random instances in the ranges of Sidhu (2024), section 4.1.1."""

import random
from dataclasses import dataclass, replace
from typing import Any

from ..problem.instance import Instance

Range = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class _Family:
    """The thesis gives no setup times or capacities. Capacity here is mean demand over utilisation."""

    items: int
    periods: int
    target: float
    utilisation_percent: Range | int = (60, 80)
    demand_mean: Range = (80, 240)
    demand_std: Range = (5, 25)
    holding_cost: Range = (2, 20)
    setup_cost: Range = (400, 1000)
    setup_time: Range = (5, 20)


_SET_A = _Family(
    items=4,
    periods=12,
    target=0.95,
    utilisation_percent=85,
    demand_mean=(100, 120),
    demand_std=(2, 8),
    holding_cost=(4, 8),
    setup_cost=(4000, 6000),
)
FAMILIES = {
    "a90": replace(_SET_A, target=0.90),
    "a95": _SET_A,
    "ps1": _Family(items=2, periods=18, target=0.98),
    "ps2": _Family(items=3, periods=18, target=0.98),
    "ps3": _Family(items=3, periods=15, target=0.92),
    "ps4": _Family(items=3, periods=15, target=0.92),
    "ps5": _Family(items=3, periods=17, target=0.94),
    "ps6": _Family(items=4, periods=12, target=0.96),
    "ps7": _Family(items=6, periods=12, target=0.96),
    "ps8": _Family(items=4, periods=18, target=0.98),
    "ps9": _Family(items=6, periods=18, target=0.94),
    "ps10": _Family(items=8, periods=12, target=0.94),
    "tight": _Family(items=10, periods=20, target=0.95, utilisation_percent=90, setup_cost=(3000, 9000)),
}


def draw_instance(name: str, *, items: int, periods: int, seed: int, measure: str) -> Instance:
    spec = FAMILIES[name]
    if name == "tight":
        name += f"{items}x{periods}"
    rng = random.Random(f"{name}-{seed}")

    def draw(bounds: Range | int) -> int:
        if isinstance(bounds, int):
            return bounds
        least, most = bounds
        # Of all its methods, Python promises a stable sequence only for random().
        return least + int(rng.random() * (most - least + 1))

    # The order of the draws is part of what a seed means.
    utilisation = draw(spec.utilisation_percent) / 100
    rows: list[dict[str, Any]] = [
        {
            "name": f"P{number}",
            "demand_mean": [draw(spec.demand_mean) for _ in range(periods)],
            "demand_std": [draw(spec.demand_std) for _ in range(periods)],
            "holding_cost": draw(spec.holding_cost),
            "setup_cost": draw(spec.setup_cost),
            "setup_time": draw(spec.setup_time),
        }
        for number in range(1, items + 1)
    ]
    total_demand = sum(sum(row["demand_mean"]) for row in rows)
    return Instance.from_dict(
        {
            "name": f"{name}-{seed}",
            "capacity": round(total_demand / periods / utilisation),
            "service": {"measure": measure, "target": spec.target},
            "items": rows,
        }
    )
