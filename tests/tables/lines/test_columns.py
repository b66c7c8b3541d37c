import pytest

from pyomo_lsp.tables.lines.columns import item_of_lines

from ..building import table_of


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("Sales Document,Item,Material\n501,10,A\n502,20,B\n", "Material"),
        ("Item,Material\n000010,A\n000010,B\n", "Material"),
        ("Item,Material\n10,Steel\n20,Steel\n", None),
        ("Order,Item,Material\n501,A1,Steel\n502,A1,Brass\n", None),
        ("Order,Item,Product name\n501,10,Lid\n502,20,Cup\n", None),
    ],
)
def test_an_item_that_only_numbers_the_lines(text, heading):
    assert item_of_lines(table_of(text)) == heading


def test_the_material_is_planned_unless_the_user_says_otherwise(imported):
    text = "Order,Item,Material,Due date,Qty\n501,10,a,2027-03-02,5\n502,10,b,2027-03-02,6\n"
    assert imported(orders=text).receipts[:, 0].tolist() == [5, 6]
    assert imported(forecast=text, bucket="week").item_names == ("a", "b")
    assert imported(forecast=text, bucket="week", columns={"item": "Item"}).item_names == ("10",)
