"""Draw choices of setups for each item that are nearly its cheapest at the relaxation's prices.

Two such often differ in several setups at once, so small moves seldom lead from the one to the other.
"""

import numpy as np
from scipy.special import logsumexp

from .....problem.arrays import Floats, Mask


def draw_patterns(cycle_cost: Floats, heat: float, count: int, rng: np.random.Generator) -> Mask:
    """Items × `count` × periods. A path of cycles has odds of exp(−its cost / `heat`).

    `cycle_cost` is by item, 1 + first period, and end; it is infinite where there is no such cycle.
    """
    items, _, nodes = cycle_cost.shape
    periods = nodes - 1
    log_odds = -cycle_cost / heat
    to_go = np.zeros((items, nodes))
    for t in reversed(range(periods)):
        to_go[:, t] = logsumexp(log_odds[:, 1 + t] + to_go, axis=1)

    patterns = np.zeros((items, count, nodes), bool)
    item = np.arange(items)[:, None]
    start = np.full((items, count), -1)
    while (start < periods).any():
        odds = log_odds[item, np.minimum(1 + start, periods)] + to_go[:, None]
        end = (odds + rng.gumbel(size=odds.shape)).argmax(axis=2)
        start = np.where(end > start, end, periods)
        patterns[item, np.arange(count), start] = True
    return patterns[..., :periods].copy()
