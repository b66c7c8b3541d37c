"""Big-M tightening, against figures worked out by hand and against enumeration."""

from itertools import product

import numpy as np
import pytest

from pyomo_lsp.solvers.big_m import cut_to_what_fits, implied_bounds, is_sound, tightened, units_within_reach

from .problems import INF, lot_and_setup, problem, rows_of

M = 1e9


@pytest.mark.parametrize(
    ("row", "cut"),
    [
        ((-INF, [1, -M], 0), (-INF, [1, -40], 0)),
        ((0, [-1, M], INF), (0, [-1, 40], INF)),
        ((-INF, [1, M], M), (-INF, [1, 40], 40)),
        ((-INF, [1, -M], 15), (-INF, [1, -25], 15)),
        ((-INF, [1, -M], 50), (-INF, [1, 0], 50)),
    ],
    ids=["switches on", "as a ≥ row", "switches off", "with a free part", "never binds"],
)
def test_a_big_m_is_cut_to_the_largest_lot(row, cut):
    assert rows_of(tightened(lot_and_setup(row), np.ones(2))) == [cut]


@pytest.mark.parametrize(
    "given",
    [
        lot_and_setup((-INF, [1, -1000], 0)),
        lot_and_setup((0, [1, -M], 0)),
        lot_and_setup((-INF, [1, -M], 0), most=INF),
        problem([1, 1, 1], [(-INF, [1, -M, -M], 0)], upper=[40, 1, 1], integer=[False, True, True]),
        problem([1, 1], [(-INF, [1, -M], 0)], upper=[40, 2], integer=[False, True]),
    ],
    ids=["small", "an equality", "needed in full", "two in a row", "not binary"],
)
def test_other_coefficients_are_left(given):
    assert rows_of(tightened(given, np.ones(len(given.cost)))) == rows_of(given)


def test_large_is_measured_in_the_variables_units():
    given = lot_and_setup((-INF, [1, -M], 0))
    assert tightened(given, np.array([1e6, 1])) is given


def test_a_bound_may_follow_from_a_chain_of_rows():
    chain = problem([0, 0, 0], [(-INF, [1, -2, 0], 0), (-5, [0, -1, -1], INF), (3, [0, 0, 1], INF)])
    lower, upper = implied_bounds(chain)
    assert lower == pytest.approx([0, 0, 3]) and upper == pytest.approx([4, 2, 5])


def test_a_variable_without_a_bound_lets_no_other_have_one():
    lower, upper = implied_bounds(problem([0, 0], [(-INF, [1, 1], 7)], lower=[0, -INF]))
    assert lower.tolist() == [0, -INF] and upper == pytest.approx([INF, 7])


@pytest.mark.parametrize("seed", range(10))
def test_no_whole_solution_is_lost_or_gained(seed):
    rng = np.random.default_rng(seed)
    rows = []
    for _ in range(2):
        big_m = rng.choice([-1e6, 1e6])
        factors = np.array([*rng.choice([-2, 1, 3], 2), big_m])
        end = rng.integers(0, 9) + max(big_m, 0)
        rows.append((-INF, factors, end) if rng.random() < 0.5 else (-end, -factors, INF))
    given = problem([0, 0, 0], rows, upper=[4, 4, 1], integer=[False, False, True])
    cut = tightened(given, np.ones(3))
    assert abs(cut.matrix).max() < 100
    for point in map(np.array, product(range(5), range(5), range(2))):
        assert cut.rows_hold(point, 1e-3) == given.rows_hold(point, 1e-3)


@pytest.mark.parametrize(
    ("capacity_row", "big_m"),
    [
        ((-INF, [2, 20], 100), 40),
        ((-INF, [2, 20], 10), 0),
        ((-INF, [2, 20], 1e6), 500),
        ((-INF, [2, 20], INF), 500),
        ((-INF, [0, 20], 100), 500),
    ],
)
def test_a_lot_is_at_most_what_fits_after_its_setup(capacity_row, big_m):
    given = lot_and_setup((-INF, [1, -500], 0), capacity_row, most=INF)
    cut = cut_to_what_fits(given, np.array([0]), np.array([1]))
    assert rows_of(cut) == [(-INF, [1, -big_m], 0), capacity_row]


def test_a_row_of_another_form_is_no_switch():
    given = lot_and_setup((-INF, [1, -500], 5), (-INF, [2, 20], 100))
    assert cut_to_what_fits(given, np.array([0]), np.array([1])) is given


@pytest.mark.parametrize(("values", "holds"), [([40, 1], True), ([1e-7, 0], True), ([0.01, 0], False)])
def test_a_big_m_earns_its_row_no_tolerance_while_it_is_off(values, holds):
    assert is_sound(lot_and_setup((-INF, [1, -M], 0)), np.ones(2), np.array(values, float)) == holds


@pytest.mark.parametrize(("most", "relief", "unit"), [(INF, 0, 2.0**-30), (0, 0, 2.0**-30), (INF, -1, 8)])
def test_a_prohibitive_coefficient_shrinks_the_unit_unless_another_term_makes_room(most, relief, unit):
    given = problem([0, 0, 0], [(-INF, [1, 2.0**40, relief], 1024)], upper=[INF, most, INF])
    assert units_within_reach(given, np.full(3, 8.0)).tolist() == [8, unit, 8]
