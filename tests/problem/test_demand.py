"""Each distribution against quadrature and direct sums, out to its extremes."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import pyomo_lsp as lsp
from pyomo_lsp.problem.demand import DISTRIBUTIONS
from pyomo_lsp.problem.demand.demand import Demand

from ..reference import chance_of_no_backlog, expected_excess
from ..samples import item, plant, presses, solved

SCORES = [-7, -3, -0.5, 0, 1, 4, 8]


def demand(name, mean, std):
    return Demand(np.array([float(mean)]), np.array([float(std)]), list(DISTRIBUTIONS).index(name))


@pytest.mark.parametrize("mean", [1e-3, 7, 1e9])
@pytest.mark.parametrize("shape", [0.01, 0.7, 30, 1e4, 2e5, 1e8])
def test_gamma_against_quadrature(mean, shape):
    """In x = demand / mean, with the density written so that large shapes keep their digits."""
    own, spread = demand("gamma", mean, mean / math.sqrt(shape)), 1 / math.sqrt(shape)
    stirling = (
        1 / (12 * shape)
        if shape > 1e3
        else math.lgamma(shape) - (shape - 0.5) * math.log(shape) + shape - math.log(2 * math.pi) / 2
    )

    def density(x):
        return math.exp(shape * (math.log(x) - (x - 1)) - stirling) / (x * spread * math.sqrt(2 * math.pi))

    for score in SCORES[3 * (shape < 1) :]:
        supply = float(own.at_score(score)[0])
        x, reach = supply / mean, 40 * max(spread, spread**2)
        if x >= 1:
            smaller = integrate.quad(
                lambda y, x=x: (y - x) * density(y), x, x + reach, epsabs=0, epsrel=1e-9, limit=400
            )[0]
            chance = integrate.quad(density, x, x + reach, epsabs=0, epsrel=1e-9, limit=400)[0]
            assert chance == pytest.approx(stats.norm.sf(score), rel=1e-4)
        else:
            smaller = integrate.quad(
                lambda y, x=x: (x - y) * density(y), max(x - reach, 0), x, epsabs=0, epsrel=1e-9, limit=400
            )[0]
        found = own.backlog(np.array([supply])) if x >= 1 else own.stock(np.array([supply]))
        assert found[0] == pytest.approx(mean * smaller, rel=1e-5, abs=0)


@pytest.mark.parametrize("mean", [1e-3, 0.4, 12, 3e4])
@pytest.mark.parametrize("dispersion", [0.5, 1, 1 + 1e-6, 1.3, 40, 3000])
def test_counts_against_direct_sums(mean, dispersion):
    own = demand("count", mean, math.sqrt(dispersion * mean))
    law = stats.poisson(mean) if dispersion <= 1 else stats.nbinom(mean / (dispersion - 1), 1 / dispersion)
    wholes = np.arange(int(mean + 40 * math.sqrt(dispersion * mean) + 80 * dispersion) + 60)
    chances = law.pmf(wholes)
    for score in SCORES:
        quantile = own.at_score(score)[0]
        beyond = [chances[wholes > level].sum() for level in (quantile, quantile - 1)]
        assert beyond[0] <= stats.norm.sf(score) * (1 + 1e-6) and (
            beyond[1] > stats.norm.sf(score) * (1 - 1e-6) or not quantile
        )
        for supply in (quantile, quantile + 0.25):
            at = np.array([supply])
            assert own.backlog(at)[0] == pytest.approx(
                np.maximum(wholes - supply, 0) @ chances, rel=1e-5, abs=0
            )
            assert own.stock(at)[0] == pytest.approx(
                np.maximum(supply - wholes, 0) @ chances, rel=1e-5, abs=1e-18
            )


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_a_huge_mean_is_all_but_normal(name):
    own, supply = demand(name, 1e9, 1e5), 1e9 + 1e5
    assert own.backlog(np.array([supply]))[0] == pytest.approx(expected_excess(supply, 1e9, 1e10), rel=1e-3)


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_min_alpha_is_a_true_quantile(name):
    result = solved(plant(item("a", [4], 3, distribution=name, min_alpha=0.9), target=None))
    lot = result.plan.production[0, 0]
    assert chance_of_no_backlog(lot + 1e-9, 4, 9, name) >= 0.9 > chance_of_no_backlog(lot - 1e-3, 4, 9, name)


@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_simulation_agrees_with_the_exact_figures(measure):
    data = presses(measure=measure)
    del data["items"][0]["demand_std"]
    data["items"][0] |= {"distribution": "count", "cumulative_std": [12, 25, 40, 60], "backlog_cost": 1}
    result = solved(data, target=0.8)
    simulation = lsp.simulate(result.instance, result.plan, 200_000)
    for exact, (low, high) in (
        (result.cost, simulation.cost_interval),
        (result.service_level, simulation.service_level_interval),
    ):
        assert abs(exact - (low + high) / 2) <= high - low < 0.01 * exact


def test_the_warning_names_the_distribution_that_suits():
    text = " ".join(solved(plant(item("rare", [1, 2], 2), item("lumpy", [90, 80], 70))).warnings)
    assert (
        "'lumpy'" in text.partition('"gamma"')[0]
        and "'rare'" in text.partition('"gamma"')[2].partition('"count"')[0]
    )
