"""A remedy's figures are rounded to the side that keeps a plan."""

import numpy as np

from pyomo_lsp.diagnosis.figures import increased, level_rounded_down, rounded_up


def test_amounts_go_up_to_three_digits_but_not_for_dust():
    assert rounded_up(np.array([0, 0.10401, 0.1 + 0.2, 12_301])).tolist() == [0, 0.105, 0.3, 12_400]


def test_levels_go_down_and_are_never_one():
    assert [level_rounded_down(level) for level in (0.8499, 0.9997996, 1)] == [0.849, 0.99979, 0.99999]


def test_only_increased_amounts_are_tidied():
    assert increased(np.array([0.1, 1 / 3]), np.array([0.2, 0])).tolist() == [0.3, 1 / 3]
