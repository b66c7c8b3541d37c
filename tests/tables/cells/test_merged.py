import pytest

from ..building import refusal, warnings
from .workbooks import table_in

pytestmark = pytest.mark.usefixtures("any_size")


def test_a_merged_cell_holds_for_each_row(imported, xlsx, said):
    rows = [["Item", "Setup cost", "Stock"], ["a", 30, 4], ["b"]]
    instance = imported(items=xlsx(rows, ["B2:B3", "C2:C3"]))
    assert (instance.setup_cost[:, 0].tolist(), instance.initial_inventory.tolist()) == ([30, 30], [4, 4])
    assert any("B2:B3 and 1 more" in line or "C2:C3 and 1 more" in line for line in said)


def test_a_merged_title_or_note_adds_no_rows(xlsx):
    rows = [["Our items"], [], ["Item", "Stock"], ["a", 1], [], ["b", 2], ["All figures are rough"], [], []]
    table = table_in(xlsx(rows, ["A1:B2", "A4:A5", "B4:B5", "A7:B9"]))
    assert table.cells.tolist() == [["a", 1], ["b", 2], ["All figures are rough", ""]]


def test_an_item_and_a_date_may_be_merged_over_order_lines(imported, xlsx):
    rows = [
        ["Item", "Date", "Qty"],
        ["a", "2027-03-01", 1],
        [None, None, 2],
        ["b", "2027-03-08", 4],
        ["a", None, 8],
    ]
    instance = imported(forecast=xlsx(rows, ["A2:A3", "B2:B3", "B4:B5"]), bucket="week")
    assert instance.demand_mean.tolist() == [[3, 8], [0, 4]]


@pytest.mark.parametrize(
    ("role", "rows", "options"),
    [
        ("orders", [["Item", "Due", "Qty"], ["a", "2027-03-01", 50], ["a", "2027-03-08"]], {}),
        (
            "forecast",
            [["Item", "Date", "Qty"], ["a", "2027-03-01", 50], ["a", "2027-03-02"], ["b", "2027-03-09", 1]],
            {"bucket": "week"},
        ),
        (
            "forecast",
            [["Item", "Customer", "W1", "W2"], ["a", "x", 50, 1], ["a", "y", None, 2]],
            {"sum_repeats": True},
        ),
    ],
)
def test_a_quantity_that_would_be_added_up_is_refused(imported, xlsx, role, rows, options):
    message = refusal(imported, **{role: xlsx(rows, ["C2:C3"])}, **options)
    assert "(cell C2): '50' is merged over C2:C3" in message


def test_a_demand_holds_for_each_of_several_items(imported, xlsx):
    rows = [["Item", "W1", "W2"], ["a", 5, 1], ["b", None, 2]]
    assert imported(forecast=xlsx(rows, ["B2:B3"])).demand_mean.tolist() == [[5, 1], [5, 2]]


def test_a_demand_holds_for_each_of_several_periods_with_a_warning(imported, xlsx, said):
    rows = [["Item", "Week", "Demand"], ["a", "W1", 5], ["a", "W2"], ["a", "W3", 7]]
    assert imported(forecast=xlsx(rows, ["C2:C3"])).demand_mean.tolist() == [[5, 5, 7]]
    assert "merged over several periods" in warnings(said)


def test_merged_headings_join_two_rows_of_unknown_words(xlsx):
    rows = [
        [None, "Item", "Colour", None, "Stock"],
        [None, None, "Inside", "Outside"],
        [None, "a", "red", "blue", 4],
    ]
    table = table_in(xlsx(rows, ["B1:B2", "C1:D1", "E1:E2"]))
    assert (table.headings, table.row_numbers.tolist()) == (["", "Item", "Inside", "Outside", "Stock"], [3])


def test_a_heading_holds_only_as_far_as_it_is_merged(xlsx):
    rows = [["Item", "Time (min)"], [None, "Setup", "Unit", "Lead time"], ["a", 30, 2, 1]]
    headings = table_in(xlsx(rows, ["A1:A2", "B1:C1"])).headings
    assert headings == ["Item", "Setup time (min)", "Unit time (min)", "Lead time"]


@pytest.mark.parametrize(("heading", "is_told"), [("Safety stock", True), (None, False)])
def test_a_number_merged_over_several_headings_gets_a_warning(xlsx, heading, is_told):
    table = table_in(xlsx([["Item", "Stock", heading, "Group"], ["a", 30, None, "A"]], ["B2:C2"]))
    assert bool(table.warnings) == is_told


def test_stock_that_is_merged_over_an_items_places_counts_once(imported, xlsx, said):
    rows = [
        ["Item", "Location", "Qty"],
        ["a", "North", 50],
        ["a", "South"],
        ["a", "West", 3],
        ["b", "West", 4],
    ]
    assert imported(stock=xlsx(rows, ["C2:C3"])).initial_inventory.tolist() == [53, 4]
    assert "C2:C3, counts once" in warnings(said)


def test_a_demand_that_is_merged_across_periods_is_refused(imported, xlsx):
    rows = [["Item", "W1", "W2", "W3"], ["a", 1, 2, 4], ["b", 30]]
    message = refusal(imported, forecast=xlsx(rows, ["B3:D3"]))
    assert "(cell B3): the demand is merged over B3:D3" in message and "--missing-as-zero" not in message
