"""`SolverFactory("lsp.decomposition")`."""

import math
import random

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp

from ..packs import PERIODS, enumerated, tiny_shop
from ..samples import ANSWERS, case, checked, item, plant, presses, shop, solved
from .test_plugin import structure

Ending = pyo.TerminationCondition


def exact(model, **options):
    return pyo.SolverFactory("lsp.decomposition").solve(model, **options)


def built(data, segments=4):
    return lsp.build_model(lsp.Instance.from_dict(data), segments)


def random_factors(rng):
    factors = np.zeros((2, 3, PERIODS))
    for _ in range(rng.choice([1, 2, 2, 4])):
        kind = rng.randrange(3)
        factors[rng.randrange(2), kind, rng.randrange(PERIODS)] = rng.choice([-1, 1, 1, 2]) * (
            1 if kind else 30
        )
    return list(factors)


def expression(model, factors):
    parts = model.setup, model.production, model.supply
    return sum(
        float(np.array(factors)[k, kind, t]) * parts[kind]["ab"[k], t + 1]
        for k, kind, t in np.argwhere(np.array(factors)).tolist()
    )


def random_case(seed):
    rng, data = random.Random(seed), tiny_shop(seed)
    data["service"]["target"] = data["service"]["target"] and 0.5
    rows = [
        (random_factors(rng), *rng.choice([(-math.inf, 30), (-math.inf, 75), (20, math.inf), (0, 60)]))
        for _ in range(rng.randint(1, 2))
    ]
    return data, rows, random_factors(rng) if rng.random() < 0.4 else None


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.no_cover
def test_random_side_constraints_against_enumeration(seed):
    data, rows, extra = random_case(seed)
    optimum = enumerated(data, rows, extra)
    try:
        model = built(data)
    except lsp.InputError:
        assert optimum == math.inf
        return
    model.rules = pyo.ConstraintList()
    for factors, low, high in rows:
        if not isinstance(body := expression(model, factors), float | int):
            model.rules.add((None if low == -math.inf else low, body, None if high == math.inf else high))
    if extra:
        model.total_cost.expr += expression(model, extra)
    results = exact(model, gap=1e-6)
    assert results.solver.termination_condition == (
        Ending.infeasible if optimum == math.inf else Ending.optimal
    )
    if optimum < math.inf:
        assert results.problem.lower_bound <= optimum + 1e-6 * abs(optimum) + 1e-9
        assert results.problem.upper_bound == pytest.approx(optimum, rel=1e-5, abs=1e-6)
        assert all(min(row.lslack(), row.uslack()) > -1e-6 for row in model.rules.values())


@pytest.mark.parametrize("name", ["small-beta", "small-gamma", "small-separate", "small-cover"])
@pytest.mark.no_cover
def test_an_unchanged_model_gives_the_exact_optimum_whatever_its_segments(name):
    model, optimum = built(case(name), 2), ANSWERS["optimum"][name]
    before, results = structure(model), exact(model)
    assert structure(model) == before and results.solver.termination_condition == Ending.optimal
    assert (
        results.problem.lower_bound <= optimum * (1 + 1e-6) and results.problem.upper_bound <= 1.001 * optimum
    )
    figures = lsp.evaluate(lsp.Instance.from_dict(case(name)), lsp.plan_from_model(model))
    assert figures.feasible and figures.cost == pytest.approx(results.problem.upper_bound)


def test_fixed_values_and_bounds_hold_for_continuous_lots():
    model = built(shop(target=0.8))
    model.production["bolt", 1].fix(123.4)
    model.production["nut", 2].setlb(250)
    model.setup["bolt", 3].fix(0)
    model.store = pyo.Constraint(expr=model.supply["bolt", 2] + model.supply["nut", 2] <= 560)
    results = exact(model)
    plan = lsp.plan_from_model(model)
    assert results.solver.termination_condition == Ending.optimal
    assert plan.production[0, 0] == 123.4 and plan.production[1, 1] >= 250 - 1e-6 and not plan.setup[0, 2]
    assert plan.production[:, :2].sum() <= 560 + 1e-6
    entries = [
        {"production": lots, "setup": setups}
        for lots, setups in zip(plan.production.tolist(), plan.setup.tolist(), strict=True)
    ]
    figures = checked(shop(target=0.8), {"items": entries})
    assert not figures.faults and figures.cost == pytest.approx(results.problem.upper_bound)


def test_a_constraint_may_ask_for_far_more_than_demand():
    model = built(plant(item("a", [10, 10]), item("b", [10, 10], holding=2), target=1))
    model.contract = pyo.Constraint(expr=model.production["a", 2] + model.production["b", 2] >= 5000)
    # Both are made in period 1; "a" again in period 2, where it is left with 4,990; "b" holds 10 for a
    # period.
    assert exact(model).problem.upper_bound == pytest.approx(300 + 4990 + 20)
    assert pyo.value(model.supply["a", 2]) == pytest.approx(5010)


def test_changed_parameters_are_honoured():
    model, changed = built(shop()), shop(capacity=330, target=0.9)
    model.target, changed["items"][0]["holding_cost"], changed["items"][1]["backlog_cost"] = 0.9, 5, 2
    for t in model.PERIODS:
        model.capacity[t], model.holding_cost["bolt", t], model.backlog_cost["nut", t] = 330, 5, 2
    assert exact(model, gap=1e-5).problem.upper_bound == pytest.approx(
        solved(changed, gap=1e-5).cost, rel=1e-4
    )
    model.within_capacity.deactivate()
    assert exact(model, gap=1e-5).problem.upper_bound == pytest.approx(
        solved(changed | {"capacity": None}, gap=1e-5).cost, rel=1e-4
    )


def test_routes_integer_lots_and_a_maximised_objective():
    model = built(presses())
    model.total_cost.deactivate()
    model.profit = pyo.Objective(expr=5000 - model.total_cost.expr, sense=pyo.maximize)
    results = exact(model, gap=1e-5)
    assert results.problem.lower_bound == pytest.approx(5000 - solved(presses(), gap=1e-5).cost, rel=1e-4)
    assert results.problem.upper_bound >= results.problem.lower_bound
    model = built(shop())
    model.production.domain = pyo.NonNegativeIntegers
    exact(model)
    assert all(lot.value == round(lot.value) for lot in model.production.values())


def test_tee_load_solutions_and_a_time_limit(capsys):
    model = built(shop())
    results = exact(model, tee=True, load_solutions=False)
    assert "cost" in capsys.readouterr().out and model.production["nut", 1].value is None
    model.solutions.load_from(results)
    assert model.production["nut", 1].value > 0
    assert exact(built(shop()), time_limit=1e-9).solver.termination_condition == Ending.maxTimeLimit


def test_ctrl_c_loads_the_plan_so_far(monkeypatch):
    from pyomo_lsp.methods.run import Run

    def report(run, stage, *_):
        run.clock.signals.interrupted |= stage == "found a plan"

    model = lsp.build_model(lsp.generate("a95"), 2)
    monkeypatch.setattr(Run, "report", report)
    with pytest.raises(KeyboardInterrupt):
        exact(model, gap=0)
    assert lsp.evaluate(lsp.generate("a95"), lsp.plan_from_model(model)).feasible


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (
            lambda m: m.add_component("c", pyo.Constraint(expr=m.expected_stock["nut", 1] <= 9)),
            "c uses expected_stock",
        ),
        (
            lambda m: m.add_component("c", pyo.Constraint(expr=m.expected_shortage["nut", 1] <= 9)),
            "c uses fill",
        ),
        (
            lambda m: m.add_component("c", pyo.Constraint(expr=m.production["nut", 1] ** 2 <= 9)),
            "c is not linear",
        ),
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.spare >= m.setup["nut", 1])), "c uses spare"),
        (lambda m: m.lot_needs_setup.deactivate(), "lot_needs_setup"),
        (lambda m: m.fill["nut", 1, 1].fix(0), "fill"),
        (lambda m: setattr(m.setup, "domain", pyo.UnitInterval), "is not binary"),
    ],
)
def test_anything_else_is_refused_by_name(change, name):
    model = built(shop())
    model.spare = pyo.Var()
    change(model)
    with pytest.raises(lsp.InputError, match=r"lsp\.fix_and_optimize") as refusal:
        exact(model)
    assert name in str(refusal.value)
