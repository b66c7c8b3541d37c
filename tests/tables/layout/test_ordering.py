from datetime import datetime

import pytest

from pyomo_lsp.tables.cells.spellings import NO_YEAR
from pyomo_lsp.tables.layout.ordering import in_order, is_even, months_apart


@pytest.mark.parametrize(
    ("keys", "family", "ordered"),
    [
        pytest.param([3, 1, 2], "w", [1, 2, 3], id="out of order"),
        pytest.param([51, 52, 1, 2], "w", [51, 52, 1, 2], id="the file turns the year"),
        pytest.param([1, 2, 51, 52], "w", [51, 52, 1, 2], id="sorted as numbers"),
        pytest.param([2, 3, 50, 51], "w", [50, 51, 2, 3], id="with a break at New Year"),
        pytest.param([1, 2, 20, 21], "w", [1, 2, 20, 21], id="a gap within the year"),
        pytest.param([1, 11, 12], "m", [11, 12, 1], id="months"),
        pytest.param([1, 3, 4], "q", [3, 4, 1], id="quarters"),
        pytest.param([*range(1, 6), *range(7, 13)], "m", [*range(1, 6), *range(7, 13)], id="one missing"),
        pytest.param([12, 13, 1], "p", [12, 13, 1], id="thirteen periods"),
        pytest.param([1204, 101], "week of month", [1204, 101], id="weeks of months"),
    ],
)
def test_numbers_may_run_over_new_year(keys, family, ordered):
    assert in_order(keys, family) == ordered


def test_days_without_a_year_start_after_their_widest_gap():
    december, january = datetime(NO_YEAR, 12, 28), datetime(NO_YEAR, 1, 4)
    assert in_order([january, december], "md") == [december, january]
    assert in_order([december, january], "dated") == [january, december]


def test_even_steps():
    assert is_even([202651, 202652, 202701])
    assert is_even([datetime(2027, month, 15) for month in (1, 2, 3)])
    assert not is_even([1, 2, 4])


@pytest.mark.parametrize(("months", "apart"), [((1, 3, 5), 2), ((1, 3), None), ((1, 3, 6), None)])
def test_months_apart(months, apart):
    assert months_apart([datetime(2027, month, 1) for month in months]) == apart
