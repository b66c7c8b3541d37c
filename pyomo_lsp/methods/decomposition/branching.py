"""Choose how to split a node."""

from collections.abc import Callable

import numpy as np

from ...problem.loss import Array
from ..plant import Plant
from .branch import CLOSED, FORCED, Branch
from .dive import setup_shares
from .relaxation import Node

_MOST_TRIALS = 4
_IN_PERIOD, _UP_TO_PERIOD, _BEHIND = range(3)


class Brancher:
    """Splits on the number of setups in a set: of one item or all, in one period or all up to it.

    For β it also splits on whether an item is a whole period behind, as shortage stops growing there.
    Pseudo-costs record how much each split has lifted the bound, learnt first by trying it.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        shape = (3, plant.items + 1, plant.periods)
        self._gain, self._count = np.zeros((2, *shape)), np.zeros(shape)

    def split(
        self, node: Node, levels: Array, solve: Callable[[Branch], Node], cutoff: float
    ) -> list[Node] | None:
        """The two solved children, or None if the mix agrees on every setup."""
        share, is_split = setup_shares(node)
        if not is_split.any():
            return None
        single = np.vstack([share, share.sum(axis=0)])
        caught_up, share_caught_up = self._caught_up(node, levels)
        number = np.stack([single, single.cumsum(axis=1), np.pad(share_caught_up, ((0, 1), (0, 0)))])
        down = number % 1
        is_open = np.abs(down - 0.5) < 0.49
        is_open[_IN_PERIOD, :-1] = is_split
        is_open[_UP_TO_PERIOD] &= np.abs(single - 0.5) % 1 != 0.5
        room = min(cutoff - node.bound, 0.1 * abs(node.value)) + 1e-300
        change, known = np.stack([down, 1 - down]), self._count > 0
        expected = _score(
            np.where(known, self._gain / np.maximum(self._count, 1), self._untried(room)) * change, room
        )
        best: tuple[float, list[Node]] = (-1.0, [])
        for flat in np.argsort(-expected * is_open, axis=None, kind="stable")[
            : min(is_open.sum(), _MOST_TRIALS)
        ]:
            at = np.unravel_index(flat, number.shape)
            if best[1] and known[at] and expected[at] <= best[0]:
                continue
            children = [solve(half) for half in _halves(node.branch, at, float(number[at]), caught_up)]
            gains = np.array([min(child.value, cutoff) - node.value for child in children]).clip(0, room)
            self._gain[:, *at] += gains / np.maximum(change[:, *at], 0.1)
            self._count[at] += 1
            best = max(best, (float(_score(gains, room)), children), key=lambda pair: pair[0])
            if known[at] or any(child.bound >= cutoff for child in children):
                break
        return best[1]

    def _caught_up(self, node: Node, levels: Array) -> tuple[Array, Array]:
        """The level at which earlier periods' demand is met, and how much of the mix lies above it."""
        plans, earlier = node.plans, self.plant.demand.mean[:, :-1]
        assert plans is not None
        if not self.plant.measure.counts_once:
            return earlier, np.zeros(earlier.shape)
        position = np.array(list(map(np.searchsorted, levels, earlier))).clip(max=levels.shape[1] - 1)
        level = np.take_along_axis(levels, position, axis=1)
        below, above = (node.mixed(side(plans.supply, level[plans.item])) for side in (np.less, np.greater))
        return level, above / np.maximum(above + below, 1e-9)

    def _untried(self, room: float) -> Array:
        """Expect of a set what others of its kind have done, starting out hopeful."""
        gain = np.empty_like(self._gain)
        for items in (slice(-1), slice(-1, None)):
            total = self._gain[:, :, items].sum(axis=(2, 3), keepdims=True)
            gain[:, :, items] = (total + room) / (self._count[:, items].sum(axis=(1, 2), keepdims=True) + 1)
        return gain


def _halves(branch: Branch, at: tuple, number: float, caught_up: Array) -> list[Branch]:
    kind, item, period = at
    if kind == _BEHIND:
        level = caught_up[item, period]
        return [branch.limiting(item, period, *half) for half in ((-np.inf, level), (level, np.inf))]
    up_to, all_items = kind == _UP_TO_PERIOD, item == len(branch.setup)
    if not (up_to or all_items):
        return [branch.deciding(item, period, decision) for decision in (CLOSED, FORCED)]
    counted = np.zeros_like(branch.setup)
    counted[slice(None) if all_items else item, 0 if up_to else period : period + 1] = 1
    return [branch.counting(counted, np.floor(number)), branch.counting(-counted, -np.ceil(number))]


def _score(gains: Array, room: float) -> Array:
    return (gains / room).clip(0.01, 1).prod(axis=0)


def split_supply(plant: Plant, node: Node, levels: Array) -> tuple[float, list[Branch]]:
    """For β, a mix of lots can be short by less than their mean is. Split where that matters most.

    Returns the cost that the mix hides in this way, and the two branches, if there are any.
    """
    plans = node.plans
    assert plans is not None
    demand, earlier = plant.demand[:, 1:], plant.demand[:, :-1]
    mean = node.mixed(plans.supply)
    mixed = node.mixed(plant.measure.shortage(plans.supply, demand[plans.item], earlier[plans.item]))
    hidden = plant.measure.shortage(mean, demand, earlier) - mixed
    price = node.prices[plant.periods] + node.prices[plant.periods + 1 :][: plant.items]
    worth = np.maximum(hidden.sum(axis=1), 0) * np.maximum(
        price, 1e-9 * plant.money_unit / plant.quantity_unit
    )
    for k in np.argsort(-worth, kind="stable")[: np.count_nonzero(worth)]:
        t = int(hidden[k].argmax())
        used = plans.supply[plans.item == k, t]
        between = levels[k][(used.min() < levels[k]) & (levels[k] < used.max())]
        if between.size:
            # Near the mean, but not so near an end that one child is the parent over again.
            aim = 0.7 * mean[k, t] + 0.15 * (used.min() + used.max())
            cut = between[np.abs(between - aim).argmin()]
            halves = ((-np.inf, cut), (cut, np.inf))
            return float(worth.sum()), [node.branch.limiting(int(k), t, *half) for half in halves]
    return 0.0, []


def grid_correction(plant: Plant, node: Node) -> float:
    """How much the lowering of the tables takes off the node's value."""
    plans = node.plans
    assert plans is not None and node.weights is not None
    demand, earlier = plant.demand[plans.item, 1:], plant.demand[plans.item, :-1]
    cost = plant.setup_cost[plans.item] * plans.setup + plant.holding_cost[plans.item] * demand.stock(
        plans.supply
    )
    shortage = plant.measure.shortage(plans.supply, demand, earlier).sum(axis=1)
    price = node.prices[plant.periods] + node.prices[plant.periods + 1 + plans.item]
    return float(node.weights @ (cost.sum(axis=1) - plans.cost + price * (shortage - plans.shortage)))
