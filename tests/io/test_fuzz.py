"""Whatever a file holds, a reader gives a value or the package's own input error."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyomo_lsp as lsp
from pyomo_lsp.replanning.adjustments import adjusted

from ..reporting.plans import paints, paints_reviewed
from ..samples import DATA, presses, shop, stored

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
TABLES = [path.read_bytes() for path in sorted((DATA / "tables").glob("forecast*.csv"))]
PLAN_TABLES = [b"item,1,2,3,4\nbolt,1,2,3,4\nnut,5,6,7,8\n", b"item,period,production\nbolt,1,5\nnut,2,6\n"]

values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from([10**400, "95%", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["name", "items", "x"]), inner)
    ),
    max_leaves=5,
)
WORDS = [
    *(
        "item",
        "period",
        "mean",
        "std",
        "cv",
        "year",
        "Total",
        "W1",
        "W2",
        "1",
        "2",
        "0",
        "-3",
        "1.200",
        "1,5",
        "",
        "",
        "a",
    ),
    *(
        "01/02/2027",
        "2027-01-04",
        "Jan-27",
        "Feb",
        "31/12/99",
        "1e999",
        "NA",
        "²",
        "=A1",
        '"',
        "setup_cost",
        "machine",
        "quantity",
        "due",
        "lead time (days)",
        "p90",
        "P1",
        "lo-95",
        "hi-95",
    ),
]
grids = st.integers(1, 5).flatmap(
    lambda n: st.lists(st.lists(st.sampled_from(WORDS), min_size=n, max_size=n), max_size=5)
)
made_up = st.builds(lambda rows, mark: "\n".join(map(mark.join, rows)).encode(), grids, st.sampled_from(",;"))


@st.composite
def with_one_value_changed(draw, original):
    data = owner = json.loads(json.dumps(original))
    while True:
        key = draw(st.sampled_from(list(owner) if isinstance(owner, dict) else range(len(owner))))
        if not isinstance(owner[key], dict | list) or draw(st.integers(0, 3)) == 0:
            owner[key] = draw(values)
            return json.dumps(data).encode()
        owner = owner[key]


@st.composite
def damaged(draw, originals):
    content = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        patch = draw(st.binary(max_size=3) | st.sampled_from([*WORDS, ",", "\n"]).map(str.encode))
        content = content[:at] + patch + content[at + draw(st.sampled_from([0, 1, 4, 12, 999])) :]
    return content


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")

    def save(name, content):
        (folder / name).write_bytes(content)
        return folder / name

    return save


@given(
    with_one_value_changed(shop(periods=[1, 2, 3, 4], format_version=1))
    | damaged([json.dumps(shop()).encode()])
    | st.binary()
)
def test_instances(saved, content):
    with suppress(lsp.InputError):
        instance = lsp.read_instance(saved("i.json", content))
        assert lsp.Instance.from_dict(instance.to_dict()) == instance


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


@given(damaged(TABLES) | made_up | st.binary(), st.sampled_from([None, 0.1]), st.booleans())
def test_forecasts(saved, content, cv, is_lenient):
    lenient = dict.fromkeys(("clip_negative", "missing_as_zero", "sum_repeats"), is_lenient)
    with suppress(lsp.InputError):
        instance = lsp.import_tables(
            saved("f.csv", content), target=0.9, cv=cv, holding_cost=1, setup_cost=1, log=len, **lenient
        )
        assert (instance.demand_mean >= 0).all()


@given(st.sampled_from(["items", "std", "capacity"]), st.data())
def test_second_tables(saved, role, data):
    originals = {"items": "items.csv", "std": "std-wide.csv"}
    original = (
        (DATA / "tables" / originals[role]).read_bytes()
        if role in originals
        else b"week,hours\n2027-W01,5\n2027-W02,5\n"
    )
    tables = {
        "items": DATA / "tables/items.csv",
        role: saved("t.csv", data.draw(damaged([original]) | made_up)),
    }
    with suppress(lsp.InputError):
        assert (
            len(lsp.import_tables(DATA / "tables/forecast-long.csv", target=0.9, horizon=2, **tables).periods)
            == 2
        )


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


NEW_KEYS = [presses(), *(case["instance"] for name in ("rules", "demand") for case in stored(name)[::6])]
PLANT_TABLES = {
    "stock": b"item,site,quantity\na,x,4\nb,x,6\n",
    "orders": b"item,due,quantity\na,2027-01-05,4\nb,2027-01-12,6\n",
    "firm": b"item,start,quantity,route\na,2027-01-04,4,P1\n",
    "routes": b"item,machine,setup time (min),rate (pcs/h)\na,P1,30,20\nb,P2,20,50\n",
    "capacity": b"machine,date,hours,overtime\nP1,2027-01-04,9,1\nP1,2027-01-11,9,1\n"
    b"P2,2027-01-04,9,0\nP2,2027-01-11,9,0\n",
    "items": b"item,lead time (days),MOQ,pack,distribution,past due\na,7,10,5,gamma,0\nb,0,0,0,count,2\n",
    "forecast": b"item,date,qty\na,2027-01-04,5\nb,2027-01-06,6\na,2027-01-12,7\n",
}


@given(st.sampled_from(NEW_KEYS).flatmap(with_one_value_changed))
def test_instances_with_shop_rules(saved, content):
    with suppress(lsp.InputError):
        instance = lsp.read_instance(saved("i.json", content))
        assert lsp.Instance.from_dict(instance.to_dict()) == instance


@settings(max_examples=400)
@given(st.sampled_from(list(PLANT_TABLES)), st.data())
def test_a_plants_tables(saved, role, data):
    contents = {
        **PLANT_TABLES,
        role: data.draw(damaged([PLANT_TABLES[role]]) | made_up | st.just(PLANT_TABLES[role])),
    }
    tables = {key: saved(f"{key}.csv", content) for key, content in contents.items()}
    try:
        instance = lsp.import_tables(
            **tables, bucket="week", cv=0.2, target=0.9, holding_cost=1, setup_cost=1, log=len
        )
    except lsp.InputError:
        assert contents != PLANT_TABLES
    else:
        assert (instance.receipts >= 0).all()


@given(
    damaged([b"item,W1,W2,W3,W4\na,5,0,,7\nb,0,-1,2,3\n", PLANT_TABLES["forecast"]]) | made_up,
    st.sampled_from([None, "week"]),
)
def test_histories(saved, content, bucket):
    with suppress(lsp.InputError):
        assert (lsp.forecast(saved("h.csv", content), horizon=2, bucket=bucket, log=len)["mean"] >= 0).all()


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
    with suppress(lsp.InputError):
        instance = lsp.read_instance(saved("i.json", content))
        assert lsp.Instance.from_dict(instance.to_dict()) == instance
