import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import pyomo_lsp as lsp
from pyomo_lsp.problem.demand.demand import Demand

from ..reference import check
from ..samples import item, plant, shop

LOTS = [[190, 0, 250, 0], [70, 300, 0, 20]]


@pytest.mark.parametrize("z", [-30, -12, -6, -1, 0, 0.3, 2, 6, 12, 30])
def test_backlog_and_stock_agree_with_quadrature_in_both_tails(z):
    def excess(above):
        return (
            7
            * quad(
                lambda x: (x - above) * norm.pdf(x),
                above,
                max(above, 0) + 12,
                epsabs=0,
                epsrel=1e-12,
                limit=200,
            )[0]
        )

    demand, supply = Demand(np.array(100.0), np.array(7.0)), np.array(100 + 7 * z)
    assert demand.backlog(supply) == pytest.approx(excess(z), rel=1e-8, abs=0)
    assert demand.stock(supply) == pytest.approx(excess(-z), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("measure", "level"), [("beta", 1 - 15 / 40), ("gamma", 1 - 20 / 40), ("delta", 1 - 20 / 70)]
)
def test_measures_by_hand_with_certain_demand(measure, level):
    # Backlog is 5, 15, 0; of that, 5 and 10 are new.
    instance = lsp.Instance.from_dict(plant(item("a", [10, 10, 20]), measure=measure))
    figures = lsp.evaluate(instance, lsp.Plan([[5, 0, 40]]))
    assert (figures.service_level, figures.cost) == pytest.approx((level, 205))


@pytest.mark.parametrize("measure", ["beta", "gamma", "delta"])
@pytest.mark.parametrize("opening", [0, 40, -30])
def test_exact_figures_agree_with_the_definition_and_with_simulation(measure, opening):
    data = shop(measure=measure)
    data["items"][0]["initial_inventory"] = opening
    instance, plan = lsp.Instance.from_dict(data), lsp.Plan(LOTS)
    exact, expected = lsp.evaluate(instance, plan), check(data, LOTS, plan.setup)
    assert (exact.cost, exact.service_level) == pytest.approx((expected.cost, expected.level))
    simulated = lsp.simulate(instance, plan, scenarios=40_000)
    assert abs(simulated.cost - exact.cost) < np.ptp(simulated.cost_interval) < 0.01 * exact.cost
    assert (
        abs(simulated.service_level - exact.service_level) < np.ptp(simulated.service_level_interval) < 0.01
    )


def test_confidence_intervals_cover_the_exact_cost_about_95_times_in_100():
    instance, plan = lsp.Instance.from_dict(shop()), lsp.Plan(LOTS)
    cost = lsp.evaluate(instance, plan).cost
    intervals = [lsp.simulate(instance, plan, 300, seed).cost_interval for seed in range(400)]
    assert 0.91 < np.mean([low <= cost <= high for low, high in intervals]) < 0.985
    assert lsp.simulate(instance, plan, 300, 7).cost_interval == intervals[7]


def test_each_broken_constraint_is_named():
    data = shop(cover_demand=True)
    data["items"][1]["min_service"] = 0.9
    plan = lsp.Plan([[450, 0, 0, 0], [0, 0, 50, 0]], [[1, 0, 0, 0], [0, 0, 0, 0]])
    text = "\n".join(lsp.evaluate(lsp.Instance.from_dict(data), plan).violations)
    for phrase in (
        "below the target",
        "below its min_service",
        "70 over its capacity",
        "without a setup",
        "ends 350 short",
    ):
        assert phrase in text
