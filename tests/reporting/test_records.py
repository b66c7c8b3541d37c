from pyomo_lsp.reporting.records import records

from ..samples import item, plant
from .plans import evaluated


def record(data, lots):
    return {name: table[0].tolist() for name, table in records(evaluated(data, lots)).items()}


def test_a_plain_item_has_no_rows_for_firm_lots_or_lead_times():
    assert record(plant(item("a", [10, 20, 30])), [[25, 0, 40]]) == {
        "forecast": [10, 20, 30],
        "receipts": [0, 0, 0],
        "planned lots": [25, 0, 40],
        "projected stock": [15, -5, 5],
        "expected backlog": [0, 5, 0],
    }


def test_stock_counts_the_opening_stock_receipts_and_lots_once_they_are_due():
    rules = {"lead_time": 1, "initial_inventory": 4, "receipts": [8, 0, 0], "firm_lots": [15, None, None]}
    rows = record(plant(item("a", [10, 20, 30], **rules)), [[15, 40, 0]])
    assert rows["of which firm"] == [15, 0, 0]
    assert rows["lots due"] == [0, 15, 40]
    assert rows["projected stock"] == [2, -3, 7]


def test_a_firm_lot_that_the_plan_cuts_counts_only_as_far_as_it_is_made():
    assert record(plant(item("a", [10], firm_lots=[15])), [[12]])["of which firm"] == [12]


def test_rounding_leaves_no_backlog():
    assert record(plant(item("a", [4.4, 2.9])), [[7.3, 0]])["projected stock"][1] == 0
