"""Sparse entries, the builder and the LPs on HiGHS, on problems solved by hand."""

import numpy as np
import pytest

from pyomo_lsp.solvers.builder import Builder
from pyomo_lsp.solvers.clock import Clock
from pyomo_lsp.solvers.lp import GrowingLp
from pyomo_lsp.solvers.sparse import Entries

FOREVER = Clock.after(np.inf)


def entries(dense):
    dense = np.array(dense, float)
    return Entries(*dense.nonzero(), dense[dense != 0])


def test_merging_adds_up_sorts_and_drops_what_cancels():
    merged = Entries.joined([entries([[1, 2], [3, 4]]), entries([[0, -2], [5, 0]])]).merged()
    assert (merged.row.tolist(), merged.column.tolist(), merged.value.tolist()) == (
        [0, 1, 1],
        [0, 0, 1],
        [1, 8, 4],
    )
    assert len(Entries.joined([]).merged()) == 0


def test_entries_are_priced_for_each_trial():
    own = entries([[1, 2], [3, 0]])
    trials = Entries(own.row, own.column, np.outer(own.value, [1, 10]))
    assert own.priced(np.array([1, 100]), 3).tolist() == [301, 2, 0]
    assert trials.priced(np.array([1, 100]), 2).tolist() == [[301, 3010], [2, 20]]


def test_the_builder_numbers_its_blocks_in_turn():
    model = Builder()
    x = model.columns(np.array([1.0, 2]), upper=4, integer=True, start=3)
    y = model.columns(np.array([5.0]), lower=-1)
    model.put(model.rows(2, upper=0), x, np.array([7, 8.0]))
    model.put(model.equations(1, 9), y)
    problem, start = model.finish(offset=10)
    assert problem.matrix.toarray().tolist() == [[7, 0, 0], [0, 8, 0], [0, 0, 1]]
    assert (problem.row_lower.tolist(), problem.integer.tolist()) == (
        [-np.inf, -np.inf, 9],
        [True, True, False],
    )
    assert problem.objective(start) == 3 + 6 + 10


def test_an_lp_gains_and_loses_columns():
    lp = GrowingLp()
    lp.reset(np.array([7.0]), np.array([np.inf]))
    lp.add_columns(np.array([3.0]), entries([[1]]))
    assert lp.solve(FOREVER).objective == pytest.approx(21)
    assert lp.add_columns(np.array([9.0, 2]), entries([[0, 2]]), upper=2).tolist() == [1, 2]
    solution = lp.solve(FOREVER)
    assert (solution.objective, solution.duals.item()) == pytest.approx((2 * 2 + 3 * 3, 3))
    lp.drop_columns(np.array([0]))
    assert lp.solve(FOREVER) is None


def test_an_lp_ends_with_whole_numbers():
    lp = GrowingLp()
    lp.reset(np.array([7.0]), np.array([np.inf]))
    columns = lp.add_columns(np.array([3.0, 2.5]), entries([[1, 2]]))
    assert lp.solve(FOREVER).values.tolist() == [0, 3.5]
    assert lp.solve_with_integers(columns, 0, 100, FOREVER) == pytest.approx([0, 4])
    assert lp.solve(Clock.after(-1)) is None
