"""Exact ties, decimals, prohibitive numbers and sizes from 1e-6 to 1e12, against enumeration."""

import math
import random
from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import pyomo_lsp as lsp
from pyomo_lsp.methods import bounds

from ..packs import enumerated, tiny_shop
from ..samples import item, plant, solved

pytestmark = pytest.mark.no_cover

PERIODS = 3


def tied(seed):
    """Certain demand in tenths. Stock covers whole periods exactly, and capacity whole demands."""
    rng = random.Random(seed)
    tenths = [[rng.randint(1, 60) for _ in range(PERIODS)] for _ in range(2)]
    covered = [rng.randrange(PERIODS + 1) for _ in tenths]
    capacity = [
        sum(own[t] for own in tenths) + rng.choice([0, 0, tenths[0][-1], 200]) for t in range(PERIODS)
    ]
    banned = rng.choice([None, *product(range(2), range(PERIODS))])
    return tenths, covered, capacity, banned, rng.choice(["setup_time", "setup_cost", "unit_time"])


def tied_optimum(tenths, covered, capacity, banned):
    """In whole tenths, where floating point is exact. Holding costs 10 a unit, and a setup 25."""
    due = np.cumsum(tenths, axis=1) - np.array(
        [[sum(own[:n])] for own, n in zip(tenths, covered, strict=True)]
    )
    so_far, best = np.kron(np.eye(2), np.tri(PERIODS)), math.inf
    rows, ends = np.vstack([-so_far, np.hstack([np.eye(PERIODS)] * 2)]), np.append(-due, capacity)
    for setups in product([0, 1], repeat=2 * PERIODS):
        if not (banned and setups[banned[0] * PERIODS + banned[1]]):
            found = linprog(so_far.sum(axis=0), rows, ends, bounds=[(0, None if on else 0) for on in setups])
            best = min(best, found.fun - due.sum() + 25 * sum(setups) if found.success else math.inf)
    return best


@pytest.mark.parametrize("seed", range(24))
def test_ties_and_prohibitive_numbers(seed, method):
    tenths, covered, capacity, banned, key = tied(seed)
    optimum, items = tied_optimum(tenths, covered, capacity, banned), []
    for k, exponent in enumerate(random.Random(seed).choices([-6, 0, 0, 5, 11], k=2)):

        def quantity(count, exponent=exponent):
            return float(Decimal(count).scaleb(exponent - 1))

        unit = 10.0**-exponent
        own = item(f"i{k}", list(map(quantity, tenths[k])), 0, 10 * unit, 25, unit_time=unit, setup_time=0)
        own["initial_inventory"] = quantity(sum(tenths[k][: covered[k]]))
        if banned and banned[0] == k:
            own[key] = [
                1e12 * (unit if key == "unit_time" else 1) if t == banned[1] else own[key]
                for t in range(PERIODS)
            ]
        items.append(own)
    result = solved(
        plant(*items, target=1, capacity=[size / 10 for size in capacity]), method=method, gap=1e-6
    )
    if optimum == math.inf:
        assert result.cost > 1e12 if key == "setup_cost" else result.status == "infeasible"
    else:
        assert result.cost == pytest.approx(
            optimum, rel=1e-5 if method != "fix-and-optimize" else 0.03, abs=1e-6
        )
        assert method != "decomposition" or (result.status == "optimal" and result.gap <= 1e-6)


@pytest.mark.parametrize("seed", range(200, 224))
def test_each_item_may_have_units_of_its_own(seed):
    data, rng = tiny_shop(seed), random.Random(seed)
    data["service"]["scope"] = "separate"
    for own in data["items"]:
        own["distribution"] = own["distribution"].replace("count", "gamma")
    optimum = enumerated(data)
    for own in data["items"]:
        _rescale(own, 10.0 ** rng.choice([-6, -2, 4, 10]))
    try:
        result = solved(data, gap=1e-6)
    except lsp.InputError:
        assert optimum == math.inf
    else:
        assert (result.cost or math.inf) == pytest.approx(optimum, rel=1e-5) or result.cost == optimum == 0


def _rescale(part, factor):
    quantities = (
        "demand_mean demand_std cumulative_std initial_inventory receipts firm_lots lot_multiple min_lot "
        "max_lot safety_stock"
    )
    for key, value in part.items():
        scale = (
            factor
            if key in quantities.split()
            else 1 / factor
            if key in ("holding_cost", "unit_cost", "backlog_cost", "unit_time")
            else None
        )
        if scale and value is not None:
            part[key] = [own and own * scale for own in value] if isinstance(value, list) else value * scale
    for route in part.get("routes", []):
        _rescale(route, factor)
        route["uses"] = {
            name: {**use, "unit_time": use["unit_time"] / factor} for name, use in route["uses"].items()
        }


def test_a_cost_that_is_zero_but_for_rounding_has_no_gap():
    result = solved(
        plant(item("a", [0.1, 0.2], holding=[0, 5], initial_inventory=0.1 + 0.2 + 5e-17), target=1)
    )
    assert (result.status, result.gap) == ("optimal", 0)


def test_a_false_bound_fails_any_test():
    with pytest.raises(pytest.fail.Exception):
        bounds.TrueCost(net=1, gross=1, noise=0).check(2)


@pytest.mark.parametrize("seed", range(1, 9))
def test_a_marginal_cost_is_near_what_solving_again_shows_or_is_called_a_guide(seed):
    instance = lsp.generate("tight", items=3, periods=4, seed=seed, measure="gamma").with_service(target=0.8)
    result = lsp.solve(instance, gap=1e-5)
    again = lsp.solve(instance, gap=1e-5, target=0.801)
    marginal = result.marginal_costs
    assert marginal.only_a_guide or marginal.service_point == pytest.approx(
        10 * (again.cost - result.cost), rel=0.1
    )
