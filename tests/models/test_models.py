import highspy
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.io.instance_file import write_json_instance

from ..samples import ANSWERS, case, item, plant, shop


def optimise(model):
    pyo.SolverFactory("appsi_highs").solve(model, options={"mip_rel_gap": 1e-7})
    return pyo.value(model.total_cost)


@pytest.mark.parametrize(
    "name", ["small-beta", "small-gamma", "small-delta", "small-floor", "small-opening-stock"]
)
def test_abstract_models_solve_with_plain_pyomo(name):
    instance = lsp.Instance.from_dict(case(name))
    abstract = lsp.beta_model() if instance.service.measure == "beta" else lsp.gamma_model()
    assert isinstance(abstract, pyo.AbstractModel)
    model = abstract.create_instance(lsp.pyomo_data(instance, segments=30))
    assert optimise(model) == pytest.approx(ANSWERS["optimum"][name], rel=0.01)
    assert lsp.evaluate(instance, lsp.plan_from_model(model)).service_level > instance.service.target - 0.002


def test_beta_goes_wrong_without_its_ordering_binaries():
    instance = lsp.Instance.from_dict(plant(item("a", [100] * 4, 10, 5, 500), target=0.8))
    levels = []
    for is_ordered in (True, False):
        model = lsp.build_model(instance, 20)
        if not is_ordered:
            model.earlier_segment_full.deactivate()
        optimise(model)
        levels.append(lsp.evaluate(instance, lsp.plan_from_model(model)).service_level)
    assert levels[0] > 0.795 and levels[1] < 0.7


def test_a_plan_from_the_decomposition_is_a_feasible_start():
    instance = lsp.Instance.from_dict(shop())
    result = lsp.solve(instance)
    model = lsp.build_model(instance, start=result.plan)
    assert pyo.value(model.total_cost) == pytest.approx(result.cost)
    assert (
        min(min(row.lslack(), row.uslack()) for row in model.component_data_objects(pyo.Constraint)) > -1e-5
    )
    assert lsp.plan_from_model(model) == result.plan


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_exported_models_read_back_to_the_same_optimum(cli, solver, suffix, measure):
    names = ["Dübel [8 mm]", "Dubel (8 mm)", "x" * 300, "\\ end: 1e5 <= 螺丝\n", "螺母"]
    items = [item(name, [30 + 9 * k, 50], 6, initial_inventory=10 * k) for k, name in enumerate(names)]
    instance = lsp.Instance.from_dict(plant(*items, capacity=260, measure=measure))
    write_json_instance(instance, "odd.json")
    assert cli("export", "odd.json", "-o", f"m.{suffix}", "--segments", 8).code == 0
    if solver == "highs":
        highs = highspy.Highs()
        highs.setOptionValue("mip_rel_gap", 1e-7)
        highs.readModel(f"m.{suffix}")
        highs.run()
        objective = highs.getObjectiveValue()
    else:
        import gurobipy

        model = gurobipy.read(f"m.{suffix}")
        model.Params.MIPGap = 1e-7
        model.optimize()
        objective = model.ObjVal
    assert objective == pytest.approx(optimise(lsp.build_model(instance, 8)), rel=1e-6)
