import pytest

from ..building import warnings
from ..following import advised

FIRST = "Item,On hand\na,1\nb,2\n\n"


@pytest.mark.parametrize("title", ["", "On order\n"])
def test_a_second_table_is_not_added_to_the_stock_unless_the_user_says_so(imported, said, title):
    stock = f"{FIRST}{title}Item,On order\na,10\nb,20\n"
    assert imported(stock=stock).initial_inventory.tolist() == [1, 2]
    assert imported(stock=stock, **advised(warnings(said), "all-rows")).initial_inventory.tolist() == [11, 22]


@pytest.mark.parametrize("between", ["", "Item,On hand\n", "SKU,Qty\n", "Part,3\n"])
def test_a_list_may_go_on_after_a_gap(imported, between):
    assert imported(stock=f"{FIRST}{between}a,10\nb,20\n").initial_inventory.tolist() == [11, 22]
