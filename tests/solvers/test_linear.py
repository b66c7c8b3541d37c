"""Fixing and scaling a linear problem, and the settings of a run."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.solvers.linear import Settings, power_of_two

from .problems import INF, lot_and_setup, problem, rows_of


def test_a_value_to_fix_is_moved_within_its_bounds_and_the_original_is_left():
    given = lot_and_setup((-INF, [1, -40], 0))
    fixed = given.fixing(np.array([0]), 99)
    assert (fixed.lower.tolist(), fixed.upper.tolist()) == ([40, 0], [40, 1])
    assert given.lower.tolist() == [0, 0]


def test_fixed_terms_move_into_the_ends():
    fixed = lot_and_setup((2, [1, -30], 5)).fixing(np.array([1]), 1)
    assert rows_of(fixed.without_fixed_terms()) == [(32, [1, 0], 35)]


def test_rows_can_be_left_out():
    given = lot_and_setup((0, [1, 2], 3), (4, [5, 6], 7))
    assert rows_of(given.without_rows(np.array([0]))) == [(4, [5, 6], 7)]


def test_scales_are_powers_of_two():
    assert power_of_two(np.array([0, 0.3, 1, 1000])).tolist() == [1, 0.25, 1, 1024]


def test_scaling_keeps_the_objective_and_the_solutions():
    given = problem([3e6, 5e-3], [(10, [7e4, 2e-4], 90)], upper=[1, 1e7], offset=11, money=-1)
    unit = np.array([2.0**-14, 2.0**16])
    scaled, cost_unit = given.scaled(unit)
    assert scaled.money == -cost_unit and 0.7 < abs(scaled.matrix).max() < 1.42
    for values, holds in [([1e-4, 1e5], True), ([1e-4, 1e3], False), ([1e-3, 2e5], False)]:
        assert scaled.objective(values / unit) * cost_unit == pytest.approx(given.objective(np.array(values)))
        assert scaled.rows_hold(values / unit, 0) == holds
    assert (scaled.upper * unit).tolist() == [1, 1e7]


def test_the_scaled_problem_does_not_depend_on_the_users_units():
    grams = 1024
    in_kilos, _ = lot_and_setup((-INF, [1, -40], 0), cost=[8, 50]).scaled(np.array([4.0, 1]))
    given = lot_and_setup((-INF, [1, -40 * grams], 0), most=40 * grams, cost=[8 * 64 / grams, 50 * 64])
    in_grams, _ = given.scaled(np.array([4.0 * grams, 1]))
    assert rows_of(in_grams) == rows_of(in_kilos) and in_grams.cost.tolist() == in_kilos.cost.tolist()


def test_a_big_m_does_not_scale_away_what_it_switches():
    scaled, _ = lot_and_setup((-INF, [1, -1e10], 0)).scaled(np.ones(2))
    assert scaled.matrix[0, 0] == 1 / 1024


def test_a_problem_without_costs_keeps_its_money():
    assert lot_and_setup((0, [1, 1], 1), cost=[0, 0]).scaled(np.ones(2))[1] == 1


def test_a_log_file_is_taken_out_of_the_options_and_added_to(tmp_path):
    heard = []
    settings = Settings(options={"LogFile": tmp_path / "log", "other": 1}, log=heard.append).with_log_file()
    settings.log("one ")
    settings.log("two")
    assert settings.options == {"other": 1}
    assert (tmp_path / "log").read_text() == "".join(heard) == "one two"


def test_a_log_file_that_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(lsp.InputError, match="cannot be written"):
        Settings(options={"log_file": tmp_path / "missing" / "log"}).with_log_file()
