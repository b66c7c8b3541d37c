"""What a caller's rows can ask of each item, worked out by hand for one period."""

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.plugins.ceiling import Ceiling, affordable
from pyomo_lsp.plugins.rows import Rows, contradict_each_other
from pyomo_lsp.solvers.sparse import Entries

from ..samples import item, plant


@pytest.fixture
def pair():
    """Only the first item has demand: 4 units."""
    return plant_of(lsp.Instance.from_dict(plant(item("a", [4]), item("b", [0], holding=2), target=1)))


def rows(*lines):
    """Each line has the factors of the two setups, those of the two lots, and the size."""
    per_setup, per_lot, limit = (np.array(part, float) for part in zip(*lines, strict=True))
    setups, lots = (Entries(*factors.nonzero(), factors[factors != 0]) for factors in (per_setup, per_lot))
    return Rows(setups, lots, limit)


def test_a_chain_has_a_proven_ceiling(pair):
    assert Ceiling.of(pair, rows(([0, 0], [3, -1], 0))).proven.tolist() == [4, 12]


def test_a_circle_has_none_until_a_cost_is_known(pair):
    equal = rows(([0, 0], [1, -1], 0), ([0, 0], [-1, 1], 0))
    ceiling = Ceiling.of(pair, equal)
    assert np.isinf(ceiling.proven).all() and np.isfinite(ceiling.likely).all()
    # A cost of 96, and the 4 that selling saves, pay for holding 100 more of "a" or 50 of "b".
    assert affordable(pair, equal, 96).tolist() == [104, 50]


@pytest.mark.parametrize(("lead", "is_contradiction"), [(0, False), (1, True)])
def test_two_lots_cannot_each_be_ahead_of_the_other(pair, lead, is_contradiction):
    both = rows(([0, 0], [1, -1], -lead), ([0, 0], [-1, 1], -lead))
    assert contradict_each_other(pair, both) == is_contradiction


def test_a_big_m_is_cut_to_the_largest_lot_either_way_round(pair):
    cut = rows(([0, -1e9], [1, 0], 0), ([0, 1e9], [1, 0], 1e9)).tightened(pair)
    assert (cut.setups.value.tolist(), cut.limit.tolist()) == ([-4, 4], [0, 4])
