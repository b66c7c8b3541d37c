"""The branch-and-price tree, searched best bound first."""

import heapq
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

import numpy as np

from ..column_generation.generation import ColumnGeneration
from ..column_generation.node import Node
from ..incumbent import Incumbent
from ..nonconvexity import has_local_optima, hidden_shortage
from ..pricing.branch import Branch
from .branching import Brancher
from .leaves import grid_loss, is_between_packs, is_stretched, split_on_packs

_NO_MONEY = 1e-12
_WORTH_SOLVING_EXACTLY = 0.02  # of the gap
_WORTH_SPLITTING = 0.1  # of the grid's loss


@dataclass(frozen=True, order=True)
class _Open:
    """A node that waits. Of two with the same bound, the older goes first."""

    bound: float
    age: int
    grid: int = field(compare=False)
    """How often the grid had been refined when it was solved."""
    node: Node = field(compare=False)


class Tree:
    """It raises the incumbent's bound, and offers it the plans that it meets."""

    def __init__(self, generation: ColumnGeneration, root: Node, best: Incumbent) -> None:
        self._generation = generation
        self._best = best
        self._parameters = best.run.parameters
        self._brancher = Brancher(
            best.plant, lambda: generation.pricer.grid_lines, self._parameters.strong_branching_trials
        )
        self._open: list[_Open] = []
        self._ages = count()
        self._least_closed_bound = np.inf
        self._grid = 0
        self.nodes = 0
        self._push(root)

    @property
    def is_exhausted(self) -> bool:
        return not self._open or self._open[0].bound >= self._best.cutoff

    def grow(self, work: float) -> None:
        until = self._generation.work + work
        while self._generation.work < until and not self._best.is_settled and not self.is_exhausted:
            for child in self._children(heapq.heappop(self._open)):
                self._push(child)
            self.nodes += 1
            least_open_bound = self._open[0].bound if self._open else np.inf
            self._best.prove(min(self._least_closed_bound, least_open_bound))
            self._best.report("searching")

    def _push(self, node: Node) -> None:
        if node.combination is None or node.bound >= self._best.cutoff:
            self._least_closed_bound = min(self._least_closed_bound, node.bound)
        else:
            heapq.heappush(self._open, _Open(node.bound, next(self._ages), self._grid, node))

    def _children(self, waiting: _Open) -> list[Node]:
        """The nodes that take its place, solved: its two halves, or itself on a finer grid."""
        node = waiting.node
        is_leaf = not node.solution.is_fractional.any()
        if waiting.grid < self._grid:
            is_worth_solving_again = is_leaf
        else:
            is_worth_solving_again = self._needs_finer_grid(node) and self._refine()
        if is_worth_solving_again:
            return [self._solve(node.branch, node)]
        if is_leaf:
            return self._settle_leaf(node)
        return self._brancher.split(node, partial(self._solve, parent=node), self._best.cutoff)

    def _solve(self, branch: Branch, parent: Node) -> Node:
        best = self._best
        tolerance = self._parameters.node_precision.at(best.run.options.gap)
        node = self._generation.solve(
            branch, parent.prices, best.cutoff, tolerance, self._parameters.node_slack
        )
        if node.combination and node.value < best.cutoff and not node.combination.is_fractional.any():
            best.try_setups(*node.combination.rounded())
        return replace(node, bound=max(node.bound, parent.bound))

    def _needs_finer_grid(self, node: Node) -> bool:
        best = self._best
        parameters = self._parameters
        if self.nodes % parameters.nodes_between_grid_checks or not best.schedule or node.passes_limits:
            return False
        return grid_loss(node) > max(
            parameters.grid_loss_of_gap * (best.cost - best.cutoff),
            parameters.grid_loss_of_open_gap * (best.cost - node.bound),
        )

    def _refine(self) -> bool:
        pricer = self._generation.pricer
        most_points = max(len(line) for line in pricer.grid_lines)
        if (
            2 * pricer.states > self._parameters.most_tree_states
            or 2 * most_points > self._parameters.most_tree_points
        ):
            return False
        self._grid += 1
        return self._generation.refine_grid()

    def _settle_leaf(self, node: Node) -> list[Node]:
        """All setups are agreed, yet the bound is short. Find out why, and remove the cause."""
        best = self._best
        grid_lines = self._generation.pricer.grid_lines

        # The lots may lie between packs.
        if halves := split_on_packs(node, grid_lines):
            best.try_setups(*node.solution.rounded())
            return [self._solve(half, node) for half in halves]

        # The incumbent may be too dear.
        best.try_setups(*node.solution.rounded(), again=has_local_optima(best.plant))
        if node.bound >= best.cutoff:
            return [node]

        # Column generation may have stopped early.
        if best.schedule and node.value - node.bound > _WORTH_SOLVING_EXACTLY * (best.cost - best.cutoff):
            exact = self._generation.solve(node.branch, node.prices, best.cutoff, tolerance=0)
            if exact.bound > node.bound or exact.value < node.value:
                return [replace(exact, bound=max(exact.bound, node.bound))]

        # The grid may be too coarse, or the combination may hide shortage.
        hidden = hidden_shortage(node, grid_lines)
        lost = grid_loss(node)
        no_money = _NO_MONEY * best.plant.money_unit
        uses_leeway = hidden.cost <= no_money and (is_between_packs(node) or is_stretched(node))
        if (lost > max(hidden.cost, no_money) or uses_leeway) and self._refine():
            return [self._solve(node.branch, node)]
        if hidden.halves and hidden.cost > _WORTH_SPLITTING * lost + no_money:
            return [self._solve(half, node) for half in hidden.halves]

        # Nothing more can be done, so it is closed with the bound that it has.
        return [Node(node.branch, node.bound, node.prices)]
