"""Instances and results as text, as HTML and as data frames. The figures are worked by hand."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem.result import Diagnosis, Remedy
from pyomo_lsp.problem.summary import Summary, Table

from ..samples import item, plant, shop


@pytest.fixture
def works():
    assemble = lsp.Route("assemble", uses={"line": lsp.Use(setup_time=10, unit_time=2), "crew": lsp.Use()})
    cart = lsp.Item(
        "cart",
        demand_mean=[10, 20],
        demand_std=0,
        holding_cost=[1, 3],
        setup_cost=100,
        group="A",
        components={"wheel": 4},
        space={"shed": 2},
        routes=[assemble, lsp.Route("buy", setup_cost=40, unit_cost=9, components={})],
    )
    wheel = lsp.Item("wheel", holding_cost=0.1, setup_cost=30, max_lot=500, routes=[lsp.Route("buy")])
    return lsp.Instance.build(
        [cart, wheel],
        name="works",
        periods=["May", "June"],
        service=lsp.Service(target=0.9, groups={"A": 0.95}),
        resources=[
            lsp.Resource("line", capacity=[60, 50], overtime=20, overtime_cost=2),
            lsp.Resource("crew"),
        ],
        stores=[lsp.Store("shed", capacity=45)],
    )


@pytest.fixture
def result(works):
    """All 30 carts in May: 20 are held, and the line takes 10 + 2 × 30, which is 10 of overtime."""
    plan = lsp.Plan.by_route([[[30, 0], [0, 0]], [[120, 0], [0, 0]]])
    figures = lsp.evaluate(works, plan)
    return lsp.Result(works, "milp", "highs", "feasible", plan=plan, evaluation=figures, lower_bound=153)


def rows(frame):
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def cells(value):
    page = ElementTree.fromstring(value._repr_html_().replace("<br>", "<br/>"))
    return [[cell.text for cell in row] for row in page.iter("tr")]


def test_an_instance_prints_as_a_summary(works):
    assert str(works) == repr(works)
    assert str(works).splitlines() == [
        "Instance 'works': 2 items, 2 periods (May to June)",
        "It promises a fill rate (β) of 90.00% over all items.",
        "Groups with a target of their own: 'A'.",
        "The bill of materials has 1 line on 2 levels.",
        "Space is limited in 'shed'.",
        "",
        "Item   Total demand  Opening stock  Holding cost  Setup cost  Lead time",
        "cart             30              0        1 to 3   40 to 100          0",
        "wheel             0              0          0.10          30          0",
        "",
        "Resource   Capacity  Overtime",
        "line       50 to 60        20",
        "crew      unlimited         0",
    ]


def test_a_result_prints_as_a_summary(result):
    assert str(replace(result, warnings=["Mind the gap."], stop_reason="time_limit")).splitlines() == [
        "Result for 'works': feasible, stopped at the time limit",
        "The plan costs 170: setup 130, holding 20, overtime 20.",
        "It reaches a fill rate (β) of 100.00%, against a target of 90.00%.",
        "It is at most 10% from optimal: no plan costs less than 153.",
        "",
        "Item   Lots  Quantity  Cost  Service",
        "cart      1        30   120  100.00%",
        "wheel     1       120    30",
        "",
        "Group  Target  Service",
        "A      95.00%  100.00%",
        "",
        "- Mind the gap.",
    ]
    assert cells(result)[1] == ["cart", "1", "30", "120", "100.00%"]


def test_a_cost_that_is_only_rounding_is_not_named(result):
    dusty = replace(result, evaluation=replace(result.evaluation, storage_cost=3e-12))
    assert "storage" not in str(dusty)


def test_a_result_without_a_plan_says_why(works):
    timed_out = lsp.Result(works, "milp", "highs", "no_solution")
    assert "One may still exist" in str(timed_out)
    infeasible = replace(timed_out, status="infeasible")
    assert "No plan keeps every constraint" in infeasible._repr_html_()
    diagnosis = Diagnosis("It is full. Add 5.", remedies=[Remedy("Add 5.", []), Remedy("Promise less.", [])])
    assert str(replace(infeasible, diagnosis=diagnosis)).endswith("It is full. Add 5.\n\n- Promise less.")


@pytest.mark.parametrize(
    ("remedies", "lines"),
    [
        (["Add 5."], ["It is full. This gives a plan:", "Add 5.", "Or wait."]),
        (["Add 5.", "Buy (1) more."], ["It is full. Either:", "(1) Add 5.", "(2) Buy (1) more.", "Or wait."]),
    ],
)
def test_each_remedy_has_a_line(works, remedies, lines):
    diagnosis = Diagnosis(" ".join(lines), remedies=[Remedy(remedy, []) for remedy in remedies])
    result = lsp.Result(works, "milp", "highs", "infeasible", diagnosis=diagnosis)
    assert str(result).splitlines()[1:] == lines


def test_a_target_for_each_item_is_set_against_the_lowest():
    instance = lsp.Instance.from_dict(plant(item("a", [90]), item("b", [10]), target=0.9, scope="separate"))
    plan = lsp.Plan([[90], [6]])
    result = lsp.Result(
        instance, "milp", None, "feasible", plan=plan, evaluation=lsp.evaluate(instance, plan)
    )
    assert "96.00%, against a target of 90.00% for each item; the lowest reaches 60.00%." in str(result)


def test_a_mere_component_has_no_service_level(result):
    assert rows(result.to_dataframe("items")[["item", "service_level"]]) == [["cart", 1], ["wheel", None]]


def test_a_users_text_is_shown_as_text():
    text = "<b>R&D</b>"
    instance = lsp.Instance.from_dict(plant(item(text, [5]), name=text, periods=[text]))
    assert cells(instance)[1][0] == text
    page = Summary(text, [text], [Table([text], [[text]])], [text]).html()
    assert page.count("&lt;b&gt;R&amp;D&lt;/b&gt;") == 5
    assert "<b>" not in page + instance._repr_html_()
    assert "color" not in page
    assert page.count("padding") == 2


def test_long_names_and_line_breaks_do_not_break_a_table():
    assert Table(["Item"], [["a\nb" + "c" * 100]]).text().splitlines()[1] == "a b" + "c" * 36 + "…"


def test_a_large_plant_has_a_short_summary():
    instance = lsp.Instance.from_dict(plant(*(item(f"item {k}", [k, k]) for k in range(10_000))))
    plan = lsp.Plan(np.tile([[2.0, 0]], (10_000, 1)) * np.arange(10_000)[:, None])
    figures = lsp.evaluate(instance, plan)
    result = lsp.Result(
        instance, "milp", None, "feasible", plan=plan, evaluation=figures, warnings=["w"] * 99
    )
    for value in (instance, result):
        assert "… and 9,990 more" in str(value)
        assert len(str(value).splitlines()) < 30
        assert len(value._repr_html_()) < 6000
    assert cells(result)[1][0] == "item 9999"


def test_the_tables_of_an_instance(works):
    items = works.to_dataframe()[["item", "group", "total_demand", "holding_cost", "max_lot", "yield"]]
    assert rows(items) == [["cart", "A", 30, 2, None, 1], ["wheel", "", 0, 0.1, 500, 1]]
    assert rows(works.to_dataframe("demand"))[:2] == [
        ["cart", "May", 10, 0, 0, 0],
        ["cart", "June", 20, 0, 0, 0],
    ]
    assert rows(works.to_dataframe("resources"))[1:3] == [
        ["line", "June", 50, 20, 2],
        ["crew", "May", np.inf, 0, 0],
    ]
    assert rows(works.to_dataframe("routes")) == [
        ["cart", "assemble", "line", 10, 2, 100, 0, 0, None],
        ["cart", "assemble", "crew", 0, 1, 100, 0, 0, None],
        ["cart", "buy", "", 0, 0, 40, 9, 0, None],
        ["wheel", "buy", "", 0, 0, 30, 0, 0, 500],
    ]
    assert rows(works.to_dataframe("bill")) == [["cart", "assemble", "wheel", 4]]
    assert rows(works.to_dataframe("stores")) == [["shed", "May", 45, None], ["shed", "June", 45, None]]


def test_the_tables_of_one_machine():
    instance = lsp.Instance.from_dict(shop())
    assert instance.to_dataframe()["setup_time"].tolist() == [20, 15]
    assert instance.to_dataframe("demand")["cumulative_std"].tolist()[4::3] == [20, 40]
    assert rows(instance.to_dataframe("routes"))[0] == ["bolt", "", "machine", 20, 1, 500, 0, 0, None]
    assert list(instance.to_dataframe("bill")) == ["parent", "route", "component", "quantity"]
    assert instance.to_dataframe("bill").empty and instance.to_dataframe("stores").empty


RESULT_TABLES = {
    "plan": ["cart", "May", 30, 1, 10, 20, 0],
    "items": ["cart", 30, 1, 120, 1],
    "loads": ["line", "May", 70, 10, 10, 60],
    "groups": ["A", 0.95, 1],
    "stores": ["shed", "May", 40, 45],
    "costs": ["setup", 130],
}


@pytest.mark.parametrize(("table", "first_row"), RESULT_TABLES.items())
def test_the_tables_of_a_result_keep_their_columns_without_a_plan(result, table, first_row):
    frame = result.to_dataframe(table)
    assert rows(frame)[0] == first_row
    without = replace(result, plan=None, evaluation=None).to_dataframe(table)
    assert without.empty and list(without) == list(frame)


def test_a_frame_may_be_changed(result):
    frame = result.to_dataframe("items")
    frame.loc[0, "cost"] = 0
    assert result.evaluation.item_cost[0] == 120


def test_an_unknown_table_names_the_nearest(result):
    with pytest.raises(lsp.InputError, match="there is no table 'load'; did you mean 'loads'"):
        result.to_dataframe("load")
