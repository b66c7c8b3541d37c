"""However the two lanes are shared out, the turns end at the enumerated optimum."""

from dataclasses import replace

import pytest

from pyomo_lsp.methods.decomposition import turns as module
from pyomo_lsp.methods.decomposition.incumbent import Incumbent
from pyomo_lsp.methods.decomposition.turns import Turns

from ..small_plants import enumerated, tuned

SEEDS = range(1, 12, 2)


def in_short_turns(case, run, bound=0):
    short = {"first_turn": 0.2, "longest_turn": 0.5, "work_before_compiled_loops": 0}
    best = Incumbent(case.plant, tuned(run, diving=False, **short))
    best.prove(bound)
    turns = Turns(best)
    while not turns.are_over:
        turns.take()
    return best


@pytest.mark.parametrize("seed", SEEDS)
def test_one_thread_and_two_prove_the_same_plan(seed, run):
    case = enumerated(seed, items=3)
    one = in_short_turns(case, run)
    two = in_short_turns(case, replace(run, options=replace(run.options, threads=2)))
    assert (one.cost, one.bound) == pytest.approx((case.optimum, case.optimum), rel=2e-6)
    assert (one.cost, one.bound) == (two.cost, two.bound)


def test_a_lagging_tree_gives_way_to_a_second_portfolio_and_still_closes_the_gap(run, monkeypatch):
    seeds_of_portfolios = set()

    class Watched(module.Portfolio):
        def __init__(self, best):
            super().__init__(best)
            seeds_of_portfolios.add(best.run.options.seed)

    monkeypatch.setattr(module, "Portfolio", Watched)
    for seed in SEEDS:
        case = enumerated(seed, items=3)
        best = in_short_turns(case, run, bound=0.9999 * case.optimum)
        assert (best.cost, best.bound) == pytest.approx((case.optimum, case.optimum), rel=2e-6)
    assert len(seeds_of_portfolios) == 2
