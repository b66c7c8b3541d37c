import pytest

from ..building import refusal, warnings
from ..following import advised, demand_of

FIRST = (
    "Gross requirements,90,95,80\nScheduled receipts,50,,\nProjected on hand,10,15,35\nNet requirements,,,\n"
)
SECOND = (
    "Gross requirements,20,25,30\nScheduled receipts,0,40,0\nProjected on hand,5,20,10\nNet requirements,,,\n"
)
BOTH = {"HG-10": [90, 95, 80], "HG-20": [20, 25, 30]}


def records(head, top=""):
    return top + head.format("HG-10") + FIRST + "\n" + head.format("HG-20") + SECOND


@pytest.mark.parametrize(
    ("head", "top"),
    [
        ("{},11,12,13\n", ""),
        ("{},W1,W2,W3\n", "MRP run of Monday\n\n"),
        ("{},2027-03-01,2027-03-08,2027-03-15\n", ""),
        ("Item: {},1,2,3\n", ""),
        ("{}\nWeek,1,2,3\n", ""),
        ("{}\n,W1,W2,W3\n", ""),
        ("{}\nLead time: 2\nPeriod,1,2,3\n", "MRP records\n"),
        ("Item: {}  Lead time: 2\nWeek,1,2,3\n", ""),
        ("Item,{},,\nLot size,50,,\nWeek,1,2,3\n", ""),
        ("Part no.: {}\nWeek,1,2,3\n", ""),
        ("Part no.: {},Lot size: 50,LT: 2,\nWeek,1,2,3\n", ""),
        ("{},,,\n", "Week,1,2,3\n"),
        ("{},,,\n", "Item,W1,W2,W3\n"),
        ("Material: {}\n", "MRP element,W1,W2,W3\n"),
    ],
)
def test_each_block_is_an_item(imported, said, head, top):
    instance = imported(forecast=records(head, top))
    assert demand_of(instance) == BOTH and not instance.receipts.any()
    assert "not used: 'Scheduled receipts', 'Projected on hand'" in warnings(said)


@pytest.mark.parametrize(
    "label", ["Bruttobedarf", "Besoins bruts", "Necesidades brutas", "Demand", "Forecast"]
)
def test_other_words_for_the_demand(imported, label):
    text = records("{},11,12,13\n").replace("Gross requirements", label).replace("Scheduled receipts", "Xyz")
    assert demand_of(imported(forecast=text)) == BOTH
    assert demand_of(imported(forecast=text, sum_repeats=True, missing_as_zero=True)) == BOTH


def test_another_row_can_be_named(imported):
    instance = imported(forecast=records("{},11,12,13\n"), mean_column="Projected on hand")
    assert demand_of(instance) == {"HG-10": [10, 15, 35], "HG-20": [5, 20, 10]}


def test_one_record(imported):
    assert demand_of(imported(forecast="HG-10,1,2,3\n" + FIRST)) == {"HG-10": [90, 95, 80]}
    assert demand_of(imported(forecast="Week,1,2,3\n" + FIRST)) == {"item": [90, 95, 80]}


def test_records_with_their_items_in_a_column(imported):
    text = "Item,Row,W1,W2\nA,Gross requirements,1,2\n,Planned orders,9,9\nB,Gross requirements,3,4\n"
    assert demand_of(imported(forecast=text)) == {"A": [1, 2], "B": [3, 4]}
    text = "Key figure,Item,W1,W2\nForecast,A,1,2\nStock,A,9,9\n"
    assert imported(forecast=text).item_names == ("A",)


def test_blocks_with_forecast_and_orders(imported):
    text = "A,W1,W2\nForecast,5,5\nCustomer orders,9,1\nATP,0,3\nB,W1,W2\nForecast,7,7\nATP,0,3\n"
    assert demand_of(imported(forecast=text)) == {"A": [9, 5], "B": [7, 7]}


def test_blocks_in_unknown_words_have_a_flag_for_each_reading(imported):
    text = "North,11,12\ntarve,1,2\nvarasto,3,4\n\nSouth,11,12\ntarve,10,20\nvarasto,30,40\n"
    message = refusal(imported, forecast=text)
    assert "row 5" in message and refusal(imported, forecast=text, sum_repeats=True) == message
    by_block = imported(forecast=text, **advised(message, "mean-column"))
    assert demand_of(by_block) == {"North": [1, 2], "South": [10, 20]}
    by_row = imported(forecast=text, **advised(message, "exclude", "sum-repeats"))
    assert demand_of(by_row) == {"tarve": [11, 22], "varasto": [33, 44]}


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("A,1,2,3\n" + FIRST + "B,4,5,6\n" + SECOND, "row 7, column 'A': 'Gross requirements' is repeated"),
        ("Week,1,2,3\nA,,,\n" + FIRST + "B,,,\nWeek,4,5,6\n" + SECOND, "'Week' has other periods"),
        ("Week,1,2,3\n" + FIRST + "B,,,\n" + SECOND, "belongs to no item"),
    ],
)
def test_records_that_are_refused(imported, text, phrase):
    assert phrase in refusal(imported, forecast=text, sum_repeats=True)


@pytest.mark.parametrize(
    "names",
    [
        ("Stock cubes", "GR", "Soup"),
        ("GR", "BL", "RD"),
        ("BB", "AA"),
        ("A", "B", "Demand", "Stock"),
        ("Item", "B"),
    ],
)
def test_items_with_such_names_are_items(imported, names):
    text = "SKU,W1,W2\n" + "".join(f"{name},{3**k},{7**k}\n" for k, name in enumerate(names))
    assert imported(forecast=text).item_names == names
