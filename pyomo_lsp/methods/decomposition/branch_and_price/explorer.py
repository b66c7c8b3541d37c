"""Split some of the tree's nodes: the lowest bound first, with plunges."""

import heapq
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ... import effort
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


@dataclass(frozen=True, eq=False)
class Waiting:
    """An open node."""

    bound: float
    grid: int
    """How often the grid had been refined when it was solved."""
    node: Node

    def __lt__(self, other: "Waiting") -> bool:
        return self.bound < other.bound


class Explorer:
    """It offers its incumbent the plans that it meets. It has a grid and pseudo-costs of its own."""

    def __init__(self, generation: ColumnGeneration, best: Incumbent) -> None:
        self.nodes = 0
        self.open: list[Waiting] = []
        """A heap."""
        self._plunge: list[Waiting] = []
        """A stack of the open nodes that come first."""
        self._generation = generation
        self._best = best
        self._parameters = best.run.parameters
        self._brancher = Brancher(
            best.plant, lambda: generation.pricer.grid_lines, self._parameters.strong_branching_trials
        )
        self._least_closed_bound = np.inf
        self._grid = 0
        self._work_of_polishes = 0.0

    def twin(self) -> "Explorer":
        """With the same grid and pseudo-costs, but no nodes."""
        other = Explorer(self._generation.twin(), self._best)
        other._grid = self._grid
        other._brancher.learn_from(self._brancher)
        return other

    @property
    def least_open_bound(self) -> float:
        return min((waiting.bound for waiting in (*self.open[:1], *self._plunge)), default=np.inf)

    @property
    def bound(self) -> float:
        """On all the nodes that it has, or has closed."""
        return min(self._least_closed_bound, self.least_open_bound)

    def take_root(self, root: Node) -> None:
        self._close_at(root.bound_of_excluded)
        if waiting := self._opened(root):
            heapq.heappush(self.open, waiting)

    def explore(self, work: float, best: Incumbent) -> None:
        self._best = best
        until = self._work + work
        while self._work < until and not best.is_settled and self.least_open_bound < best.cutoff:
            if not self._plunge:
                self._plunge.append(heapq.heappop(self.open))
            # If time runs out here, the node is still open.
            children = [own for child in self._children(self._plunge[-1]) if (own := self._opened(child))]
            self._plunge.pop()
            self._file(sorted(children, reverse=True))
            self.nodes += 1
        while self._plunge and not self._is_crowded:
            heapq.heappush(self.open, self._plunge.pop())

    @property
    def _is_crowded(self) -> bool:
        return len(self.open) > self._parameters.most_open_nodes

    def _file(self, children: list[Waiting]) -> None:
        """The last is the best. It is split next if its bound is low enough, which finds plans sooner."""
        best = self._best
        if self._is_crowded:  # depth first, so that memory stops growing
            self._plunge += children
            return
        if children and best.schedule:
            lowest = min(self.least_open_bound, children[-1].bound)
            if children[-1].bound <= lowest + self._parameters.plunge_depth * (best.cutoff - lowest):
                self._plunge.append(children.pop())
        for child in children:
            heapq.heappush(self.open, child)

    def _opened(self, node: Node) -> Waiting | None:
        """None if it is closed at once."""
        if node.combination is None or node.bound >= self._best.cutoff:
            self._close_at(node.bound)
            return None
        return Waiting(node.bound, self._grid, node)

    def _children(self, waiting: Waiting) -> list[Node]:
        """The nodes that take its place, solved: its two halves, or itself on a finer grid."""
        node = waiting.node
        if node.bound >= self._best.cutoff:
            return [node]
        while self._grid < waiting.grid and self._refine():  # it comes from an explorer with a finer one
            pass
        is_leaf = not node.solution.is_fractional.any()
        if waiting.grid == self._grid:
            self._generation.recall(node)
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
        self._close_at(node.bound_of_excluded)
        if node.combination and node.value < best.cutoff and not node.combination.is_fractional.any():
            self._try(node)
        return replace(node, bound=max(node.bound, parent.bound))

    def _try(self, node: Node, *, again: bool = False) -> None:
        """Offer its rounded plans."""
        setup, lots = node.solution.rounded()
        if again or not self._best.has_tried(setup):
            self._work_of_polishes += effort.of_polish(self._best.plant)
            self._best.try_setups(setup, lots, again=True)

    @property
    def _work(self) -> float:
        return self._generation.work + self._work_of_polishes

    def _close_at(self, bound: float) -> None:
        """Some plans, none of which costs less, leave the tree."""
        self._least_closed_bound = min(self._least_closed_bound, bound)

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
            self._try(node)
            return [self._solve(half, node) for half in halves]

        # The incumbent may be too dear.
        self._try(node, again=has_local_optima(best.plant))
        if node.bound >= best.cutoff:
            return [node]

        # Column generation may have stopped early.
        if best.schedule and node.value - node.bound > _WORTH_SOLVING_EXACTLY * (best.cost - best.cutoff):
            exact = self._generation.solve(node.branch, node.prices, best.cutoff, tolerance=0)
            self._close_at(exact.bound_of_excluded)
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
