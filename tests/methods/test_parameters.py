from dataclasses import fields

import pytest

from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing.kernels import arguments as one_level
from pyomo_lsp.methods.decomposition.multi_level.annealing.kernels import arguments as multi_level
from pyomo_lsp.methods.parameters.bills import LevelMoveOdds
from pyomo_lsp.methods.parameters.heuristics import MoveOdds


@pytest.mark.parametrize(("odds", "kinds"), [(MoveOdds, one_level), (LevelMoveOdds, multi_level)])
def test_the_odds_of_moves_are_in_the_order_of_their_kernels_kinds(odds, kinds):
    numbers = [getattr(kinds, move.name.upper()) for move in fields(odds)]
    assert numbers == list(range(len(numbers)))
