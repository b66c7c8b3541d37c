import pytest

from pyomo_lsp.tables.cells.worded_periods import bare_periods

from ..building import table_of
from ..following import demand_of


@pytest.mark.parametrize(
    "header",
    [
        "Row Labels,Sum of Jan,Sum of Feb,Sum of Mar",
        "Zeilenbeschriftungen,Summe von Jan,Summe von Feb,Summe von Mrz",
        "Article,Somme de janv-27,Somme de févr-27,Somme de mars-27",
        "Item,Sum - W1,Sum - W2,Sum - W3",
        "Item,Jan fcst,Feb fcst,Mar fcst",
        "Item,Qty 2027-01,Qty 2027-02,Qty 2027-03",
    ],
)
def test_a_period_may_say_what_it_holds(imported, header):
    instance = imported(forecast=f"{header}\nA,130,220,355\nB,4,5,6\nC,54,71,68\n")
    assert demand_of(instance) == {"A": [130, 220, 355], "B": [4, 5, 6], "C": [54, 71, 68]}


@pytest.mark.parametrize(
    "header",
    [
        "Item,Jan,Feb,Sum of Q1,Sum of Q2",
        "Item,Jan fcst,Jan actual,Feb fcst,Feb actual",
        "Item,Jan price,Feb price",
        "Item,Date,Forecast Jan,Forecast Feb",
        "Item,Sum of Qty,Sum of Value",
        "Item,Count of Jan,Count of Feb",
        "Item,Forecast W1,Forecast W2",
        "Item,Jan 2027,Feb 2027",
    ],
)
def test_other_headings_stay(header):
    assert bare_periods(header.split(",")) == header.split(",")


def test_a_heading_in_a_flag_stays():
    text = "Item,Sum of Jan,Sum of Feb,Sum of Mar\na,1,5,9"
    assert table_of(text, ignored=("Sum of Jan",)).words == ["item", "", "feb", "mar"]
    assert table_of(text, columns={"mean": ["Sum of Feb"]}).column("mean") == 2
