"""Whatever an argument holds, a function answers, or raises an input error that names it or its value."""

import inspect
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from matplotlib.figure import Figure

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.outcome import Backtest
from pyomo_lsp.planning.frontier_points import Frontier

from ...samples import item, plant
from .plants import bikes

pytestmark = pytest.mark.no_cover

BIKES = lsp.Instance.from_dict(bikes())
WRONG = [
    True,
    -1,
    10**400,
    float("nan"),
    "",
    "x",
    b"x",
    [],
    [1, 2],
    {1: 2},
    {"A": None},
    np.ones(2),
    object(),
]


def gives_or_refuses(function, keyword, **right):
    for value in WRONG:
        try:
            function(**right | {keyword: value})
        except lsp.InputError as error:
            causes = (keyword[:4], repr(value)[:20], f"{value}: cannot be read")
            assert any(cause in str(error) for cause in causes), (value, str(error))


@pytest.mark.parametrize("keyword", ["instance", "price", "group_prices", "achieved", "achieved_groups"])
def test_steer(keyword):
    gives_or_refuses(lsp.steer, keyword, instance=BIKES, price=2, achieved=0.9, achieved_periods=3)


@pytest.mark.parametrize("keyword", ["instance", "history", "season", "dated_by", "exclude"])
def test_calibrate(guarded, keyword, monkeypatch):
    pytest.importorskip("statsforecast")
    monkeypatch.setattr("pyomo_lsp.steering.calibrate.calibration", lambda *_: ({}, []))
    gives_or_refuses(lsp.calibrate, keyword, instance=BIKES, history="history.csv", log=len)


@pytest.mark.parametrize("keyword", ["instance", "plan", "item"])
def test_peg(guarded, keyword):
    gives_or_refuses(lsp.peg, keyword, instance=BIKES, plan=lsp.read_plan("lots.csv", BIKES), item="rim")


@pytest.mark.parametrize(
    "keyword",
    [
        "bom",
        "yield_",
        "carry_over",
        "initial_setup",
        "group",
        "group_target",
        "service_weight",
        "max_cover",
        "stores",
        "space",
        "exclude",
        "skip_undated",
        "all_rows",
        "dated_by",
        "time_zone",
        "lead_time_unit",
    ],
)
def test_import_tables(guarded, keyword):
    Path("items.csv").write_text("item,holding cost,setup cost\nbike,1,9\nwheel,1,9\n")
    right = {"forecast": "forecast.csv", "items": "items.csv", "capacity": 90, "carry_over": True}
    gives_or_refuses(lsp.import_tables, keyword, **right, cv=0.2, target=0.9, log=len)


FUNCTIONS = [name for name in lsp.__all__ if inspect.isfunction(getattr(lsp, name))]
POSITIONAL = [
    (name, parameter.name)
    for name in FUNCTIONS
    for parameter in inspect.signature(getattr(lsp, name)).parameters.values()
    if parameter.kind is parameter.POSITIONAL_OR_KEYWORD
]
QUICK = {
    "backtest": {"target": 0.9, "periods": 1, "horizon": 2, "holding_cost": 1, "setup_cost": 9, "log": len},
    "forecast": {"horizon": 2, "log": len},
    "import_tables": {"holding_cost": 1, "setup_cost": 9, "cv": 0.2, "target": 0.9, "log": len},
}


@pytest.fixture(scope="module")
def products():
    """What one function gives and another takes, by the argument's name. Each is wrong for the others."""
    instance = lsp.Instance.from_dict(plant(item("cog", [10, 20])))
    plan = lsp.Plan([[30, 0]])
    result = lsp.Result(
        instance, "milp", None, "feasible", plan=plan, evaluation=lsp.evaluate(instance, plan)
    )
    return {
        "instance": instance,
        "plan": plan,
        "result": result,
        "points": Frontier([result]),
        "simulation": lsp.simulate(instance, plan, scenarios=10),
        "orders": lsp.orders(instance, plan),
        "pegs": lsp.peg(instance, plan, "cog"),
        "model": lsp.build_model(instance, 2, start=plan),
    }


def right_arguments(function, products):
    paths = {"write_orders": "out.csv", "write_pegs": "out.csv", "read_instance": "bikes.json"}
    lsp.write_result(products["result"], "result.json")
    right = products | {
        "path": paths.get(function, "result.json"),
        "paths": [],
        "output_dir": "out",
        "history": "history.csv",
        "forecast": "forecast.csv",
        "targets": [0.9],
        "item": "cog",
        "ax": Figure().subplots(),
    }
    if function == "write_backtest":
        right["result"] = Mock(Backtest, to_dict=dict)
    return {name: right[name] for own, name in POSITIONAL if own == function and name in right}


@pytest.mark.parametrize(("function", "argument"), POSITIONAL)
def test_a_positional_argument_of_another_kind_is_refused_by_name(guarded, products, function, argument):
    if function in ("backtest", "calibrate", "forecast"):
        pytest.importorskip("statsforecast")
    right = right_arguments(function, products) | QUICK.get(function, {})
    others = [value for value in products.values() if value is not right.get(argument)]
    others += [0.95, [products["instance"].item("cog")], {7: 8}, np.ones((2, 2)), object(), lsp.Plan, "a\0"]
    if argument != "ax":
        others.append(None)
    if argument not in ("history", "forecast"):
        others.append(products["result"].to_dataframe())
    if argument == "targets":  # a Pyomo model iterates as [None], which is the instance's own target
        others = [value for value in others if value is not products["model"]]
    for value in others:
        with pytest.raises(lsp.InputError) as refused:
            getattr(lsp, function)(**right | {argument: value})
        assert argument.removesuffix("s") in str(refused.value), value


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda given: lsp.evaluate(given["instance"], given["result"]),
            "plan: expected a Plan, not a Result; give its .plan",
        ),
        (
            lambda given: lsp.simulate(given["instance"], None),
            "plan: expected a Plan, not None; give a result's plan, if it has one, or Plan(lots)",
        ),
        (
            lambda given: lsp.build_model(list(given["instance"].items)),
            "instance: expected an Instance, not a list; use Instance.build, read_instance or from_dict",
        ),
        (
            lambda given: lsp.build_model(given["instance"], start=given["result"]),
            "start: expected a Plan, not a Result; give its .plan",
        ),
        (
            lambda given: lsp.frontier(given["instance"], "90%,95%"),
            "targets: expected a list, not '90%,95%'; give one such as [0.9, '95%']",
        ),
        (
            lambda given: lsp.write_result(given["points"], "out.json"),
            "result: expected a Result, not a Frontier; give what solve returns, or one point of a frontier",
        ),
        (
            lambda given: lsp.plan_from_model(lsp.beta_model()),
            "model: expected a concrete lot-sizing model, not an AbstractModel; use build_model, or "
            "create_instance with pyomo_data",
        ),
    ],
)
def test_a_wrong_argument_is_told_what_to_give(products, call, message):
    with pytest.raises(lsp.InputError) as refused:
        call(products)
    assert str(refused.value) == message


def test_orders_may_be_any_rows_with_their_attributes(products, tmp_path):
    lsp.write_orders(products["orders"], tmp_path / "list.csv")
    lsp.write_orders(products["orders"].to_dataframe().itertuples(), tmp_path / "frame.csv")
    assert (tmp_path / "frame.csv").read_text() == (tmp_path / "list.csv").read_text()
