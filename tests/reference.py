"""The problem's definition in plain Python, sharing no code with the package."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

NORMAL = NormalDist()


def expected_excess(supply, mean, variance):
    if not variance:
        return max(mean - supply, 0)
    z = (supply - mean) / math.sqrt(variance)
    return math.sqrt(variance) * (NORMAL.pdf(z) - z * NORMAL.cdf(-z))


def series(owner, key, periods, default=None):
    value = owner.get(key, default)
    return value if isinstance(value, list) else [value] * periods


@dataclass
class Figures:
    cost: float = 0
    level: float = 1
    slack: dict = field(default_factory=dict)
    """For each constraint, how far it is from being broken, as a share."""

    @property
    def faults(self):
        return [name for name, slack in self.slack.items() if slack < -1e-6]


def check(data, lots, setups):
    periods, service, figures = len(lots[0]), data["service"], Figures()
    load, totals = np.zeros(periods), np.zeros(2)
    for item, made, flags in zip(data["items"], lots, setups, strict=True):
        keys = (
            ("demand_std", 0),
            ("holding_cost", 0),
            ("setup_cost", 0),
            ("setup_time", 0),
            ("unit_time", 1),
        )
        std, holding, setup_cost, setup_time, unit_time = (series(item, key, periods, d) for key, d in keys)
        supply, mean, variance, short, weight = item.get("initial_inventory", 0), 0, 0, 0, 0
        for t in range(periods):
            if made[t] and not flags[t]:
                figures.slack[item["name"], t] = -1
            supply += made[t]
            already_late = expected_excess(supply, mean, variance) if service["measure"] == "beta" else 0
            mean, variance = mean + item["demand_mean"][t], variance + std[t] ** 2
            backlog = expected_excess(supply, mean, variance)
            short += backlog - already_late
            weight += mean if service["measure"] == "delta" else item["demand_mean"][t]
            figures.cost += flags[t] * setup_cost[t] + holding[t] * (supply - mean + backlog)
            load[t] += flags[t] * setup_time[t] + made[t] * unit_time[t]
        floors = [item.get("min_service"), service["target"] if service.get("scope") == "separate" else None]
        for number, floor in enumerate(floors):
            if floor is not None and weight:
                figures.slack[item["name"], f"floor {number}"] = 1 - short / weight - floor
        if data.get("cover_demand"):
            figures.slack[item["name"], "cover"] = (supply - mean) / (mean or 1)
        totals += short, weight
    figures.level = 1 - totals[0] / totals[1] if totals[1] else 1
    if service.get("scope") != "separate":
        figures.slack["target"] = figures.level - service["target"]
    for t, capacity in enumerate(series(data, "capacity", periods)):
        if capacity is not None:
            figures.slack["capacity", t] = (capacity - load[t]) / (capacity or 1)
    return figures
