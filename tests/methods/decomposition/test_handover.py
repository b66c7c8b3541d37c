"""The facility-location model states certain demand exactly."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from pyomo_lsp.methods import bounds
from pyomo_lsp.methods.decomposition import facility_location
from pyomo_lsp.solvers.milp import MilpSolver

from ...samples import item, plant, solved


@pytest.fixture(autouse=True)
def even_on_highs(monkeypatch):
    """Which would otherwise get only plants that are too large to enumerate."""
    monkeypatch.setattr(facility_location, "SLOWER_THAN_THE_TREE", ())


def by_enumeration(demand, setup_cost, capacity):
    """Two items, four periods, a setup time of 10, and an LP for each choice of setups after the first."""
    running, costs = np.kron(np.eye(2), np.tri(4)), []
    for later in product((0, 1), repeat=6):
        setup = np.insert(np.reshape(later, (2, 3)), 0, 1, axis=1)
        rows, ends = (
            np.vstack([-running, np.tile(np.eye(4), 2)]),
            np.append(-running @ demand.ravel(), capacity - 10 * setup.sum(axis=0)),
        )
        found = linprog(running.sum(axis=0), rows, ends, bounds=[(0, None if y else 0) for y in setup.flat])
        if found.success:
            costs.append(found.fun - demand.cumsum(axis=1).sum() + setup_cost @ setup.sum(axis=1))
    return min(costs)


@pytest.mark.parametrize("seed", range(4))
def test_against_enumeration(seed, solver):
    rng, stages = np.random.default_rng(seed), []
    demand, setup_cost = rng.integers(30, 70, (2, 4)), rng.integers(200, 500, 2)
    items = (item(f"P{k}", demand[k].tolist(), setup=int(setup_cost[k]), setup_time=10) for k in range(2))
    result = solved(
        plant(*items, target=1, capacity=160),
        gap=1e-6,
        solver=solver,
        progress=lambda step: stages.append(step.stage),
    )
    optimum = by_enumeration(demand, setup_cost, 160)
    assert "closing the gap" in stages and result.status == "optimal"
    assert result.cost == pytest.approx(optimum) and result.lower_bound <= optimum * (1 + 1e-9)


@pytest.mark.parametrize(("too_high", "is_false"), [(5e-7, False), (5e-6, True)])
def test_the_solvers_bound_passes_the_same_check_as_any_other(too_high, is_false, monkeypatch):
    attempt = MilpSolver.attempt

    def overclaiming(self, *arguments):
        outcome = attempt(self, *arguments)
        return replace(outcome, bound=outcome.bound and outcome.bound * (1 + too_high))

    monkeypatch.setattr(MilpSolver, "attempt", overclaiming)
    monkeypatch.setattr(bounds, "FALSE_BOUND", "is false.")
    demand, setup_cost = np.array([[60, 55, 50, 40], [42, 31, 33, 30]]), np.array([250, 440])
    items = (item(f"P{k}", demand[k].tolist(), setup=int(setup_cost[k]), setup_time=10) for k in range(2))
    result = solved(plant(*items, target=1, capacity=160), gap=1e-8)
    assert any("is false" in warning for warning in result.warnings) == is_false
    assert result.lower_bound <= by_enumeration(demand, setup_cost, 160) * (1 + 1e-9)
