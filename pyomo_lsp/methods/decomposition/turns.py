"""Close the gap from both sides: the tree and the searches for better plans take turns, side by side.

Effort is counted in work, about 2 ms a unit, never in seconds: a seed then gives the same plan anywhere.
"""

import numpy as np

from ...solvers.clock import OutOfTime
from .branch_and_price.tree import Tree
from .column_generation.generation import Relaxation
from .column_generation.node import Node
from .heuristics.dive import dive, try_rounding
from .heuristics.improvers import Improvers
from .incumbent import Incumbent
from .pricing.grid import grid_size
from .pricing.pricer import Pricer

_FIRST_TURN, _LONGEST_TURN = 60, 500
_CELLS_TO_BRANCH, _CELLS_TO_BRANCH_IF_STALLED = 1500, 4000
_MOST_ENTRIES = 30_000_000
_TIRING, _LEAST_SHARE = 6000, 0.3


class Turns:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.taken = best, 0
        self._tree: Tree | None = None
        self._improvers: Improvers | None = None

    @property
    def is_done(self) -> bool:
        best = self.best
        return (
            best.will_do or (self._tree is not None and self._tree.is_exhausted) or best.run.clock.expired()
        )

    def take(self) -> None:
        """The two share nothing until both are done, so the outcome does not depend on which is faster."""
        best, work = self.best, min(_FIRST_TURN * 2 ** min(self.taken, 10), _LONGEST_TURN)
        if self._tree is None and self._is_worth_branching():
            self._tree = _planted(best)
            return
        assert best.prices is not None
        improvers = self._improvers = self._improvers or Improvers(best, best.prices)
        own, tree = best.fork(), self._tree if self._is_worth_branching() else None
        # A search that has long found nothing would only take the interpreter from the tree.
        share = max(1 / (1 + best.fruitless_work / _TIRING), _LEAST_SHARE) if tree and best.schedule else 1
        tasks = [lambda: improvers.search(own, share * work), *([lambda: tree.grow(work)] if tree else [])]
        best.fruitless_work += work
        best.report("searching")
        try:
            best.run.map(lambda task: task(), tasks)
        finally:
            if own.schedule:
                best.keep(own.schedule)
        self.taken += 1

    def _is_worth_branching(self) -> bool:
        best, size = self.best, self.best.plant.setup_cost.size
        if best.prices is None or size <= _CELLS_TO_BRANCH:
            return True
        is_stalled = self._improvers is not None and self._improvers.need_help(best)
        return is_stalled and (size <= _CELLS_TO_BRANCH_IF_STALLED or not best.schedule)


def _planted(best: Incumbent) -> Tree:
    """Solve the root on tables that give a true bound, and round it."""
    plant, is_first = best.plant, best.prices is None
    relaxation = Relaxation(Pricer(plant, grid_size(plant, _MOST_ENTRIES), best.run, proves=True))
    root = _solve_root(relaxation, best)
    if root.blend is not None:
        best.prices = root.prices if is_first else best.prices
        try_rounding(root.blend, best)
        if is_first and not best.will_do and plant.setup_cost.size <= _CELLS_TO_BRANCH:
            dive(relaxation, root, best)
    return Tree(relaxation, root, best)


def _solve_root(relaxation: Relaxation, best: Incumbent) -> Node:
    best.report("pricing capacity and service")
    prices = np.zeros(len(best.plant.limits)) if best.prices is None else best.prices
    try:
        root = relaxation.solve_root(prices, best.cutoff, 2e-5)
    except OutOfTime:
        if relaxation.has_begun:
            unfinished = relaxation.so_far()
            best.prove(unfinished.bound)
            if unfinished.blend is not None and best.schedule is None:
                with best.on(best.run.grace(0.5)):
                    try_rounding(unfinished.blend, best)
        raise
    best.prove(root.bound)
    return root
