"""Bills of three items in whole packs, each aimed at one trap for a bound, with all their plans."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from ....reference import check, expected_excess, series

PERIODS = 3
MOST_PACKS = 7
TRAPS = ("cheap parent", "lot rules", "shared", "spare part", "yields", "owing", "skewed", "firm and safe")


def tiny_bill(trap, seed):
    """The top item takes the middle one, and that the bottom one; or both take the bottom one."""
    rng = random.Random(f"{trap}-{seed}")
    top, middle, bottom = items = [
        {
            "name": name,
            "holding_cost": holding * rng.choice([0.5, 1, 2]),
            "setup_cost": rng.choice([10, 40, 90]),
            "lot_multiple": pack,
            "initial_inventory": rng.choice([0, 0, 14]),
        }
        for name, holding, pack in (("top", 3, 10), ("middle", 1.5, 12), ("bottom", 0.6, 25))
    ]

    def sell(item, size):
        item["demand_mean"] = [rng.randint(size // 2, size) for _ in range(PERIODS)]
        item["demand_std"] = [round(rng.choice([0.15, 0.3]) * mean, 2) for mean in item["demand_mean"]]

    sell(top, 14)
    top["components"] = {"middle": 1}
    middle["components"] = {"bottom": rng.choice([1, 1.5])}
    if trap == "cheap parent":
        top |= {"holding_cost": rng.choice([0.1, 0.4]), "lead_time": seed % 2, "initial_inventory": 18}
        middle |= {"holding_cost": rng.choice([0.2, 4]), "initial_inventory": rng.choice([0, 50])}
        bottom |= {"holding_cost": 3, "initial_inventory": rng.choice([30, 90])}
    elif trap == "lot rules":
        top["min_lot"] = rng.choice([30, 50])
        middle |= {"lot_multiple": 18, "min_lot": rng.choice([0, 36, 72])}
    elif trap == "shared":
        sell(middle, 16)
        top |= {"components": {"bottom": 1}, "lead_time": 1, "initial_inventory": 16}
        bottom |= {"lead_time": seed % 2, "initial_inventory": rng.choice([40, 60])}
    elif trap == "spare part":
        sell(rng.choice([middle, bottom]), 10)
    elif trap == "yields":
        for item in items:
            item["yield"] = rng.choice([0.7, 0.9])
    elif trap == "owing":
        rng.choice([middle, bottom])["initial_inventory"] = -4
        top["initial_inventory"] = rng.choice([-3, 5])
    elif trap == "skewed":
        sell(middle, 8)
        top |= {"distribution": "gamma", "demand_std": [0.7 * mean for mean in top["demand_mean"]]}
        middle |= {"distribution": "count", "demand_std": 3}
    else:
        top["firm_lots"] = [None, 10, None]
        rng.choice([middle, bottom])["safety_stock"] = [rng.choice([0, 15]) for _ in range(PERIODS)]
        if seed % 2:
            sell(middle, 8)
    return {"service": {"measure": ("beta", "gamma")[seed // 2 % 2], "target": 0.85}, "items": items}


@dataclass(frozen=True)
class Enumerated:
    """The best plan with up to `MOST_PACKS` of each item, and the least that any such plan has made."""

    cost: float
    lots: list
    least_made: list


@cache
def enumerated(trap, seed):
    data = tiny_bill(trap, seed)
    items = data["items"]
    plans = [_all_lots(item) for item in items]
    # An axis for each item's plans, and a last one for periods.
    lots = [
        own.reshape([-1 if axis == k else 1 for axis in range(3)] + [PERIODS]) for k, own in enumerate(plans)
    ]
    cost, short, is_allowed = 0, 0, True
    for item, own in zip(items, lots, strict=True):
        takes = [parent.get("components", {}).get(item["name"], 0) for parent in items]
        taken = sum(quantity * made for quantity, made in zip(takes, lots, strict=True) if quantity)
        own_cost, own_short, is_kept = _figures(data, item, own, taken)
        cost, short, is_allowed = cost + own_cost, short + own_short, is_allowed & is_kept
    is_allowed &= short <= 0.15 * sum(sum(item.get("demand_mean", [])) for item in items)
    cost = np.where(is_allowed, cost, np.inf)
    best = [
        own[at].tolist() for own, at in zip(plans, np.unravel_index(cost.argmin(), cost.shape), strict=True)
    ]
    if is_allowed.any():
        confirmed = check(data, best, [[int(lot > 0) for lot in own] for own in best])
        assert confirmed.faults == [] and abs(confirmed.cost - cost.min()) < 1e-6
    used = [np.unique(at) for at in is_allowed.nonzero()]
    least = [own[at].cumsum(axis=1).min(axis=0, initial=np.inf) for own, at in zip(plans, used, strict=True)]
    return Enumerated(float(cost.min()), best, least)


def _all_lots(item):
    so_far = np.array(list(combinations_with_replacement(range(MOST_PACKS + 1), PERIODS)), float)
    lots = item["lot_multiple"] * np.diff(so_far, prepend=0)
    is_allowed = (lots == 0) | (lots >= item.get("min_lot", 0))
    if item.get("lead_time"):
        is_allowed[:, -1] = lots[:, -1] == 0
    for t, firm in enumerate(series(item, "firm_lots", PERIODS)):
        if firm is not None:
            is_allowed[:, t] = lots[:, t] == firm
    return lots[is_allowed.all(axis=1)]


def _figures(data, item, lots, taken):
    """Cost, shortage, and whether the rules on supply hold, for each combination of plans."""
    lead, opening = item.get("lead_time", 0), item["initial_inventory"]
    arriving = item.get("yield", 1) * np.roll(
        lots, lead, axis=-1
    )  # the last lots are 0 if they would be late
    net = opening + (arriving - taken).cumsum(axis=-1)
    mean = np.cumsum([0, *series(item, "demand_mean", PERIODS, 0)])
    variance = np.cumsum([0, *np.square(series(item, "demand_std", PERIODS, 0))])
    is_kept = (net >= min(opening, 0) - 1e-9).all(axis=-1)
    if "safety_stock" in item:
        is_kept &= (net >= mean[1:] + item["safety_stock"] - 1e-9)[..., lead:].all(axis=-1)
    cost = item["setup_cost"] * (lots > 0).sum(axis=-1) + item["holding_cost"] * (net - mean[1:]).sum(axis=-1)
    short = 0
    for t in range(PERIODS if mean.any() or opening < 0 else 0):
        supplies, position = np.unique(
            net[..., t:].min(axis=-1).clip(opening - 99, None).round(9), return_inverse=True
        )
        earlier, backlog = (
            np.array(
                [
                    expected_excess(q, mean[u], variance[u], item.get("distribution", "normal"))
                    for q in supplies
                ]
            )[position].reshape(net.shape[:-1])
            for u in (t, t + 1)
        )
        cost = cost + item["holding_cost"] * backlog
        short = short + backlog - (earlier if data["service"]["measure"] == "beta" else 0)
    return cost, short, is_kept
