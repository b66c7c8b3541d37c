import pytest

from pyomo_lsp.tables.cells.header import find_header, most_periods, period_groups

from ..building import rows_of


@pytest.mark.parametrize(
    ("text", "row", "score"),
    [
        pytest.param("item,week,qty\na,1,5", 0, 3, id="known words"),
        pytest.param("Sales plan\n\nitem,W1,W2,W3\na,5,6,7", 2, 4, id="under a title"),
        pytest.param("Date,2026-12-01\nitem,W1,W2,W3\na,5,6,7", 1, 4, id="under a note with a known word"),
        pytest.param(",1,2,3\na,4,5,6", 0, 3, id="numbers that count"),
        pytest.param("x,46454,46461,46468\na,9,2,6", 0, 3, id="dates without their format"),
        pytest.param("item,x,y2,z\na,1,2,3", 0, 2, id="counting data under a header"),
        pytest.param("date,0.1,0.5,0.9\n2027-01-01,4,5,6", 0, 1, id="quantiles"),
        pytest.param("when,Lo 80,Hi 80\nJan,4,5", 0, 2, id="bounds"),
        pytest.param("a,9,3,40\nb,8,2,30", 0, 0, id="only data"),
        pytest.param(",\n,", -1, 0, id="blank"),
    ],
)
def test_the_header_is_the_row_that_is_understood_best(text, row, score):
    assert find_header(rows_of(text), ()) == (row, score)


def test_headings_that_the_user_names_count_as_known():
    rows = rows_of("our,export\nthing,when\na,b")
    assert find_header(rows, ()).row == 0
    assert find_header(rows, {"thing"}).row == 1


def test_periods_are_grouped_by_kind_and_sums_are_none():
    headings = ["item", "W1", "W2", "Q1", "Total 2027", "W3"]
    assert period_groups(headings) == {"w": [1, 2, 5], "q": [3]}
    assert most_periods(headings) == [1, 2, 5]
    assert most_periods(["item"]) == []


@pytest.mark.parametrize("lines", [1, 2, 5])
@pytest.mark.parametrize("title", ["", "Work orders\n"])
def test_a_row_of_timestamps_is_no_header(lines, title):
    line = "\n2027-02-01 09:11,2027-02-11 14:01,HG-10,40,2027-02-21,2027-03-01,2027-03-21"
    rows = rows_of(f"{title}Made on,Changed on,Thing,To make,From,To,Deadline{line * lines}")
    assert find_header(rows, ()).row == title.count("\n")


def test_periods_under_a_wide_title_are_the_header():
    assert find_header(rows_of("Plant,North,User,Bob\nThing,Jan,Feb,Mar\na,5,,7"), ()).row == 1


def test_a_line_of_settings_is_no_header():
    rows = rows_of("Part no.: HG-10,Lot size: 50,LT: 2,\nWeek,1,2,3\nGross requirements,90,95,80")
    assert find_header(rows, ()).row == 1


@pytest.mark.parametrize("text", ["Item,Unit\nA1,pcs\nB2,pcs", "Item,Unit,Bought in\nA1,pcs,pcs"])
def test_an_items_unit_is_no_heading(text):
    assert find_header(rows_of(text), ()).row == 0


def test_a_unit_over_numbers_is_a_heading():
    assert find_header(rows_of("Material,Bolt\nMonat,Stück\nJan,5"), ()).row == 1


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("Thing,Spring,Summer,Autumn\nA,130,220,355\nB,4,5,6\nC,54,71,68", 0),
        ("Row Labels,Count of Jan,Count of Feb\nA,1,2\nB,1,1", 0),
        ("Working days,22,20,25\nThing,1,2,3\nA,54,71,68", 1),
        ("Plant,North,User,Bob\nYear,2027,2027,2027\nThing,1,2,3\nA,54,71,68", 2),
    ],
)
def test_rows_of_figures_are_not_skipped_for_numbers_that_count(text, row):
    assert find_header(rows_of(text), ()).row == row


def test_full_width_digits_make_no_header_of_a_row_of_data():
    rows = rows_of("Item,Description,Forecast\n,,Jan-27,Feb-27,Mar-27\nA,Lid,１０,20,35\nB,Cup,40,55,60")
    assert find_header(rows, ()).row == 0
