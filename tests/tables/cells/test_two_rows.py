import pytest

from pyomo_lsp.tables.cells.two_rows import Header, read_header

from ..building import rows_of


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        (",2026,,2027\nitem,Nov,Dec,Jan", "item,2026-Nov,2026-Dec,2027-Jan"),
        (",2026,,2027\nitem,51,52,1", "item,2026-W51,2026-W52,2027-W1"),
        (",2026,,2027\nitem,11,12,1", "item,2026-M11,2026-M12,2027-M1"),
        (",Jan,,Feb\nitem,W3,W4,W5", "item,W3,W4,W5"),
        (",Jan,,Feb,\nitem,1,2,1,2", "item,Jan W1,Jan W2,Feb W1,Feb W2"),
        (",W1,W2\nitem,2027-01-04,2027-01-11", "item,2027-01-04,2027-01-11"),
        (",2027-01-04,2027-01-11\nitem,W1,W2", "item,2027-01-04,2027-01-11"),
        ("Item,Setup,Opening\n,time,stock", "Item,Setup time,Opening stock"),
        ("Item,Costs,Description\n,Setup cost,", "Item,Setup cost,Description"),
    ],
)
def test_the_row_above_is_joined(text, headings):
    assert read_header(rows_of(text), 1) == Header(headings.split(","), last=1)


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("Item,Setup time,Run rate\n,[min],pcs/h", "Item,Setup time (min),Run rate (pcs/h)"),
        ("Item,2027-03-01,2027-03-02\n,Mon,Tue", "Item,2027-03-01,2027-03-02"),
    ],
)
def test_the_row_below_is_joined(text, headings):
    assert read_header(rows_of(text), 0) == Header(headings.split(","), last=1)


def test_periods_over_figures():
    header = read_header(rows_of("Item,Jan,,Feb,\n,Forecast,Std,Forecast,Std"), 0)
    assert header.headings == ["Item", "Jan", "Jan", "Feb", "Feb"]
    assert header.figures == {1: "Forecast", 2: "Std", 3: "Forecast", 4: "Std"}


def test_figures_over_periods():
    header = read_header(rows_of(",Forecast,,Budget,\nItem,Jan,Feb,Jan,Feb"), 1)
    assert header.headings == ["Item", "Jan", "Feb", "Jan", "Feb"]
    assert header.figures == {1: "Forecast", 2: "Forecast", 3: "Budget", 4: "Budget"}


@pytest.mark.parametrize("below", ["a,5,6", ",5,6", ",30 min,2 h", "item,W1,W2"])
def test_a_title_and_data_stay_out_of_the_header(below):
    header = read_header(rows_of(f"Sales plan,,\nitem,W1,W2\n{below}"), 1)
    assert header == Header(["item", "W1", "W2"], last=1)


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("SKU,UNITS,,2026,2027\n,W50,W51,W52,W1", "SKU,2026-W50,2026-W51,2026-W52,2027-W1"),
        ("SKU,Absatz,,2027,\n,Nov,Dez,Jan,Feb", "SKU,2026-Nov,2026-Dez,2027-Jan,2027-Feb"),
        (",Demand,2026,2027,2027\nSKU,Nov,Dec,Jan,Feb", "SKU,2026-Nov,2026-Dec,2027-Jan,2027-Feb"),
    ],
)
def test_a_title_may_have_the_place_of_the_first_year(text, headings):
    assert read_header(rows_of(text), 1).headings == headings.split(",")


def test_a_banner_whose_row_ends_early_and_a_pivots_word_for_its_figures():
    rows = [("Item", "Description", "Forecast"), ("", "", "Jan-27", "Feb-27"), ("A", "Lid", "1", "2")]
    assert read_header(rows, 0).headings == ["Item", "Description", "Jan-27", "Feb-27"]
    rows = [("Details", "", "Values", ""), ("Parent", "Component", "Qty per", "Unit"), ("A", "B", "1", "g")]
    assert read_header(rows, 1).headings[-1] == "Unit"
