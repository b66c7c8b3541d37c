"""The `cycles` formulation, against published and enumerated optima."""

import pickle
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.stats import norm

import pyomo_lsp as lsp
from pyomo_lsp.methods import milp
from pyomo_lsp.methods.run import Finding
from pyomo_lsp.models import data as model_data

from ..samples import ANSWERS, case, item, plant, shop, solved, stored
from .test_models import optimise

SMALL = ["small-beta", "small-gamma", "small-delta", "small-floor", "small-opening-stock"]
WITH_ALL_KEYS = [
    *stored("rules")[:6],
    *stored("demand")[:3],
    *stored("routes")[:3],
    stored("carry", 3)[2],
    stored("carry", 3)[6],
    *stored("groups", 3)[1:6],
    *stored("bills", 3)[:1],
]


def in_cycles(data, segments=40, **more):
    return lsp.build_model(lsp.Instance.from_dict(data), segments, formulation="cycles", **more)


def worst_violation(model):
    rows = model.component_data_objects(pyo.Constraint, active=True)
    return -min(min(row.lslack(), row.uslack()) for row in rows)


def certain(*items, **more):
    return plant(*items, measure="gamma", target=1, **more)


@pytest.mark.parametrize("name", SMALL)
def test_the_abstract_models_solve_with_plain_pyomo(name):
    instance = lsp.Instance.from_dict(case(name))
    declare = lsp.beta_model if instance.service.measure == "beta" else lsp.gamma_model
    abstract = declare(formulation="cycles")
    assert isinstance(abstract, pyo.AbstractModel)
    model = abstract.create_instance(lsp.pyomo_data(instance, formulation="cycles"))
    assert optimise(model) == pytest.approx(ANSWERS["optimum"][name], rel=0.005)
    assert lsp.evaluate(instance, lsp.plan_from_model(model)).service_level > instance.service.target - 0.001


def test_the_relaxation_alone_solves_wagner_and_whitins_example():
    model = in_cycles(case("wagner-whitin"))
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    assert optimise(model) == pytest.approx(864)


@pytest.mark.no_cover
@pytest.mark.parametrize(
    "stored_case", WITH_ALL_KEYS, ids=lambda stored_case: stored_case["instance"]["name"]
)
def test_every_key_reaches_its_optimum_and_loads_as_a_start(stored_case):
    result = solved(stored_case["instance"], method="milp", formulation="cycles", threads=1, time_limit=None)
    assert result.method == "milp"
    assert result.cost == pytest.approx(stored_case["optimum"], rel=0.003)
    model = in_cycles(stored_case["instance"], segments=6, start=result.plan)
    assert pyo.value(model.total_cost) == pytest.approx(result.cost)
    assert worst_violation(model) < 1e-4
    assert lsp.plan_from_model(model) == result.plan


@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_no_cycle_is_too_long_after_costs_change(measure):
    model = in_cycles(plant(item("a", [10] * 12, holding=1, setup=5), measure=measure, target=1))
    assert max(last - first + 1 for _, first, last, *_ in model.SPANS) == 2
    for t in model.PERIODS:
        model.setup_cost["a", t] = 10_000
    assert optimise(model) == pytest.approx(10_000 + sum(range(0, 120, 10)))


def test_a_long_cycle_with_uncertain_demand_costs_what_a_whole_one_does():
    own = item("a", [50, 60, 0, 40, 70, 0], [8, 9, 0, 7, 12, 0], setup=5)
    model = in_cycles(plant(own, target=0.9))
    for t in range(2, 7):
        model.setup["a", t].fix(0)
    one_lot = plant(own | {"firm_lots": [None, 0, 0, 0, 0, 0]}, target=0.9)
    assert optimise(model) == pytest.approx(solved(one_lot).cost, rel=0.005)


@pytest.mark.parametrize(("target", "backlog_cost"), [(0.999, 0), (0.5, 1000)])
def test_a_supply_far_in_the_tail_has_levels_near_it(target, backlog_cost):
    """The machine runs only once, so the best plan is a search along one lot."""
    own = item("a", [100] * 6, 30, 1, 200, backlog_cost=backlog_cost)
    means = 100 * np.arange(1, 7)
    stds = 30 * np.sqrt(np.arange(1, 7))
    lots = np.arange(600, 800, 0.1)[:, None]
    scores = (lots - means) / stds
    backlog = stds * (norm.pdf(scores) - scores * norm.sf(scores))
    costs = 200 + (lots - means + (1 + backlog_cost) * backlog).sum(axis=1)
    least = costs[backlog.sum(axis=1) <= (1 - target) * 600].min()
    model = in_cycles(plant(own, measure="gamma", target=target, capacity=[800, 0, 0, 0, 0, 0]))
    assert optimise(model) == pytest.approx(least, rel=0.005)


@pytest.mark.parametrize("target", [0.5, 0.7])
def test_the_row_on_deficits_cuts_off_no_solution(target):
    data = plant(item("a", [100, 20, 80, 60], 15, 5, 300), target=target)
    loose = in_cycles(data, segments=24)
    loose.deficit_never_grows.deactivate()
    assert optimise(in_cycles(data, segments=24)) == pytest.approx(optimise(loose), rel=2e-4)


def test_beta_goes_wrong_without_its_thresholds():
    data = plant(item("a", [100] * 4, 10, 5, 500), target=0.6)
    levels = []
    for is_kept in (True, False):
        model = in_cycles(data)
        if not is_kept:
            model.weights_keep_to_range.deactivate()
            model.deficit_never_grows.deactivate()
        optimise(model)
        levels.append(lsp.evaluate(lsp.Instance.from_dict(data), lsp.plan_from_model(model)).service_level)
    assert levels[0] > 0.595 and levels[1] < 0.58


def with_a_crew(model, price):
    model.crew = pyo.Var(model.PERIODS, domain=pyo.Binary)
    model.needs_crew = pyo.Constraint(
        model.ITEMS, model.PERIODS, rule=lambda m, k, t: m.setup[k, t] <= m.crew[t]
    )
    model.total_cost.expr += price * sum(model.crew.values())
    return model


def cost_of_lots_in(periods, demand, setup_cost):
    """Each unit is held, at 1 a period, from the last lot before it is needed."""
    held = sum(wanted * (t - max(s for s in periods if s <= t)) for t, wanted in enumerate(demand))
    return setup_cost * len(periods) + held


@pytest.mark.parametrize("formulation", ["thesis", "cycles"])
def test_a_callers_binary_gives_the_enumerated_optimum(formulation):
    first, second = [30, 5, 60, 10, 45], [10, 50, 5, 55, 20]
    choices = [{0, *(t + 1 for t in range(4) if on[t])} for on in product([0, 1], repeat=4)]
    least = min(
        cost_of_lots_in(a, first, 40) + cost_of_lots_in(b, second, 30) + 35 * len(a | b)
        for a, b in product(choices, repeat=2)
    )
    instance = lsp.Instance.from_dict(certain(item("a", first, setup=40), item("b", second, setup=30)))
    assert optimise(with_a_crew(lsp.build_model(instance, formulation=formulation), 35)) == pytest.approx(
        least
    )


def test_a_callers_rows_and_changes_mean_the_same_in_both():
    costs = []
    for formulation in ("thesis", "cycles"):
        model = lsp.build_model(
            lsp.Instance.from_dict(shop()).with_service(measure="gamma"), formulation=formulation
        )
        model.target = 0.9
        model.capacity[1] = 330
        model.holding_cost["nut", 2] = 4
        model.rack = pyo.Constraint(expr=model.expected_stock["bolt", 3] <= 60)
        model.key_customer = pyo.Constraint(expr=model.expected_shortage["nut", 4] <= 2)
        model.audit = pyo.Constraint(expr=model.supply["bolt", 2] >= 200)
        costs.append(optimise(model))
    assert costs[1] == pytest.approx(costs[0], rel=0.005)


def test_components_have_segments_in_the_same_model():
    model = in_cycles(
        certain(
            item("bike", [0, 20, 30], holding=5, setup=40, components={"wheel": 2}),
            item("wheel", [0, 3, 0], setup=90),
        )
    )
    assert list(model.CYCLE_ITEMS) == ["bike"]
    assert {k for k, *_ in model.SEGMENTS} == {"wheel"}
    assert optimise(model) == pytest.approx(2 * 40 + 90 + 60)


def test_a_clone_and_a_pickle_solve_and_load_on_their_own():
    model = in_cycles(shop(), segments=8)
    plan = solved(shop()).plan
    for copy in (model.clone(), pickle.loads(pickle.dumps(model))):
        lsp.load_plan(copy, plan)
        assert pyo.value(copy.supply["nut", 4]) == pytest.approx(plan.production[1].sum())
    assert all(weight.value is None for weight in model.level_weight.values())


@pytest.mark.parametrize(("model", "data"), [("thesis", "cycles"), ("cycles", "thesis")])
def test_data_for_the_other_formulation_is_refused(model, data):
    made = lsp.pyomo_data(lsp.Instance.from_dict(shop()), 4, formulation=data)
    with pytest.raises(lsp.InputError, match=f'formulation="{model}", but its data was made for "{data}"'):
        lsp.beta_model(model).create_instance(made)


def test_an_unknown_formulation_is_refused_everywhere(cli):
    instance = lsp.Instance.from_dict(shop())
    for call in (lsp.beta_model, lsp.gamma_model):
        with pytest.raises(lsp.InputError, match=r"'cycle' is not known.*'cycles'"):
            call(formulation="cycle")
    for call in (lsp.pyomo_data, lsp.build_model, lsp.solve):
        with pytest.raises(lsp.InputError, match=r"'cycle' is not known.*'cycles'"):
            call(instance, formulation="cycle")
    assert cli("export", "shop.json", "-o", "m.lp", "--formulation", "cycle").code == 2
    assert cli("example", "--formulation", "cycles").code == 2


@pytest.mark.parametrize(("method", "is_warned"), [("decomposition", True), ("milp", False)])
def test_a_method_without_a_model_says_that_the_formulation_is_unused(method, is_warned):
    warnings = solved(shop(), method=method, formulation="cycles", segments=8).warnings
    assert any("no use for --formulation" in warning for warning in warnings) == is_warned


def test_a_billion_segments_are_refused_without_making_their_levels():
    with pytest.raises(lsp.InputError, match="entries in its cycles' tables, more than the limit"):
        in_cycles(shop(), segments=10**9)


def test_a_model_past_the_limit_is_refused_before_it_is_built():
    with pytest.raises(
        lsp.InputError, match="entries in its cycles' tables, more than the limit of 2,000,000"
    ):
        lsp.solve(lsp.generate("tight300x52"), method="milp", formulation="cycles")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_reads_back_to_the_optimum(cli, suffix):
    lsp.write_instance(lsp.Instance.from_dict(case("small-beta")), "small.json")
    assert cli("export", "small.json", "-o", f"m.{suffix}", "--formulation", "cycles").code == 0
    assert "span_used(" in Path(f"m.{suffix}").read_text()
    highs = highspy.Highs()
    highs.readModel(f"m.{suffix}")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(ANSWERS["optimum"]["small-beta"], rel=0.005)


@pytest.mark.parametrize("method", ["milp", "fix-and-optimize"])
@pytest.mark.parametrize("name", ["gurobi", "cbc", "glpk"])
def test_other_solvers_take_it(cli, method, name):
    if name == "gurobi":
        pytest.importorskip("gurobipy")
    elif not shutil.which({"cbc": "cbc", "glpk": "glpsol"}[name]):
        pytest.skip(f"{name} is not installed")
    lsp.write_instance(lsp.Instance.from_dict(case("small-beta")), "small.json")
    flags = ["--method", method, "--solver", name, "--formulation", "cycles", "--segments", 16]
    result = cli("solve", "small.json", "--json", *flags).json
    assert result["method"] == method
    assert result["cost"] == pytest.approx(ANSWERS["optimum"]["small-beta"], rel=0.003)


def test_the_pyomo_command_takes_it(cli):
    cli("example", "--pyomo-model", "--formulation", "cycles", "-o", "model.py")
    command = [sys.executable, "-m", "pyomo.scripting.pyomo_main", "solve", "model.py", "shop.json"]
    subprocess.run(
        [*command, "--solver=lsp.fix_and_optimize", "--save-results=out.json"], check=True, timeout=120
    )
    assert "span_used" in Path("out.json").read_text()


@pytest.mark.parametrize(
    ("formulation", "most_entries", "points_to_cycles"),
    [("thesis", 10**6, True), ("cycles", 10**6, False), ("thesis", 10, False)],
)
def test_the_thesis_model_points_to_cycles_at_its_time_limit_if_they_fit(
    monkeypatch, formulation, most_entries, points_to_cycles
):
    def runs_out(_, run):
        run.clock.signals.ran_out = True
        return Finding("milp", "highs", plan=plan)

    plan = solved(shop()).plan
    monkeypatch.setattr(model_data, "MAX_CYCLE_ENTRIES", most_entries)
    monkeypatch.setattr(milp, "find_plan", runs_out)
    result = solved(shop(), method="milp", formulation=formulation)
    assert any("--formulation cycles" in warning for warning in result.warnings) == points_to_cycles
