"""Branch and price, always on the node with the lowest bound."""

import heapq
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from .branch import Branch
from .branching import Brancher, grid_correction, split_supply
from .dive import rounded, setup_shares
from .incumbent import Incumbent
from .relaxation import Node, Relaxation

_MOST_CELLS = 4_000_000
_MOST_LEVELS = 70_000
_MOST_CELLS_WITH_LOT_LIMITS = 600_000


class Tree:
    def __init__(self, relaxation: Relaxation, root: Node, best: Incumbent) -> None:
        self.relaxation, self.best, self.plant = relaxation, best, best.plant
        self.brancher = Brancher(self.plant)
        self.nodes = 0
        self._open: list[tuple[float, int, int, Node]] = []
        self._order = count()
        self._closed_bound = np.inf
        self._version = 0
        """Rises whenever the relaxation is tightened, which makes older nodes worth solving again."""
        self._push(root)

    @property
    def is_exhausted(self) -> bool:
        return not self._open or self._open[0][0] >= self.best.cutoff

    @property
    def lowest(self) -> Node:
        return self._open[0][-1]

    def grow(self, work: float) -> None:
        pricer = self.relaxation.pricer
        until = pricer.work + work
        while pricer.work < until and not self.best.is_settled and not self.is_exhausted:
            self._step()
            self.best.report("searching")

    def _step(self) -> None:
        _, _, version, node = heapq.heappop(self._open)
        if self._tighten(node) or (version < self._version and not setup_shares(node)[1].any()):
            children = [self._solve(node.branch, node)]
        else:
            levels, solve = self.relaxation.pricer.levels, partial(self._solve, parent=node)
            children = self.brancher.split(node, levels, solve, self.best.cutoff) or self._settle_leaf(node)
        for child in children:
            self._push(child)
        self.nodes += 1
        self.best.prove(min(self._closed_bound, self._open[0][0] if self._open else np.inf))

    def _tighten(self, node: Node) -> bool:
        """Switch on lot limits or refine the grid, if this node shows that it would pay."""
        assert node.plans is not None
        pricer, plans = self.relaxation.pricer, node.plans
        if not pricer.reaches and pricer.cells <= _MOST_CELLS_WITH_LOT_LIMITS:
            lots = np.diff(plans.supply, prepend=self.plant.opening[plans.item, None])
            if (lots > 1.02 * self.plant.largest_lot[plans.item]).any():
                self.relaxation.limit_lots()
                self._version += 1
                return True
        if self.nodes % 16 or not self.best.schedule or node.exceeds_limits or self._is_stale(node):
            return False
        wanted = self.best.cost - self.best.cutoff
        return (
            grid_correction(self.plant, node) > max(0.5 * wanted, 0.05 * (self.best.cost - node.bound))
            and self._refine()
        )

    def _is_stale(self, node: Node) -> bool:
        assert node.plans is not None
        levels = self.relaxation.pricer.levels
        return not np.array_equal(levels[node.plans.item[:, None], node.plans.level], node.plans.supply)

    def _refine(self) -> bool:
        pricer = self.relaxation.pricer
        if 2 * pricer.cells > _MOST_CELLS or 2 * pricer.levels.shape[1] > _MOST_LEVELS:
            return False
        self.relaxation.refine_grid()
        self._version += 1
        return True

    def _solve(self, branch: Branch, parent: Node) -> Node:
        tolerance = 0.02 * max(self.best.run.options.gap, 1e-7)
        node = self.relaxation.solve(branch, parent, self.best.cutoff, min(tolerance, 1e-4), slack=0.05)
        if node.plans is not None and node.value < self.best.cutoff and not setup_shares(node)[1].any():
            self.best.try_setups(*rounded(node))
        return replace(node, bound=max(node.bound, parent.bound))

    def _settle_leaf(self, node: Node) -> list[Node]:
        """All setups are agreed, yet the bound is short: find out why, and remove the cause."""
        self.best.try_setups(*rounded(node), again=self.plant.measure.counts_once)
        if node.bound >= self.best.cutoff:
            return [node]
        if node.value - node.bound > 0.02 * (
            self.best.cost - self.best.cutoff if self.best.schedule else np.inf
        ):
            exact = self.relaxation.solve(node.branch, node, self.best.cutoff, 0)
            if exact.bound > node.bound or exact.value < node.value:
                return [replace(exact, bound=max(exact.bound, node.bound))]
        hidden, halves = split_supply(self.plant, node, self.relaxation.pricer.levels)
        correction = grid_correction(self.plant, node)
        if hidden <= correction and correction > 1e-12 * self.plant.money_unit and self._refine():
            return [self._solve(node.branch, node)]
        if hidden > 0.1 * correction + 1e-12 * self.plant.money_unit:
            return [self._solve(half, node) for half in halves]
        return [Node(node.branch, node.bound, node.prices)]

    def _push(self, node: Node) -> None:
        if node.plans is None or node.bound >= self.best.cutoff:
            self._closed_bound = min(self._closed_bound, node.bound)
        else:
            heapq.heappush(self._open, (node.bound, next(self._order), self._version, node))
