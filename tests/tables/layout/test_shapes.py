import pytest

from pyomo_lsp.tables.cells.units import Span
from pyomo_lsp.tables.layout.shapes import with_items_across

from ..building import figures_of, layout_of, refusal


@pytest.mark.parametrize(
    ("text", "column"),
    [
        pytest.param("item,W2,W1,Total\na,2,1,3\nb,4,3,7", None, id="wide"),
        pytest.param("no,thing,W1,W2\n9,a,1,2\n4,b,3,4", None, id="wide, items by position"),
        pytest.param("item,Jan-27,Q1 2027,Feb-27\na,1,9,2\nb,3,9,4", None, id="wide, with a subtotal"),
        pytest.param("item,week,qty\na,2,2\nb,1,3\na,1,1\nb,2,4", 2, id="long"),
        pytest.param("item,when,qty\na,Jan,1\n,Feb,2\nb,Jan,3\n,Feb,4", 2, id="long, periods by their look"),
        pytest.param("week,a,b\n1,1,3\n2,2,4", None, id="items across"),
    ],
)
def test_each_shape_gives_the_same_figures(text, column):
    layout = with_items_across(layout_of(text), "mean")
    assert figures_of(layout, column) == {"a": [1, 2], "b": [3, 4]}


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        ("K1,K2", ["K1", "K2"]),
        ("P1,P2", ["P1", "P2"]),
        ("p10,p90", [""]),
        ("Naive,AutoETS", [""]),
        ("forecast,x", [""]),
        ("year,x", [""]),
    ],
)
def test_which_headings_are_items(headings, names):
    layout = layout_of(f"date,{headings}\n2027-03-01,5,9\n2027-03-08,6,9")
    assert with_items_across(layout, "mean").names == names


def test_a_forecasting_tools_row_names_are_periods():
    assert layout_of(",mean,mean_se\n37,5,1\n38,6,1").calendar.labels == ["37", "38"]


@pytest.mark.parametrize(
    ("heading", "label", "joined"),
    [
        ("week", "7", "2027-W07"),
        ("month", "7", "2027-07"),
        ("quarter", "3", "2027-Q3"),
        ("month", "Jul", "2027-Jul"),
    ],
)
def test_a_column_of_years_is_joined(heading, label, joined):
    assert layout_of(f"item,year,{heading},qty\na,2027,{label},5").calendar.labels == [joined]


def test_the_heading_says_what_the_labels_do_not():
    assert layout_of("KW,qty\n1,5\n2,6").calendar.length == Span("week")
    assert layout_of("Week ending,qty\n2027-03-07,5\n2027-03-14,6").calendar.names_ends


def test_rows_that_are_past_due_are_set_aside():
    layout = layout_of("item,week,qty\na,Past due,4\na,W1,5")
    assert layout.calendar.labels == ["W1"] and layout.past_due.texts(2) == ["4"]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("item,qty\na,5", "has no period column"),
        ("item,W1,Wekk 2,W3\na,5,6,7", "column 'Wekk 2' is not a period like 'W1'"),
        ("item,Jan,Feb,January\na,5,6,7", "column 'January': this period is repeated"),
        ("item,week,qty\na,,5\na,2,6", "row 2, column 'week': the period is blank"),
        ("item,period,qty\na,wet,1\na,dry,2\nb,dry,3\nb,wet,4", "row 5, column 'period': the order"),
    ],
)
def test_shapes_that_are_refused(text, phrase):
    assert phrase in refusal(layout_of, text)
