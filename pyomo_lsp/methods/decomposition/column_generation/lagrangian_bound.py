"""Proofs from one pricing: a Lagrangian bound on a very fine grid, or that no plan exists."""

import numpy as np

from ....problem.arrays import Floats
from ...plant.linking_rows import FLOORS
from ...plant.plant import Plant
from ...run import Run
from ..pricing.branch import Branch
from ..pricing.columns import Columns
from ..pricing.grid import grid_size
from ..pricing.pricer import Floors, Pricer

_LP_TOLERANCE = 1e-7  # of a row's unit


def proof_grid_size(plant: Plant, run: Run, fineness: float) -> int:
    return int(fineness * grid_size(plant, run.parameters, run.parameters.points_a_period, is_held=False))


def lagrangian_bound(plant: Plant, prices: Floats, run: Run, fineness: float, floor_splits: int = 0) -> float:
    """A true bound. What the grid takes off it falls with the square of its `fineness`."""
    pricer = _proving_pricer(plant, prices, run, fineness, floor_splits)
    return pricer.price(np.minimum(prices, pricer.plant.rows.highest_price), Branch.root(pricer.plant)).bound


def is_infeasible_at(plant: Plant, prices: Floats, run: Run) -> bool:
    """Whether prices that seemed to show infeasibility on a coarse grid prove it."""
    pricer = _proving_pricer(plant, prices, run, run.parameters.farkas_fineness)
    return proves_infeasible(
        pricer, Branch.root(pricer.plant), np.minimum(prices, pricer.plant.rows.highest_price)
    )


def _proving_pricer(plant: Plant, prices: Floats, run: Run, fineness: float, floor_splits: int = 0) -> Pricer:
    rest, floors = Floors.taken_from(plant, prices, floor_splits)
    return Pricer(
        rest, proof_grid_size(plant, run, fineness), run, proves=True, floors=floors, holds_tables=False
    )


def proves_infeasible(pricer: Pricer, branch: Branch, prices: Floats) -> bool:
    """Farkas' lemma: at these prices even the thriftiest plans use more than the hard rows hold."""
    rows = branch.rows
    prices = np.where(np.isinf(rows.room), 0, prices)
    margin = prices @ (_LP_TOLERANCE * rows.unit + rows.tolerance)
    return bool(pricer.price(prices, branch, with_costs=False).bound > margin)


def least_short_plans(plant: Plant, run: Run, points_a_period: float, *, proves: bool) -> Columns:
    """Each item's plan with the least shortage, whatever it costs, if it has the machines to itself."""
    points = grid_size(plant, run.parameters, points_a_period, is_held=False)
    pricer = Pricer(plant, points, run, proves=proves, holds_tables=False)
    prices = np.zeros(len(plant.rows))
    prices[plant.rows[FLOORS]] = 1
    return pricer.price(prices, Branch.root(pricer.plant), with_costs=False).plans


def has_hopeless_item(plant: Plant, run: Run) -> bool:
    """Whether some item provably cannot keep its own rules and floor. Without floors, the root finds that."""
    allowed = (plant.rows.room + plant.rows.tolerance)[plant.rows[FLOORS]]
    if np.isinf(allowed).all():
        return False
    plans = least_short_plans(plant, run, run.parameters.screening_points_a_period, proves=True)
    return bool((np.isinf(plans.cost) | (plans.total_shortage > allowed)).any())
