import numpy as np

from pyomo_lsp.tables.layout.given_once import are_given_once, filled_down, hand_names_on

from ..building import table_of


def test_blanks_stand_for_the_name_above_only_if_none_is_repeated():
    assert are_given_once(["a", "", "b"]) and not are_given_once(["a", "", "a"])
    assert filled_down(["a", "", "b", ""]) == ["a", "a", "b", "b"]


def test_a_row_that_goes_leaves_its_name_to_the_next():
    table = table_of("Item,Qty\na,1\n,2\n,3\nb,4\n")
    hand_names_on(table, 0, np.array([True, False, False, False]))
    assert table.texts(0) == ["a", "a", "", "b"]
