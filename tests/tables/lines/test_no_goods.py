import pytest

from pyomo_lsp.tables.lines.no_goods import drop_lines_without_goods

from ..building import table_of


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("item,Order,Type,Qty\na,S1,Item,5\n405,S1,G/L Account,1\n,S1,,\n,S1,,0", [2]),
        ("item,Order,Type,Qty\na,S1,Resource,5\n,S2,Tool,3", [2, 3]),
        ("item,Date,Qty\na,2027-03-01,5\n,2027-03-08,0", [2, 3]),
    ],
)
def test_only_an_orders_lines_without_goods_are_dropped(text, kept):
    table = table_of(text)
    drop_lines_without_goods(table, 0)
    assert table.row_numbers.tolist() == kept
