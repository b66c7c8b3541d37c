"""Close the gap from both sides: branch and price raises the bound while the heuristics lower the cost."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...solvers.clock import OutOfTime
from .branch_and_price.tree import Tree
from .column_generation.generation import ColumnGeneration
from .column_generation.node import Node
from .heuristics.diving import dive
from .heuristics.portfolio import Portfolio
from .heuristics.rounding import try_rounding
from .incumbent import Incumbent
from .pricing.grid import grid_size
from .pricing.pricer import Pricer

_SECONDS_FOR_A_FIRST_PLAN = 0.5  # past the time limit


class Turns:
    """In a turn the two do the same work, side by side.

    They share nothing until both are done, so the outcome does not depend on which is faster.
    """

    def __init__(self, best: Incumbent) -> None:
        self.taken = 0
        self._best = best
        self._parameters = best.run.parameters
        self._work = self._parameters.first_turn
        self._tree: Tree | None = None
        self._heuristics: Portfolio | None = None

    @property
    def are_over(self) -> bool:
        is_exhausted = self._tree is not None and self._tree.is_exhausted
        return self._best.will_do or is_exhausted or self._best.run.clock.expired()

    def take(self) -> None:
        """Or, if the tree is due to begin, solve its root instead."""
        best = self._best
        is_branching = self._is_worth_branching()
        if is_branching and self._tree is None:
            self._tree = _planted(best)
            return
        if self._heuristics is None:
            self._heuristics = Portfolio(best)
        own = best.fork()
        tasks: list[Callable[[], None]] = [
            partial(self._heuristics.search, own, self._heuristics_work(is_branching))
        ]
        if is_branching and self._tree:
            tasks.append(partial(self._tree.grow, self._work))
        best.fruitless_work += self._work
        best.report("searching")
        try:
            best.run.map(lambda task: task(), tasks)
        finally:
            if own.schedule:
                best.keep(own.schedule)
        self.taken += 1
        self._work = min(2 * self._work, self._parameters.longest_turn)

    def _heuristics_work(self, is_branching: bool) -> float:
        if not (is_branching and self._best.schedule):
            return self._work
        share = 1 / (1 + self._best.fruitless_work / self._parameters.heuristics_tire_after)
        return max(share, self._parameters.least_share_of_heuristics) * self._work

    def _is_worth_branching(self) -> bool:
        best = self._best
        parameters = self._parameters
        if best.prices is None or best.plant.possible_setups <= parameters.most_setups_to_branch:
            return True
        if self._heuristics is None or not self._heuristics.need_help(best):
            return False
        return best.plant.possible_setups <= parameters.most_setups_to_branch_if_stalled or not best.schedule


def _planted(best: Incumbent) -> Tree:
    """Solve the root on tables that give a true bound, and look for a plan there."""
    plant = best.plant
    parameters = best.run.parameters
    points = grid_size(plant, parameters, parameters.points_a_period, is_held=True)
    generation = ColumnGeneration(Pricer(plant, points, best.run, proves=True))
    root = _solved_root(generation, best)
    if root.combination is not None:
        is_first_root = best.prices is None
        if is_first_root:
            best.prices = root.prices
        try_rounding(root.combination, best)
        if is_first_root and not best.will_do and plant.possible_setups <= parameters.most_setups_to_branch:
            dive(generation, root, best)
    return Tree(generation, root, best)


def _solved_root(generation: ColumnGeneration, best: Incumbent) -> Node:
    """If time runs out, its bound so far still counts, and its plans are still rounded."""
    best.report("pricing capacity and service")
    prices = np.zeros(len(best.plant.rows)) if best.prices is None else best.prices
    try:
        root = generation.solve_root(prices, best.cutoff, best.run.parameters.tree_root_tolerance)
    except OutOfTime:
        if unfinished := generation.so_far():
            best.prove(unfinished.bound)
            if unfinished.combination and best.schedule is None:
                with best.on(best.run.grace(_SECONDS_FOR_A_FIRST_PLAN)):
                    try_rounding(unfinished.combination, best)
        raise
    best.prove(root.bound)
    return root
