import numpy as np
import pytest

from ..building import refusal, table_of


def numbers(text, column=1, **dialect):
    table = table_of(text, **dialect)
    return table.numbers(np.arange(len(table.cells)), column).tolist()


def test_rows_keep_the_numbers_that_the_file_gives_them():
    table = table_of("Export\n\nitem,qty,\na,5\n,\nitem,qty,\nb,6,x")
    assert table.title_rows == [["Export"]]
    assert table.cells.tolist() == [["a", "5", ""], ["b", "6", "x"]]
    assert table.place(None, 0) == "t.csv: row 3, column 'item'"
    assert table.place(1, 2) == "t.csv: row 7, column 3"


@pytest.mark.parametrize(
    ("text", "phrase"),
    [("\n\n", "is empty"), ("item,qty\n", "no rows under the header"), ("item,qty\na,1,5", "row 2 has 3")],
)
def test_tables_that_cannot_be_read(text, phrase):
    assert phrase in refusal(table_of, text)


def test_there_may_be_no_open_orders():
    assert table_of("item,due,qty\n", "orders").cells.shape == (0, 3)


def test_row_names_from_r_get_a_blank_heading():
    assert table_of("mean,std\n1,5,1\n2,6,1").headings == ["", "mean", "std"]


def test_only_keeps_rows_in_any_case():
    text = "item,Site,qty\na,North,5\na,South,6"
    table = table_of(text, only={"site": ["SOUTH"], "elsewhere": ["x"]})
    assert table.row_numbers.tolist() == [3] and table.used == {1: "filter"}
    assert "has no 'East', only 'North', 'South'" in refusal(table_of, text, only={"Site": ["East"]})


def test_rows_are_set_aside_but_never_all():
    table = table_of("item,qty\na,5\nb,6")
    other = table.set_aside(np.array([True, False]))
    assert (other.texts(0), table.texts(0)) == (["a"], ["b"])
    assert "no rows with data" in refusal(table.keep_rows, np.array([False]))


def test_a_column_is_found_once():
    table = table_of("Part No.,Forecast (units),Note\na,5,")
    assert table.column("mean") == table.column_of("mean") == 1
    assert table.column("mean") is None
    assert table.spare_columns() == [0]


def test_two_usual_headings_are_refused_unless_something_chooses():
    text = "name,sku,qty\nx,a,5"
    assert "could both be the item" in refusal(table_of(text).column, "item")
    assert table_of(text).column("item", first_wins=True) == 1
    assert table_of(text).column("item", "NAME") == 0
    assert table_of(text, columns={"item": ["name"]}).column("item") == 0
    assert table_of(text, ignored=("SKU",)).column("item") == 0
    assert "there is no column 'x'" in refusal(table_of(text).column, "item", "x")


def test_a_column_named_for_one_role_is_kept_from_most_others():
    text = "item,stock,qty\na,5,6"
    assert table_of(text, columns={"safety_stock": ["stock"]}).column("initial_inventory") is None
    assert table_of(text, columns={"receipts": ["qty"]}).column("quantity") == 2


def test_of_several_roles_a_named_one_comes_first():
    text = "item,due,x\na,1,2"
    assert table_of(text).needed_column("due", "period") == 1
    assert table_of(text, columns={"period": ["x"]}).needed_column("due", "period") == 2
    assert "--column machine=HEADING" in refusal(table_of(text).needed_column, "machine")


def test_only_the_apostrophe_that_guards_a_formula_comes_off():
    table = table_of("item,qty\n'=a,5\n'b,6")
    assert table.texts(0) == ["=a", "'b"]
    assert table.texts(None) == ["", ""]


def test_a_column_is_numeric_if_most_of_its_filled_cells_are():
    table = table_of("item,qty,note\na,5,1\nb,x,x\nc,6,\nd,n/a,")
    assert table.spare_numbers() == [1]


@pytest.mark.parametrize(
    ("text", "dialect", "value"),
    [
        pytest.param("item;qty;std\na;1.200;0.5\nb;2,5;1", {}, 1200, id="its column"),
        pytest.param("item;qty;std\na;1.200;0.5", {"decimal": "comma"}, 1.2, id="another column"),
        pytest.param("item;qty\na;1.200", {"decimal": ","}, 1200, id="the user"),
        pytest.param("item,qty\na,1.200", {}, 1.2, id="the separator"),
        pytest.param('item,qty\na,"1,200"\nb,980', {}, 1200, id="its neighbours' size"),
    ],
)
def test_what_settles_the_decimal_mark(text, dialect, value):
    assert numbers(text, **dialect)[0] == value


@pytest.mark.parametrize("text", ["item;qty\na;1.200", "item;qty\na;1.200\nb;1.5\nc;1,5"])
def test_a_doubt_that_nothing_settles_is_refused(text):
    assert "row 2, column 'qty': '1.200' could be 1.2 or 1200" in refusal(numbers, text)


@pytest.mark.parametrize(("option", "items"), [("only", ["a"]), ("exclude", ["b", "c"])])
def test_a_value_that_no_row_has_gets_a_warning(option, items):
    text = "Item,Status\na,Open\nb,Released\nc,Closed"
    table = table_of(text, **{option: {"Status": ["Open,Relased"]}})
    assert table.texts(0) == items
    assert "'relased'" in table.warnings[0] and "'Released'" in table.warnings[0]
    assert not table_of(text, **{option: {"Status": ["Open,released"]}}).warnings
