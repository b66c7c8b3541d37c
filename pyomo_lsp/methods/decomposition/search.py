"""The search for a plant of modest size: relax, round and dive, then branch and improve side by side."""

import numpy as np

from .branch import Branch
from .certificate import certify
from .dive import dive, try_rounding
from .gamma_seed import seed_if_lost
from .grid import first_grid_size
from .improvers import Improvers
from .incumbent import Incumbent
from .phase_one import find_any_plan
from .pricing import OutOfTime, Pricer
from .relaxation import Node, Relaxation
from .tree import Tree

# Effort is counted in work, about 2 ms a unit, never in seconds: a seed then gives the same plan anywhere.
_FIRST_TURN, _LONGEST_TURN = 60, 500
_FEW_ITEMS = 12
_MOST_CELLS_TO_BRANCH = 1500


def search(best: Incumbent) -> None:
    """May raise `OutOfTime`; what was found and proven is in `best` either way."""
    plant = best.plant
    relaxation = Relaxation(Pricer(plant, first_grid_size(plant, 30_000_000), best.run))
    root = _solve_root(relaxation, best)
    if root.plans is None:
        return
    best.prices = root.prices
    try_rounding(root, best)
    if plant.items > _FEW_ITEMS and not best.will_do:
        certify(best, root.prices, first_grid_size(plant, 30_000_000))
    tree, is_small = Tree(relaxation, root, best), plant.setup_cost.size <= _MOST_CELLS_TO_BRANCH
    improvers = Improvers(best, root.prices)

    def is_done() -> bool:
        return best.will_do or tree.is_exhausted

    if plant.items <= _FEW_ITEMS:
        tree.grow(1)  # switches on lot limits, if they matter
    if is_small and not is_done():
        dive(relaxation, tree.lowest, best)
    work = _FIRST_TURN
    while not is_done() and not best.run.clock.expired():
        best.fruitless_work += work
        _take_turn(best, improvers, work, tree, work * (is_small or improvers.need_help(best)))
        if work == 2 * _FIRST_TURN and not (best.schedule or tree.is_exhausted):
            find_any_plan(best, search)
        if work == 4 * _FIRST_TURN and not is_done():
            seed_if_lost(best, search)
        work = min(2 * work, _LONGEST_TURN)


def _solve_root(relaxation: Relaxation, best: Incumbent) -> Node:
    best.report("pricing capacity and service")
    branch = Branch.root(best.plant)
    try:
        root = relaxation.solve(branch, Node(branch, 0.0, np.zeros(len(best.plant.limit))), best.cutoff, 2e-5)
    except OutOfTime:
        if unfinished := relaxation.best_so_far:
            best.prove(unfinished.bound)
            if unfinished.plans is not None:
                best.run = best.run.grace(0.5)
                try_rounding(unfinished, best)
        raise
    best.prove(root.bound)
    return root


def _take_turn(best: Incumbent, improvers: Improvers, work: float, tree: Tree, tree_work: float) -> None:
    """The two share nothing until both are done, so the outcome does not depend on which is faster."""
    own = best.fork()
    best.report("searching")
    try:
        best.run.map(lambda task: task(), [lambda: improvers.search(own, work), lambda: tree.grow(tree_work)])
    finally:
        if own.schedule:
            best.keep(own.schedule)
