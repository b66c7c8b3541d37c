import numpy as np
import pytest

from pyomo_lsp.tables.cells.total_words import has_word_for_total, is_word_for_total, totalled_names
from pyomo_lsp.tables.layout.subtotals import closing_sums
from pyomo_lsp.tables.layout.sums import Sum, agree, are_telling, dividing_sums, find_sums, members_of


def test_sums_are_found_in_both_directions_and_nested():
    figures = np.array([[1, 5], [0, 0], [2, 1], [3, 6], [7, 1], [9, 3], [16, 4], [19, 10]], float)
    below = find_sums(figures, list(range(8)), lambda found: True)
    assert below == [Sum(3, 0, 2, 2), Sum(6, 4, 5, 2), Sum(7, 0, 5, 4)]
    above = find_sums(figures[::-1], list(range(7, -1, -1)), lambda found: True)
    assert above == [Sum(4, 5, 7, 2), Sum(1, 2, 3, 2), Sum(0, 2, 7, 4)]
    assert members_of(below[:1], 4).tolist() == [True, True, True, False]


def test_sums_that_divide_a_table_are_not_disturbed_by_chance():
    figures = np.array([[1], [1], [2], [4], [0], [3], [3]], float)
    assert dividing_sums(figures, list(range(7))) == [Sum(6, 5, 5, 1), Sum(3, 0, 2, 3)]
    assert dividing_sums(figures, list(range(6))) == []


def test_a_sum_must_hold_in_every_period():
    assert not find_sums(np.array([[1, 5], [2, 1], [6, 3]], float), [0, 1, 2], lambda found: True)


def test_only_large_figures_may_be_off_by_rounding():
    assert agree(np.array([201, 3, 5006, 5020]), np.array([200, 2, 5000, 5000]), 2).tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("first", "second", "tells"),
    [
        ([10, 20, 35], [40, 55, 60], True),
        ([100, 100, 300], [100, 200, 100], False),
        ([1, 2, 0], [0, 1, 5], False),
        ([100, 100, 100], [250, 250, 250], False),
        ([100, 220, 350], [200, 440, 700], False),
    ],
)
def test_which_sums_are_no_chance(first, second, tells):
    figures = np.array([first, second, np.add(first, second)], float)
    assert are_telling(figures, [Sum(2, 0, 1, 2)]) == tells


@pytest.mark.parametrize(
    ("values", "marks", "adds_up"),
    [
        ([5, 7, 12, 3, 3, 15], [0, 0, 1, 0, 1, 1], True),
        ([12, 5, 7, 3, 3], [1, 0, 0, 1, 0], True),
        ([5, 7, 12, 3, 4], [0, 0, 1, 0, 1], False),
        ([5, 5], [0, 1], False),
    ],
)
def test_closing_sums(values, marks, adds_up):
    assert closing_sums(np.array(values, float), np.array(marks, bool)) == adds_up


@pytest.mark.parametrize(
    "label",
    ["Zwischensumme", "Sous-total", "Total général", "Ergebnis", "Итого", "小計", "Yhteensä", "Razem:"],
)
def test_words_for_a_total(label):
    assert is_word_for_total(label) and has_word_for_total(f"Pots {label}")


def test_words_that_may_be_names():
    assert not is_word_for_total("Suma") and has_word_for_total("Suma") and not has_word_for_total("Sumac")
    assert totalled_names("Big pots Total") == ["Big pots"] and totalled_names("Summe: A") == ["A"]
