"""Single values: how they are read, shown and compared."""

import numpy as np
import pytest

from pyomo_lsp import InputError
from pyomo_lsp.problem.formatting import amount, percent
from pyomo_lsp.problem.parsing import parse_fraction, parse_measure
from pyomo_lsp.problem.tolerance import falls_short, shortfall, to_packs


@pytest.mark.parametrize(("given", "number"), [(0.5, 0.5), ("7.1%", 0.071), (" 0,95 ", 0.95), (1, 1)])
def test_fractions_as_people_write_them(given, number):
    assert parse_fraction(given) == number


@pytest.mark.parametrize(
    ("given", "words"), [(95, "0.95 or 95%"), (0, "above 0"), (True, "not a fraction"), ("nan", "at most 1")]
)
def test_what_is_no_fraction_is_refused_with_the_fix(given, words):
    with pytest.raises(InputError, match=words):
        parse_fraction(given)


def test_a_measure_by_its_name_or_symbol():
    assert [parse_measure(word) for word in (" Beta", "γ")] == ["beta", "gamma"]


def test_a_level_below_1_never_shows_as_100_percent():
    assert [percent(level) for level in (0.95, 0.99999, 1, -1e-9)] == [
        "95.00%",
        "99.999%",
        "100.00%",
        "0.00%",
    ]


def test_amounts_of_any_size():
    shown = [amount(value) for value in (0, 0.01234, 1234.5, 12, 123456.7, 2e15)]
    assert shown == ["0", "0.0123", "1,234.50", "12", "123,457", "2e+15"]


def test_rounding_decides_nothing():
    assert shortfall(np.array(4.4 + 2.9), np.array(7.3)) == 0
    assert falls_short(np.array([99.99999, 99.99]), np.array(100.0)).tolist() == [False, True]
    assert to_packs(np.array([0.3, 0.35]), np.array(0.1), np.floor) == pytest.approx([0.3, 0.3])
