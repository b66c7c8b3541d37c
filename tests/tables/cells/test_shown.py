"""A cell means what it shows, from the file to the instance."""

from datetime import time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pyomo_lsp.problem.instance import shop_of
from pyomo_lsp.tables.cells.cell import is_error

from ..building import refusal, table_of, warnings
from .workbooks import book_of, table_in

pytestmark = pytest.mark.usefixtures("any_size")


def items(heading, a, b=None):
    return [["Item", heading], ["a", a], ["b", a if b is None else b]]


def test_a_holding_rate_in_percent_is_a_share_of_the_cost(imported, xlsx):
    rows = [["Item", "Unit cost", "Holding cost per year"], ["a", 52, (0.2, "0%")], ["b", 104, (0.125, "0%")]]
    assert imported(items=xlsx(rows)).holding_cost[:, 0] == pytest.approx([0.2, 0.25])


def test_a_quantity_in_percent_is_refused(imported, xlsx):
    message = refusal(imported, items=xlsx(items("Safety stock", (0.2, "0%"))))
    assert "(cell B2): '20%' is not a number but a percentage" in message


def test_a_percentage_settles_no_decimal_mark(imported, xlsx):
    rows = [["Item", "Min service", "Stock"], ["a", (0.955, "0.0%"), "1.200"], ["b", (0.95125, "0%"), "2,5"]]
    instance = imported(items=xlsx(rows))
    assert instance.initial_inventory.tolist() == [1200, 2.5]
    assert instance.min_service.tolist() == [0.955, 0.95125]


def test_an_item_is_called_as_it_is_shown_and_a_quantity_stays_one(imported, xlsx):
    rows = [["Item", "W1", "W2"], [(110, '"P"00000'), (1200, '0 "pcs"'), (7, "000")]]
    instance = imported(forecast=xlsx(rows))
    assert (list(instance.item_names), instance.demand_mean.tolist()) == (["P00110"], [[1200, 7]])


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [((1.125, '0.0 "h"'), 67.5), ((30, '0 "min"'), 30), ((time(0, 0, 2, 500_000), "mm:ss.0"), 2.5 / 60)],
)
def test_a_time_has_the_unit_that_it_shows(imported, xlsx, cell, minutes):
    instance = imported(items=xlsx(items("Setup time", cell)), capacity=900, capacity_unit="minutes")
    assert instance.setup_time.ravel()[0] == pytest.approx(minutes)


def test_a_cost_is_for_the_time_that_it_shows(imported, xlsx):
    assert imported(items=xlsx(items("Holding cost", (26, '0 "€/year"')))).holding_cost[0, 0] == 0.5


def test_costs_that_show_several_times_get_a_warning(imported, xlsx, said):
    imported(items=xlsx(items("Holding cost", (26, '0 "€/year"'), (2, '0 "€/month"'))))
    assert "several units" in warnings(said)


def test_a_quantity_of_a_bill_has_the_unit_that_it_shows(imported, xlsx):
    bill = xlsx([["Parent", "Component", "Qty"], ["a", "salt", (250, '0 "g"')]])
    instance = imported(bom=bill, items="Item,Stock unit\na,pcs\nb,pcs\nsalt,kg\n")
    assert instance.to_dict()["items"][0]["components"] == {"salt": 0.25}


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#NV", "#¡VALOR!", "#NOM?", "#Н/Д", "Err:502"])
def test_an_error_is_refused_in_a_number_or_a_text(imported, xlsx, error):
    for heading, good in (("Stock", 1), ("Group", "A")):
        for table in (xlsx(items(heading, good, error)), f"Item,{heading}\na,{good}\nb,{error}\n"):
            message = refusal(imported, items=table)
            assert (
                f"row 3, column {heading!r}" in message and f"{error!r} is a spreadsheet's error" in message
            )


@pytest.mark.parametrize("text", ["#1", "#10 screw", "#A", "# note!", "N/A", "#4/0", "Error"])
def test_a_name_with_a_hash_is_no_error(text):
    assert not is_error(text)


def test_an_error_does_no_harm_where_it_is_not_used(imported, xlsx):
    rows = [
        ["Item", "Stock", "Margin", "Group"],
        ["a", 1, "#DIV/0!", "A"],
        ["b", 2, 3, "A"],
        ["z", "#N/A", 3, "#N/A"],
    ]
    assert imported(items=xlsx(rows)).initial_inventory.tolist() == [1, 2]


def test_a_period_that_is_an_error_is_refused_until_it_is_left_out(imported):
    forecast = "item,W1,W2,#REF!\na,1,2,3\n"
    assert "--ignore-column '#REF!'" in refusal(imported, forecast=forecast)
    assert imported(forecast=forecast, ignore_columns=["#REF!"]).demand_mean.tolist() == [[1, 2]]


def test_rows_are_not_chosen_by_an_error_unless_it_is_named():
    text = "item,Plant,Stock\na,1,5\nb,#N/A,6\nc,2,7"
    assert "--exclude 'Plant=#N/A'" in refusal(table_of, text, only={"Plant": ["1"]})
    assert table_of(text, only={"Plant": ["1"]}, exclude={"Plant": ["#N/A"]}).texts(0) == ["a"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Item", 44985, 44992], [45001, 1, 2]],
        [["Item", "Date", "Qty"], [45001, 44985, 1], [45001, 44992, 2]],
    ],
    ids=["wide", "long"],
)
def test_a_bare_date_counts_from_1904_where_the_workbook_does(imported, xlsx, rows):
    book = book_of(Data=rows)
    book.epoch = CALENDAR_MAC_1904
    instance = imported(forecast=xlsx(book))
    assert (list(instance.item_names), list(instance.periods)) == (["45001"], ["2027-03-01", "2027-03-08"])


def test_hidden_rows_and_columns_are_read_and_told(imported, xlsx, said):
    book = book_of(Data=[["Item", "Note", "W1", "W2"], ["a", "x", 1, 2], ["b", "y", 3, 4]])
    book["Data"].row_dimensions[3].hidden = True
    for letter in "BC":
        book["Data"].column_dimensions[letter].hidden = True
    assert imported(forecast=xlsx(book)).demand_mean.tolist() == [[1, 2], [3, 4]]
    assert "  Hidden columns are read too: 'W1'." in said
    assert any("filtered out are read too: 3. --only and --exclude" in line for line in said)
    for choice in ({"only": {"Item": ["a"]}}, {"exclude": {"Item": ["b"]}}):
        assert table_in(xlsx(book), **choice).texts(0) == ["a"]


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        (
            [["Week", "Capacity"], *([f"W{week}", (5, '0 "h"')] for week in (1, 2))],
            {"capacity_unit": "minutes"},
        ),
        ([["Machine", "W1", "W2"], ["M", (5, '0 "h"'), (5, '0 "h"')]], {}),
    ],
    ids=["long", "wide"],
)
def test_a_capacity_has_the_unit_that_it_shows(imported, xlsx, rows, flags):
    instance = imported(
        forecast="item,W1,W2\na,1,2\n", capacity=xlsx(rows), items="item,Setup time\na,30 min\n", **flags
    )
    shop = shop_of(instance)
    assert (shop.capacity / instance.setup_time).tolist() == [[10, 10]]


@pytest.mark.parametrize(
    ("cell", "fault"), [((300, '0 "min"'), "use one unit"), (timedelta(hours=40), "is not a number")]
)
def test_a_wide_capacity_is_not_read_in_the_wrong_unit(imported, xlsx, cell, fault):
    capacity = xlsx([["Machine", "W1", "W2"], ["M", (5, '0 "h"'), cell]])
    assert fault in refusal(imported, forecast="item,W1,W2\na,1,2\n", capacity=capacity)
