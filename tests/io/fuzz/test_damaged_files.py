"""Whatever an instance or a saved plan holds, its reader gives a value or the package's own input error."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyomo_lsp as lsp
from pyomo_lsp.replanning.adjustments import adjusted

from ...reporting.plans import paints, paints_reviewed
from ...samples import presses, shop, stored
from .strategies import damaged, made_up, with_one_value_changed

pytestmark = pytest.mark.no_cover

INSTANCE = lsp.Instance.from_dict(shop())
PLAN = {
    "items": [
        {"name": name, "production": [1, 0, 2, 0], "setup": [1, 0, 1, 0]} for name in INSTANCE.item_names
    ]
}
RESULT = {
    **PLAN,
    "method": "m",
    "solver": "s",
    "status": "feasible",
    "service": shop()["service"],
    "diagnosis": {"message": ""},
}
PLAN_TABLES = [b"item,1,2,3,4\nbolt,1,2,3,4\nnut,5,6,7,8\n", b"item,period,production\nbolt,1,5\nnut,2,6\n"]

NEW_KEYS = [presses(), *(case["instance"] for name in ("rules", "demand") for case in stored(name)[::6])]


def check_instance(path):
    with suppress(lsp.InputError):
        instance = lsp.read_instance(path)
        assert lsp.Instance.from_dict(instance.to_dict()) == instance


@given(
    with_one_value_changed(shop(periods=[1, 2, 3, 4], format_version=1))
    | damaged([json.dumps(shop()).encode()])
    | st.binary()
)
def test_instances(saved, content):
    check_instance(saved("i.json", content))


@given(with_one_value_changed(RESULT) | damaged([json.dumps(RESULT).encode()]))
def test_results(saved, content):
    with suppress(lsp.InputError):
        assert lsp.evaluate(INSTANCE, lsp.read_plan(saved("r.json", content), INSTANCE)).cost >= 0
    with suppress(lsp.InputError):
        assert lsp.read_result(saved("r.json", content), INSTANCE).instance.item_names == INSTANCE.item_names


@given(damaged(PLAN_TABLES) | made_up)
def test_plan_tables(saved, content):
    with suppress(lsp.InputError):
        assert lsp.read_plan(saved("p.csv", content), INSTANCE).production.shape == (2, 4)


@pytest.fixture(scope="module")
def workbook(saved):
    lsp.write_result(lsp.solve(INSTANCE), path := saved("good.xlsx", b""))
    return path.read_bytes()


@given(st.data())
def test_workbooks(saved, workbook, data):
    with suppress(lsp.InputError):
        assert lsp.read_plan(saved("p.xlsx", data.draw(damaged([workbook]))), INSTANCE).production.shape == (
            2,
            4,
        )


@given(st.sampled_from(NEW_KEYS).flatmap(with_one_value_changed))
def test_instances_with_shop_rules(saved, content):
    check_instance(saved("i.json", content))


@given(with_one_value_changed({**RESULT, "periods": ["1", "2", "3", "4"]}), st.sampled_from([None, 1]))
def test_previous_plans(saved, content, freeze):
    with suppress(lsp.InputError):
        instance, _ = adjusted(INSTANCE, previous=saved("r.json", content), freeze=freeze)
        assert instance.item_names == INSTANCE.item_names


PAINTS = lsp.Instance.from_dict(paints())
PAINTS_RESULT = {
    **{key: paints_reviewed().to_dict()[key] for key in ("method", "solver", "status", "service", "periods")},
    "items": [
        {"name": "white", "production": [10, 10, 0], "setup": [0, 0, 0], "carried": [1, 1, 0]},
        {"name": "red", "production": [0, 0, 25], "setup": [0, 1, 0], "carried": [0, 0, 1]},
    ],
    "marginal_costs": {"capacity": [0], "service_point": 1, "by_group": {"A": 1}, "by_store": {"s": [0]}},
    "changes": [{"item": "red", "period": "3", "before": 20, "after": 25}],
}


@settings(max_examples=60)
@given(with_one_value_changed(PAINTS_RESULT))
def test_results_with_runs_groups_and_stores(saved, content):
    path = saved("r.json", content)
    with suppress(lsp.InputError):
        assert lsp.read_result(path, PAINTS).to_dict()["format_version"] == 3
    with suppress(lsp.InputError):
        assert adjusted(PAINTS, previous=path, freeze=1)[0].initial_setup == "white"


@settings(max_examples=60)
@given(with_one_value_changed(paints()))
def test_instances_with_runs_groups_and_stores(saved, content):
    check_instance(saved("i.json", content))
