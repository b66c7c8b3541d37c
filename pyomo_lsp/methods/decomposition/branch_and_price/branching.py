"""Choose how to split a node whose plans disagree on setups."""

from collections.abc import Callable

import numpy as np

from ....problem.arrays import Array
from ...plant.plant import Plant
from ..column_generation.node import Blend, Node
from ..pricing.branch import CLOSED, FORCED, Branch

_MOST_TRIALS = 4
_IN_PERIOD, _UP_TO_PERIOD, _BEHIND = range(3)


class Brancher:
    """Splits on the number of setups in a set, in one period or in all up to it.

    A set is one route of an item, all routes of an item, or all routes that start on one machine. Where
    shortage is not convex it also splits on whether an item is a whole period behind, as shortage stops
    growing there. Pseudo-costs record how much each split has lifted the bound, learnt first by trying it.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant, self._single = plant, plant.items * plant.routes
        item = np.arange(plant.items).repeat(plant.routes)
        machine = plant.limits.row[:, :, -1, 0].ravel() // plant.periods
        items = [item == k for k in range(plant.items) if plant.routes > 1]
        self._sets = np.array([*items, *(machine == number for number in np.unique(machine))], float)
        shape = (3, self._single + len(self._sets), plant.periods)
        self._gain, self._count = np.zeros((2, *shape)), np.zeros(shape)

    def split(
        self, node: Node, levels: list[Array], solve: Callable[[Branch], Node], cutoff: float
    ) -> list[Node]:
        """The two solved children."""
        assert node.blend is not None
        share = node.blend.share.reshape(self._single, -1)
        single = np.vstack([share, self._sets @ share])
        caught_up, share_caught_up = self._caught_up(node.blend, levels)
        behind = np.pad(share_caught_up, ((0, len(single) - len(caught_up)), (0, 0)))
        number = np.stack([single, single.cumsum(axis=1), behind])
        down = number % 1
        is_open = np.abs(down - 0.5) < 0.49
        is_open[_IN_PERIOD, : self._single] = node.blend.is_split.reshape(self._single, -1)
        is_open[_UP_TO_PERIOD] &= np.abs(single - 0.5) % 1 != 0.5
        room = min(cutoff - node.bound, 0.1 * abs(node.value)) + 1e-300
        change, known = np.stack([down, 1 - down]), self._count > 0
        rate = np.where(known, self._gain / np.maximum(self._count, 1), self._untried(room))
        expected = _score(rate * change, room)
        best: tuple[float, list[Node]] = (-1.0, [])
        for flat in np.argsort(-expected * is_open, axis=None, kind="stable")[
            : min(is_open.sum(), _MOST_TRIALS)
        ]:
            at = np.unravel_index(flat, number.shape)
            if best[1] and known[at] and expected[at] <= best[0]:
                continue
            children = [solve(half) for half in self._halves(node.branch, at, float(number[at]), caught_up)]
            gains = np.array([min(child.value, cutoff) - node.value for child in children]).clip(0, room)
            self._gain[:, *at] += gains / np.maximum(change[:, *at], 0.1)
            self._count[at] += 1
            best = max(best, (float(_score(gains, room)), children), key=lambda pair: pair[0])
            if known[at] or any(child.bound >= cutoff for child in children):
                break
        return best[1]

    def _caught_up(self, blend: Blend, levels: list[Array]) -> tuple[Array, Array]:
        """The level at which earlier periods' demand is met, and how much of the blend lies above it."""
        plans, earlier = blend.plans, self.plant.demand.mean[:, :-1] - self.plant.known
        if self.plant.measure.is_convex:
            return earlier, np.zeros(earlier.shape)
        level = np.array(
            [line[line[:-1].searchsorted(own)] for line, own in zip(levels, earlier, strict=True)]
        )
        below = blend.mean(plans.made < level[plans.item] * (1 - 1e-9))
        above = blend.mean(plans.made > level[plans.item] * (1 + 1e-9))
        return level, above / np.maximum(above + below, 1e-9)

    def _untried(self, room: float) -> Array:
        """Expect of a set what others of its kind have done, starting out hopeful."""
        gain = np.empty_like(self._gain)
        for sets in (slice(self._single), slice(self._single, None)):
            total = self._gain[:, :, sets].sum(axis=(2, 3), keepdims=True)
            gain[:, :, sets] = (total + room) / (self._count[:, sets].sum(axis=(1, 2), keepdims=True) + 1)
        return gain

    def _halves(self, branch: Branch, at: tuple, number: float, caught_up: Array) -> list[Branch]:
        kind, line, period = at
        if kind == _BEHIND:
            level = caught_up[line, period]
            return [branch.limiting((line, period), **{end: level}) for end in ("most_made", "least_made")]
        if kind == _IN_PERIOD and line < self._single:
            return [
                branch.deciding((*divmod(line, self.plant.routes), period), side) for side in (CLOSED, FORCED)
            ]
        counted = np.zeros((self._single, self.plant.periods), np.int8)
        members = line if line < self._single else self._sets[line - self._single] > 0
        counted[members, 0 if kind == _UP_TO_PERIOD else period : period + 1] = 1
        setups = counted.reshape(branch.setup.shape)
        return [branch.counting(setups, np.floor(number)), branch.counting(-setups, -np.ceil(number))]


def _score(gains: Array, room: float) -> Array:
    return (gains / room).clip(0.01, 1).prod(axis=0)
