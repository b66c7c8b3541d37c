"""Branch and price, always on the node with the lowest bound."""

import heapq
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from ..column_generation.generation import Relaxation
from ..column_generation.node import Node
from ..incumbent import Incumbent
from ..pricing.branch import Branch
from .branching import Brancher
from .leaves import grid_correction, is_between_packs, is_stretched, split_packs, split_supply

_MOST_CELLS = 6_000_000
_MOST_LEVELS = 70_000


class Tree:
    def __init__(self, relaxation: Relaxation, root: Node, best: Incumbent) -> None:
        self.relaxation, self.best, self.plant = relaxation, best, best.plant
        self.brancher = Brancher(self.plant)
        self.nodes = 0
        self._open: list[tuple[float, int, int, Node]] = []
        self._order = count()
        self._closed_bound = np.inf
        self._version = 0
        """Rises whenever the grid is refined, which makes older nodes worth solving again."""
        self._push(root)

    @property
    def is_exhausted(self) -> bool:
        return not self._open or self._open[0][0] >= self.best.cutoff

    def grow(self, work: float) -> None:
        until = self.relaxation.work + work
        while self.relaxation.work < until and not self.best.is_settled and not self.is_exhausted:
            self._step()
            self.best.report("searching")

    def _step(self) -> None:
        _, _, version, node = heapq.heappop(self._open)
        assert node.blend is not None
        is_stale, is_leaf = version < self._version, not node.blend.is_split.any()
        if (is_stale and is_leaf) or (not is_stale and self._needs_finer_grid(node) and self._refine()):
            children = [self._solve(node.branch, node)]
        elif is_leaf:
            children = self._settle_leaf(node)
        else:
            levels, solve = self.relaxation.pricer.levels, partial(self._solve, parent=node)
            children = self.brancher.split(node, levels, solve, self.best.cutoff)
        for child in children:
            self._push(child)
        self.nodes += 1
        self.best.prove(min(self._closed_bound, self._open[0][0] if self._open else np.inf))

    def _needs_finer_grid(self, node: Node) -> bool:
        best = self.best
        if self.nodes % 16 or not best.schedule or node.exceeds_limits:
            return False
        return grid_correction(node) > max(0.5 * (best.cost - best.cutoff), 0.05 * (best.cost - node.bound))

    def _refine(self) -> bool:
        pricer = self.relaxation.pricer
        if 2 * pricer.cells > _MOST_CELLS or 2 * max(map(len, pricer.levels)) > _MOST_LEVELS:
            return False
        self._version += 1
        return self.relaxation.refine_grid()

    def _solve(self, branch: Branch, parent: Node) -> Node:
        best = self.best
        tolerance = min(0.02 * max(best.run.options.gap, 1e-7), 1e-4)
        node = self.relaxation.solve(branch, parent.prices, best.cutoff, tolerance, slack=0.05)
        if node.blend and node.value < best.cutoff and not node.blend.is_split.any():
            best.try_setups(*node.blend.rounded())
        return replace(node, bound=max(node.bound, parent.bound))

    def _settle_leaf(self, node: Node) -> list[Node]:
        """All setups are agreed, yet the bound is short: find out why, and remove the cause."""
        assert node.blend is not None
        best, levels, is_off_packs = self.best, self.relaxation.pricer.levels, is_between_packs(node)
        if halves := split_packs(node, levels):
            best.try_setups(*node.blend.rounded())
            return [self._solve(half, node) for half in halves]
        best.try_setups(
            *node.blend.rounded(), again=not self.plant.measure.is_convex or bool(self.plant.pack.any())
        )
        if node.bound >= best.cutoff:
            return [node]
        if node.value - node.bound > 0.02 * (best.cost - best.cutoff if best.schedule else np.inf):
            exact = self.relaxation.solve(node.branch, node.prices, best.cutoff, 0)
            if exact.bound > node.bound or exact.value < node.value:
                return [replace(exact, bound=max(exact.bound, node.bound))]
        (hidden, halves), correction, dust = (
            split_supply(node, levels),
            grid_correction(node),
            1e-12 * self.plant.money_unit,
        )
        is_coarse = correction > max(hidden, dust) or (
            hidden <= dust and (is_off_packs or is_stretched(node))
        )
        if is_coarse and self._refine():
            return [self._solve(node.branch, node)]
        if hidden > 0.1 * correction + dust:
            return [self._solve(half, node) for half in halves]
        return [Node(node.branch, node.bound, node.prices)]

    def _push(self, node: Node) -> None:
        if node.blend is None or node.bound >= self.best.cutoff:
            self._closed_bound = min(self._closed_bound, node.bound)
        else:
            heapq.heappush(self._open, (node.bound, next(self._order), self._version, node))
