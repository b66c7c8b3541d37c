"""What records, exceptions, files and the report say about components."""

import re
from html import unescape
from itertools import combinations

import numpy as np
import openpyxl
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.cli.display import describe_result
from pyomo_lsp.reporting.exceptions import item_and_resource_exceptions
from pyomo_lsp.reporting.records import record_of, records
from pyomo_lsp.reporting.report.bill_picture import bill_picture
from pyomo_lsp.reporting.report.bill_text import components_by_item

from ..samples import item, plant
from .plans import BIKE_LOTS, bikes, evaluated, reviewed

# The wheels are there in period 1, but those that period 3's bikes take are not for sale.
SCARCE = [[0, 10, 15], [65, 0, 0], [0, 0, 0]]


def with_rims_in_stock():
    data = bikes()
    data["items"][2]["initial_inventory"] = 65
    return data


def record(data, lots, number):
    plan = evaluated(data, lots)
    return {name: row.tolist() for name, row in record_of(number, plan.shop, records(plan)).items()}


def test_a_components_record_has_its_parents_and_no_demand():
    rim = record(bikes(), BIKE_LOTS, 2)
    assert list(rim) == ["taken by parents", "receipts", "planned lots", "due after yield", "projected stock"]
    assert list(rim.values()) == [[0, 75, 0], [0, 0, 0], [80, 0, 0], [0, 80, 0], [0, 5, 5]]
    assert "taken by parents" not in record(bikes(), BIKE_LOTS, 0)


def test_a_spare_part_can_have_stock_and_backlog():
    assert record(with_rims_in_stock(), SCARCE, 1) == {
        "forecast": [0, 4, 4],
        "taken by parents": [0, 20, 30],
        "receipts": [0, 0, 0],
        "planned lots": [65, 0, 0],
        "due after yield": [52, 0, 0],
        "projected stock": [52, 28, -6],
        "kept for parents": [50, 30, 0],
        "expected backlog": [0, 2, 6],
    }
    (notice,) = item_and_resource_exceptions(evaluated(with_rims_in_stock(), SCARCE))
    assert (notice.subject, notice.period, notice.quantity) == ("wheel", "2", 6)
    assert "kept for its parents" in notice.detail


def test_rounding_in_a_flow_leaves_no_stock():
    data = plant(item("top", [1, 2], components={"part": 0.1}), item("part", [0, 0]))
    assert record(data, [[1, 2], [0.3, 0]], 1)["projected stock"][1] == 0


def test_a_missing_component_is_a_broken_rule_and_not_a_shortage():
    lots = [[0, 25, 0], [0, 75, 0], [70, 0, 0]]
    assert item_and_resource_exceptions(evaluated(bikes(), lots)) == []
    assert "'rim' is 5 short of what its parents' lots take" in describe_result(reviewed(bikes(), lots))
    assert record(bikes(), lots, 2)["projected stock"] == [0, -5, -5]


def test_a_component_without_demand_has_no_service_level(tmp_path):
    result = reviewed(bikes(), BIKE_LOTS)
    assert re.search(r"^rim +- +1 +15$", describe_result(result), re.MULTILINE)
    assert evaluated(bikes(), BIKE_LOTS).worst_served_items(9).tolist() == [0, 1]
    lsp.write_result(result, tmp_path / "r.xlsx")
    *_, header, _, wheel, rim = openpyxl.load_workbook(tmp_path / "r.xlsx")["summary"].values
    assert (header[6], wheel[1], wheel[6], rim[1], rim[6]) == ("taken by parents", 1, 50, None, 75)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_with_a_bill_reads_back(tmp_path, suffix):
    result = reviewed(bikes(), BIKE_LOTS)
    path = tmp_path / f"r.{suffix}"
    lsp.write_result(result, path)
    assert lsp.read_plan(path, result.instance) == result.plan
    if suffix == "json":
        saved = lsp.read_result(path, result.instance).to_dict()
        assert saved == result.to_dict()
        assert (saved["format_version"], saved["items"][1]["taken"]) == (3, [0, 50, 0])


def test_the_report_draws_the_bill_and_names_stay_text(tmp_path):
    name = '<script>"&'
    data = bikes(components={name: 1})
    data["items"][2] |= {"name": name, "description": "</title><img>"}
    lsp.write_result(reviewed(data, BIKE_LOTS), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert not re.search(r"https?:|<script|<img", page)
    boxes = re.findall(r'<g class="([\w ]+)" transform.*?>([^<]*)</text></g>', page, re.DOTALL)
    assert [(look, unescape(text)) for look, text in boxes] == [
        ("made sold", "bike"),
        ("made sold", "wheel"),
        ("bought", name),
    ]
    assert "bike takes 2 × wheel" in page and "taken by parents" in page


def picture(bill, setup_cost=lambda name: 1):
    """`bill` has every item's components. Each item has one lot."""
    items = [item(name, [1], setup=setup_cost(name), components=own) for name, own in bill.items()]
    return bill_picture(evaluated(plant(*items), [[1]] * len(items)))


def test_lines_that_need_not_cross_do_not():
    bill = {"a": {"y": 1}, "b": {"x": 3, "deep": 1}, "x": {"deep": 1}, "y": {}, "deep": {}, "alone": {}}
    drawn = picture(bill)
    top = {box.text: box.y for box in drawn.boxes}
    assert "alone" not in top and (top["a"] < top["b"]) == (top["y"] < top["x"])
    assert [link.title for link in drawn.links if link.is_far] == ["b takes 1 × deep"]
    assert [label.text for label in drawn.usages] == ["3"]


def test_a_large_bill_shows_its_costliest_products_whole():
    bill = {f"P{k}": {f"C{k}.{part}": 1 for part in range(4)} for k in range(400)}
    bill |= {name: {} for own in list(bill.values()) for name in own}
    drawn = picture(bill, lambda name: int(name[1:]) + 1 if name[0] == "P" else 1)
    seven = range(393, 400)  # an eighth would need 32 rows
    shown = {f"P{k}" for k in seven} | {name for k in seven for name in bill[f"P{k}"]}
    assert {box.text for box in drawn.boxes} == shown | {"393 more", "1,572 more"}
    assert (len(drawn.links), drawn.items_left_out) == (28, 1965)
    for one, other in combinations(drawn.boxes, 2):
        assert one.x != other.x or abs(one.y - other.y) >= drawn.box_height
    assert max(box.y for box in drawn.boxes) + drawn.box_height <= drawn.height


def test_a_dense_bill_is_cut_to_what_can_be_drawn():
    parts = {f"C{k}": 1 for k in range(30)}
    bill = {f"P{k}": parts for k in range(30)} | {name: {} for name in parts}
    drawn = picture(bill)
    assert (len(drawn.links), drawn.links_left_out) == (600, 300)
    shop = evaluated(
        plant(*(item(name, [1], components=own) for name, own in bill.items())), np.ones((60, 1))
    ).shop
    assert components_by_item(shop)[0].endswith("C7 · 22 more") and components_by_item(shop)[-1] == ""
