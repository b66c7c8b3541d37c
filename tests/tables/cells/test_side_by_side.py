import pytest

from ..building import refusal, table_of, warnings
from ..following import advised


@pytest.mark.parametrize("key", [",Material", ",Item", ",Ident", "Material"])
def test_a_second_table_is_joined_by_its_names(imported, said, key):
    gap = "," * key.count(",")
    instance = imported(items=f"Item,Setup cost,{key},Stock\na,111,{gap}b,500\nb,222,{gap}A,5\n")
    assert (instance.setup_cost[:, 0].tolist(), instance.initial_inventory.tolist()) == ([111, 222], [5, 500])
    assert any("joined to the first" in line for line in said)


def test_a_joined_cell_keeps_its_place():
    table = table_of(
        "Item,Setup cost,,SKU,Stock\na,1,,c,7\nb,2,,a,8\nc,3,,,", "items", exclude={"Item": ["a"]}
    )
    assert table.texts(4) == ["", "7"]
    assert table.place(1, 4) == "t.csv: row 2, column 'Stock'"


def test_a_table_that_cannot_be_joined_is_refused_until_it_is_left_out(imported):
    items = "Item,Setup cost,,Material,Stock\na,111,,b,500\nb,222,,a,5\n,,,b,3\n"
    message = refusal(imported, items=items)
    assert "column 'Material' begins a second table" in message and "'Stock' with --ignore-column" in message
    instance = imported(items=items, ignore_columns=["Stock"])
    assert (instance.setup_cost[:, 0].tolist(), instance.initial_inventory.tolist()) == ([111, 222], [0, 0])


def test_a_second_forecast_is_refused():
    message = refusal(table_of, "Item,W1,W2,,SKU,W1,W2\na,1,2,,b,3,4\nb,5,6,,a,7,8")
    assert "column 'SKU' begins a second table" in message and "--ignore-column" not in message


def test_a_summary_beside_order_lines_is_not_read(imported):
    lines = (
        "Item,Date,Qty,,Row Labels,Sum of Qty\na,2027-03-01,1,,a,3\na,2027-03-08,2,,b,4\nb,2027-03-08,4,,,\n"
    )
    assert imported(forecast=lines, bucket="week").demand_mean.tolist() == [[1, 2], [0, 4]]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("Item,Setup cost,,Material,Stock\na,1,,steel,5\nb,2,,wood,6", id="what it is made of"),
        pytest.param("Item,Setup cost,Successor,Stock\na,1,b,5\nb,2,a,6", id="another item"),
        pytest.param("Item,Setup cost,,Replacement item,Stock\na,1,,b,5\nb,2,,a,6", id="after a spacer"),
        pytest.param("Item,Setup cost,,Old item no,Stock\na,1,,b,5\nb,2,,z,6", id="partly unknown"),
        pytest.param("Item,Setup cost,Reference,Stock\na,1,b,5\nb,2,b,6", id="a reference item"),
        pytest.param("Item,Setup cost,,SKU,Stock\na,1,,a,5\nb,2,,b,6", id="the same order"),
        pytest.param("Item,Setup cost,,Boxes,Stock\n1,1,,2,5\n2,2,,1,6", id="small numbers"),
    ],
)
def test_one_table_stays_as_it_is(text):
    table = table_of(text, "items")
    assert table.texts(table.headings.index("Stock")) == ["5", "6"] and not table.remarks


def test_the_names_need_not_come_first_in_their_table(imported):
    instance = imported(items="Stock,Material,,Setup cost,Item\n500,b,,111,a\n5,a,,222,b\n")
    assert (instance.setup_cost[:, 0].tolist(), instance.initial_inventory.tolist()) == ([111, 222], [5, 500])


def test_a_column_of_unknown_meaning_can_be_said_to_begin_no_table(imported, said):
    items = "Item,Setup cost,,Twin,Stock\na,1,,b,5\nb,2,,a,6\n"
    assert imported(items=items).initial_inventory.tolist() == [6, 5]
    flags = advised(warnings(said), "ignore-column")
    assert imported(items=items, **flags).initial_inventory.tolist() == [5, 6]

    items = items.replace(",a,6", ",z,6")
    flags = advised(refusal(imported, items=items).partition("one table")[2], "ignore-column")
    assert imported(items=items, **flags).initial_inventory.tolist() == [5, 6]
