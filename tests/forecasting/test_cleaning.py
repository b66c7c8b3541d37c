import numpy as np
import pytest

from pyomo_lsp.forecasting.cleaning import cleaned

BLANK = np.nan


def sales_of(*rows):
    return cleaned(np.array(rows, float))


def test_a_return_takes_back_the_latest_sales():
    sales = sales_of([5, 4, 3, -6, 2])
    assert sales.demand.tolist() == [[5, 1, 0, 0, 2]] and sales.has_returns.all()


def test_a_blank_is_a_gap_only_where_zeros_are_written():
    row = [9, 2, 4, BLANK, 6, 8, 9]
    assert sales_of(row).demand[0, 3] == 0
    sales = sales_of(row, [0, 1, 1, 1, 1, 1, 1])
    assert sales.demand[0, 3] == (2 + 4 + 6 + 8) / 4 and sales.has_gaps.tolist() == [True, False]


def test_an_item_is_new_only_if_its_quiet_start_is_unusual_for_it():
    sales = sales_of([0] * 4 + [5] * 9, [0] * 4 + [5, 0, 0, 0] * 2 + [5])
    assert sales.first.tolist() == [4, 0]


@pytest.mark.parametrize(
    ("row", "is_dead"),
    [
        ([5] * 10 + [0] * 12, True),
        ([5] * 10 + [0] * 11, False),
        ([5] * 5 + [0] * 20, False),
        ([0, 5] + [BLANK] * 12, True),
        ([0, 0], True),
    ],
)
def test_when_an_item_is_dead(row, is_dead):
    assert sales_of(row).is_dead.tolist() == [is_dead]
