"""Close the gap from both sides: branch and price raises the bound while the heuristics lower the cost."""

from collections.abc import Callable
from functools import cached_property, partial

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

Task = Callable[[Incumbent], None]


class Turns:
    """In a turn two lanes do the same work: the first mostly on the tree, and the second on heuristics.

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
        tree = self._tree if is_branching else None
        lanes = self._lanes(self._heuristics, tree)
        best.fruitless_work += self._work
        best.report("searching")
        try:
            _side_by_side(best, lanes)
        finally:
            if tree:
                tree.prove()
        self.taken += 1
        self._work = min(2 * self._work, self._parameters.longest_turn)

    def _lanes(self, heuristics: Portfolio, tree: Tree | None) -> list[list[Task]]:
        if tree is None:
            return [[partial(heuristics.search, work=self._work)]]
        work = self._work
        leads = tree.leads(self._parameters.leads)
        if self._best.schedule and self._lags(tree):
            for_more = self._share_taken_from_a_lagging_tree() * work
            (grow,) = tree.tasks(work - for_more)
            search_too = partial(self._second_heuristics.search, work=for_more, leads=leads)
            return [[grow, search_too], [partial(heuristics.search, work=work, leads=leads)]]
        for_heuristics = self._share_of_heuristics() * work
        grow, grow_too = tree.tasks(work, work - for_heuristics)
        return [[grow], [partial(heuristics.search, work=for_heuristics, leads=leads), grow_too]]

    def _lags(self, tree: Tree) -> bool:
        """Behind the first root's bound. That lasts where there are floors, which only its pricing keeps."""
        return tree.bound < self._best.bound

    @cached_property
    def _second_heuristics(self) -> Portfolio:
        run = self._best.run
        with self._best.on(run.with_seed_from(np.random.default_rng(run.options.seed))):
            return Portfolio(self._best)

    def _share_of_heuristics(self) -> float:
        """Of the second lane. It falls while the plan gets no better, and the tree has the rest."""
        if self._best.schedule is None:
            return 1.0
        share = 1 / (1 + self._best.fruitless_work / self._parameters.heuristics_tire_after)
        return max(share, self._parameters.least_share_of_heuristics)

    def _share_taken_from_a_lagging_tree(self) -> float:
        """Of the first lane. It falls too, since only the tree can close the gap to the best plan."""
        tiredness = self._best.fruitless_work / self._parameters.second_heuristics_tire_after
        return self._parameters.share_of_second_heuristics / (1 + tiredness)

    def _is_worth_branching(self) -> bool:
        best = self._best
        parameters = self._parameters
        if best.prices is None or best.plant.possible_setups <= parameters.most_setups_to_branch:
            return True
        if self._heuristics is None or not self._heuristics.need_help(best):
            return False
        return best.plant.possible_setups <= parameters.most_setups_to_branch_if_stalled or not best.schedule


def _side_by_side(best: Incumbent, lanes: list[list[Task]]) -> None:
    """Each lane does its tasks in turn, on a fork of the incumbent."""
    forks = [best.fork() for _ in lanes]

    def follow(number: int) -> None:
        for task in lanes[number]:
            task(forks[number])

    try:
        best.run.map(follow, range(len(lanes)))
    finally:
        for fork in forks:
            best.join(fork)


def _planted(best: Incumbent) -> Tree:
    """Solve the root on tables that give a true bound, and look for a plan there."""
    plant = best.plant
    parameters = best.run.parameters
    points = grid_size(plant, parameters, parameters.points_a_period, is_held=True)
    generation = ColumnGeneration(
        Pricer(plant, points, best.run, proves=True), compiled_after=parameters.head_start(plant.items)
    )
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
    rows = generation.plant.rows
    tolerance = best.run.parameters.tree_root_tolerance
    try:
        if best.prices is None:
            root = generation.solve_root(np.zeros(len(rows)), best.cutoff, tolerance)
        else:  # from so near, it is a node like any other
            prices = np.minimum(best.prices, rows.highest_price)
            root = generation.solve(generation.root, prices, best.cutoff, tolerance)
    except OutOfTime:
        if unfinished := generation.so_far():
            best.prove(unfinished.bound)
            if unfinished.combination and best.schedule is None:
                with best.on(best.run.grace(_SECONDS_FOR_A_FIRST_PLAN)):
                    try_rounding(unfinished.combination, best)
        raise
    best.prove(root.bound)
    return root
