import json

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.plan_files.reader import read_saved_lots

from ..samples import item, plant

ONE_MACHINE = plant(item("a", [1, 1]), item("b", [1, 1]))
ROUTED = plant(
    item("a", [1, 1], routes=[{"name": "x"}, {"name": "y"}]),
    item("b", [1, 1], routes=[{"name": "z"}]),
    resources=[{"name": "press", "capacity": 9}],
)
A = {"name": "a", "production": [1, 2]}
B = {"name": "b", "production": [3, 0]}
A_BY_ROUTE = {
    "name": "a",
    "routes": [{"name": "y", "production": [0, 2]}, {"name": "x", "production": [1, 0]}],
}


@pytest.fixture
def read(tmp_path):
    def read(content, data=ONE_MACHINE):
        path = tmp_path / ("plan.csv" if isinstance(content, str) else "plan.json")
        path.write_text(content if isinstance(content, str) else json.dumps(content))
        return lsp.read_plan(path, lsp.Instance.from_dict(data))

    return read


@pytest.mark.parametrize(
    "content",
    [
        {"items": [B, A]},
        {"items": [{"production": [1, 2]}, {"production": [3, 0]}]},
        {"items": [A | A_BY_ROUTE, B]},
        "item,2,1\nb,,3\na,2,1\nTotal,2,4\n",
        "item,period,production\na,1,1\nb,1,3\na,2,2\n",
    ],
    ids=["by name", "in order", "totals of routes", "wide", "long"],
)
def test_every_form_gives_the_same_plan(read, content):
    assert read(content) == lsp.Plan([[1, 2], [3, 0]], [[1, 1], [1, 0]])


@pytest.mark.parametrize(
    "content", [{"items": [A_BY_ROUTE, B]}, "item,route,1,2\na,y,0,2\nb,,3,0\na,x,1,0\n"]
)
def test_routes_match_by_name_and_an_only_route_needs_none(read, content):
    assert read(content, ROUTED).route_production.tolist() == [[[1, 0], [0, 2]], [[3, 0], [0, 0]]]


def test_a_saved_setup_needs_no_lot(read):
    assert read({"items": [A, B | {"setup": [1, 1]}]}).setup[1].tolist() == [1, 1]


def test_an_order_list_may_leave_an_item_out(read):
    assert read("item,start,quantity\nb,2,5\n").production.tolist() == [[0, 0], [0, 5]]


def test_a_repeated_label_means_its_periods_in_turn(read):
    data = plant(item("a", [1, 1, 1]), periods=["day", "night", "day"])
    assert read("item,period,production\na,day,4\na,day,6\n", data).production.tolist() == [[4, 0, 6]]


@pytest.mark.parametrize(
    ("content", "data", "message"),
    [
        ([], ONE_MACHINE, "a plan needs 'items'"),
        (
            {"items": [], "status": "infeasible"},
            ONE_MACHINE,
            "no plan in this file .its status is 'infeasible'",
        ),
        ({"items": [A]}, ONE_MACHINE, "item 'b' is missing"),
        ({"items": [A, B, A]}, ONE_MACHINE, "item 'a' is repeated"),
        ({"items": [A, B | {"name": "c"}]}, ONE_MACHINE, "item 'c' is not in the instance"),
        ({"items": [A, B | {"production": [1]}]}, ONE_MACHINE, "item 'b': production must be a list of 2"),
        ({"items": [A, B | {"production": [1, -1]}]}, ONE_MACHINE, "period 2: must be a finite number"),
        ({"items": [A, B | {"setup": [2, 0]}]}, ONE_MACHINE, "setup, period 1: must be 0 or 1, not 2"),
        ({"items": [A, B]}, ROUTED, "item 'a': it needs 'routes'"),
        ("item,1,2\na,1,2\nb,3,0\n", ROUTED, "row 2: item 'a' has the routes 'x', 'y'"),
        ("item,period,colour\na,1,red\nb,1,red\n", ONE_MACHINE, "there are no lots"),
        ("item,period,production\na,1,1\nb,7,3\n", ONE_MACHINE, "'7' is not a period"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(read, content, data, message):
    with pytest.raises(lsp.InputError, match=message):
        read(content, data)


def test_saved_lots_need_no_instance(tmp_path):
    content = {"status": "optimal", "items": [A_BY_ROUTE, B]}
    (tmp_path / "r.json").write_text(json.dumps(content))
    for source in (content, tmp_path / "r.json"):
        saved = read_saved_lots(source)
        assert saved.periods == ["1", "2"]
        lots = {key: series.tolist() for key, series in saved.lots.items()}
        assert lots == {("a", "x"): [1, 0], ("a", "y"): [0, 2], ("b", None): [3, 0]}


@pytest.mark.parametrize(
    ("items", "message"),
    [
        (None, "this is not a result"),
        ([], "no plan in it"),
        ([{"name": "a"}], "each of its items needs"),
        ([A | {"production": []}], "each of its items needs"),
        ([A, B | {"production": [1]}], "item 'b': production must be 2 numbers"),
        ([A | {"production": [1, -1]}], "0 or more"),
    ],
)
def test_faults_in_saved_lots_are_named(items, message):
    with pytest.raises(lsp.InputError, match=message):
        read_saved_lots({"status": "optimal", "items": items})


@pytest.mark.parametrize(
    "content", [b"item,1,2", b"\xff\xfe\x00", b"9" * 5000], ids=["table", "bytes", "digits"]
)
def test_a_file_that_is_no_json_is_no_result(tmp_path, content):
    (tmp_path / "r.json").write_bytes(content)
    with pytest.raises(lsp.InputError, match="this is not a result file"):
        read_saved_lots(tmp_path / "r.json")


def test_a_missing_file_is_named_as_such(tmp_path):
    with pytest.raises(lsp.InputError, match="cannot be read"):
        read_saved_lots(tmp_path / "r.json")
