import numpy as np
import pytest

from pyomo_lsp.tables.layout.sum_messages import excluding
from pyomo_lsp.tables.layout.total_labels import said_in

from ..building import table_of, warnings
from ..following import advised

STOCK = "Item,Location,Stock\na,0001,{0}\na,0002,{1}\na,{3},{2}\nb,0001,30\nb,0002,41\nb,{3},71\n"


def test_a_flag_leaves_out_just_the_rows_that_are_meant():
    table = table_of(STOCK.format(5, 7, 12, "Company"), "stock")
    assert excluding(table, np.array([2, 5])) == '--exclude "Location=Company"'
    assert excluding(table, np.array([2])) is None


def test_a_star_among_blanks_is_a_mark():
    assert not said_in(table_of("Item,Rush,Qty\na,,5\na,,5\na,*,10\n"), [1]).for_all.any()


@pytest.mark.parametrize("label", ["*", "All sites"])
def test_the_stock_of_all_places_counts_once(imported, said, label):
    assert imported(stock=STOCK.format(5, 7, 12, label)).initial_inventory.tolist() == [12, 71]
    assert not warnings(said)


def test_a_total_in_other_words_is_named_with_its_flag(imported, said):
    stock = STOCK.format(50, 73, 123, "Company")
    imported(stock=stock)
    assert imported(stock=stock, **advised(warnings(said), "exclude")).initial_inventory.tolist() == [123, 71]
