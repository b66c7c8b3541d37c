"""A bill among the other tables."""

import numpy as np
import pytest

from pyomo_lsp.backtesting.setting import read_setting
from pyomo_lsp.tables.options import ImportOptions
from pyomo_lsp.tables.reading import Reading

from ...building import refusal

BOM = "Parent,Component,Qty\na,w,2\nb,w,3\nw,s,32\n"
ROUTES = "Item,Machine,Unit time\na,Line,1\nb,Line,1\nw,Bench,2\n"


def by_name(instance):
    return {item["name"]: item for item in instance.to_dict()["items"]}


def test_the_other_tables_may_name_components(imported, said):
    items = by_name(
        imported(
            bom=BOM,
            cv=None,
            items="Item,Holding cost,CV\na,3,0.1\nb,3,0.2\nW,2,\ns,0.5,\n",
            stock="Item,Quantity\ns,100\nw,4\n",
            orders="Item,Due,Quantity\ns,2027-03-09,500\n",
            firm="Item,Start,Quantity\nw,2027-03-01,2\n",
            routes=ROUTES,
        )
    )
    assert list(items) == ["a", "b", "w", "s"] and items["b"]["demand_std"] == 1
    assert "demand_mean" not in items["w"] and items["w"]["routes"][0]["firm_lots"] == [2, None, None]
    assert (items["s"]["holding_cost"], items["s"]["initial_inventory"]) == (0.5, 100)
    assert items["s"]["receipts"] == [0, 500, 0] and items["s"]["routes"] == [{"name": "bought in"}]
    assert not [line for line in said if line.startswith("Warning")]
    assert "Bill of materials: 3 lines on 3 levels, with 3 parents and 2 components" in said


def test_a_component_without_costs_is_named(refused):
    items = "Item,Holding cost\na,1\nb,1\nw,1\n"
    assert "item 's' is not in this table" in refused(BOM, items=items, holding_cost=None)


def test_bills_that_no_product_needs_are_left_out_with_their_faults(taken, told):
    assert taken(BOM + "z,y,0\ny,s,1\n") == {"a": {"w": 2}, "b": {"w": 3}, "w": {"s": 32}}
    assert told("go into nothing are ignored: 'z'.", warned=True)


def test_a_forecast_of_one_series_is_that_of_the_one_product(taken, refused):
    forecast = "week,forecast\n1,5\n2,6\n"
    assert taken("Parent,Component,Qty\nx,w,2\n", forecast=forecast) == {"x": {"w": 2}}
    assert "could be that of 'a', 'b'" in refused(BOM, forecast=forecast)


def test_a_components_cover_counts_what_its_parents_need(imported):
    instance = imported(bom=BOM, items="Item,Safety stock (weeks)\nw,1\ns,0.5\n")
    assert instance.safety_stock[2:, 0].tolist() == [2 * 20 + 3 * 5, 32 * 55 / 2]


def test_a_route_takes_the_common_lines_and_its_own(imported):
    bom = "Parent,Route,Component,Qty\na,,w,2\na,line,glue,1\na,Line,w,1\n"
    routes = "Item,Machine,Unit time\na,Line,1\na,Bench,2\na,bought in,\na,subcontractor,\nb,Line,1\n"
    item = by_name(imported(bom=bom, routes=routes))["a"]
    assert item["components"] == {"w": 2}
    assert [route.get("components") for route in item["routes"]] == [{"w": 3, "glue": 1}, None, {}, None]


@pytest.mark.parametrize(
    ("bom", "routes", "phrase"),
    [
        (BOM, "Item,Machine\na,Line\nb,Line\n", "item 'w' has no route"),
        (
            "Parent,Route,Component,Qty\na,Lnie,w,2\n",
            ROUTES,
            "'a' has no route 'Lnie'; its routes are 'Line'",
        ),
        ("Parent,Route,Component,Qty\na,1,w,2\na,2,w,3\n", None, "give the routes with --routes"),
    ],
)
def test_routes_must_fit_the_bill(refused, bom, routes, phrase):
    assert phrase in refused(bom, routes=routes)


def test_a_part_without_a_machine_or_a_time_is_bought_in(imported):
    items = "Item,Machine,Unit time\na,Line,1\nb,Line,1\nw,Bench,2\ns,,\n"
    assert imported(bom=BOM, items=items, capacity=99).unit_time[:, 0].tolist() == [1, 1, 2, 0]
    routed = imported(bom=BOM, items=items, capacity="Machine,Capacity\nLine,9\nBench,9\n")
    assert by_name(routed)["s"]["routes"] == [{"name": "bought in"}]


def test_parts_that_load_the_machine_by_default_are_a_warning(imported, told):
    imported(bom=BOM, capacity=99)
    assert told("load the machine like any item: 's'", warned=True)


def test_a_history_gets_the_components_too(saved_tables):
    history = "item,1,2,3,4,5\na,1,2,3,4,5\nb,1,1,1,1,1\n"
    tables = saved_tables(history=history, bom=BOM, items="Item,Lead time\na,0\nb,0\nw,0\ns,1\n")
    reading = Reading(ImportOptions.from_keywords(**tables, target=0.9, holding_cost=1, setup_cost=9))
    instance = read_setting(reading, periods=2, horizon=3, season=None).instance
    assert instance.item_names == ("a", "b", "w", "s") and instance.lead_time.tolist() == [0, 0, 0, 1]
    assert not reading.tables["items"].warnings


def test_a_random_bill_reads_the_same_flat_and_exploded(taken):
    random = np.random.default_rng(3)
    names = ["a", "b", *(f"p{n}" for n in range(10))]
    bill = {
        parent: {str(part): int(random.integers(1, 5)) for part in random.choice(names[max(k + 1, 2) :], 3)}
        for k, parent in enumerate(names[:-1])
    }
    rows = []
    waiting = [(0, "b", 1, 1), (0, "a", 1, 1)]
    while waiting:
        rows.append(row := waiting.pop())
        level, name, _, total = row
        waiting += [(level + 1, part, n, total * n) for part, n in bill.get(name, {}).items()]
    needed = {name: bill[name] for _, name, _, _ in rows if name in bill}
    flat = "".join(f"{parent},{part},{n}\n" for parent in bill for part, n in bill[parent].items())
    exploded = "Level,Item,Qty,Total qty\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert len(rows) > 2 * flat.count("\n")
    assert taken("Parent,Component,Qty\n" + flat) == taken(exploded) == needed
    assert taken(exploded, ignore_columns=["Qty"]) == needed


def test_bills_past_the_limits_are_refused(refused, monkeypatch):
    chain = "".join(f"{level},p{level},1\n" for level in range(1, 2000))
    assert "past the limit of 100 levels" in refused("Level,Item,Qty\n0,a,1\n" + chain)
    monkeypatch.setattr("pyomo_lsp.problem.size_caps.MAX_BILL_LINES", 2)
    assert "bom.csv: 3 lines of the bill are more than the limit of 2" in refused(BOM)


@pytest.mark.parametrize(
    ("items", "yields"),
    [
        ("Item,Yield %\na,96\nb,\n", [0.96, 0.98]),
        ("Item,Scrap %\na,0.5\nb,0\n", [0.995, 1]),
        ("Item,Ausbeute,Ausschuss\na,0.9,10%\nb,,0.05\n", [0.9, 0.95]),
    ],
)
def test_a_yield_comes_from_its_column_from_scrap_or_from_the_flag(imported, items, yields):
    assert imported(items=items, yield_="98%").yields.tolist() == yields


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({"yield_": 98}, "--yield: 98 is above 1"),
        ({"yield_": 0}, "--yield: 0 must be above 0"),
        ({"items": "Item,Yield\na,0\nb,1\n"}, "the yield of 'a' must be above 0"),
        ({"items": "Item,Yield\na,104%\nb,1\n"}, "row 2, column 'Yield': the yield of 'a' must be"),
        ({"items": "Item,Scrap\na,100%\nb,0\n"}, "item 'a': its scrap must be below 100%"),
        ({"items": "Item,Yield,Scrap\na,90%,5%\n"}, "do not add up to 100%"),
    ],
)
def test_a_yield_outside_its_range_is_refused(imported, keywords, phrase):
    assert phrase in refusal(imported, **keywords)
