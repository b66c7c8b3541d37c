import numpy as np

from pyomo_lsp.tables.cells.grid import Picked

from ..building import refusal, table_of

TEXT = "Item,Kind,Qty\na,mean,1\n\na,std,2\nb,mean,3"


def test_rows_that_are_set_aside_keep_their_numbers():
    table = table_of(TEXT)
    other = table.set_aside(np.array([False, True, False]))
    assert (table.row_numbers.tolist(), other.row_numbers.tolist()) == ([2, 5], [4])


def test_only_a_list_of_supply_may_lose_all_its_rows():
    assert "no rows with data" in refusal(table_of(TEXT).keep_rows, np.zeros(3, bool))
    table_of(TEXT, "stock").keep_rows(np.zeros(3, bool))


def test_a_cell_that_is_spread_into_a_new_column_keeps_its_place():
    table = table_of(TEXT)
    table.spread(np.array([0, 2]), [1], {"std": Picked(np.array([1, -1]), np.array([2, 2]))})
    assert table.cells.tolist() == [["a", "1", "2"], ["b", "3", ""]]
    assert table.place(0, 2) == "t.csv: row 4, column 'Qty'"
