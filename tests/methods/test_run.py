"""A run that is derived from another."""

import numpy as np
import pytest

import pyomo_lsp as lsp


def test_every_drawn_seed_is_one_that_the_solvers_take(run):
    rng = np.random.default_rng(0)
    seeds = {run.with_seed_from(rng).options.seed for _ in range(500)}
    assert len(seeds) == 500
    assert min(seeds) >= 0 and max(seeds) <= 2_000_000_000


def test_a_derived_gap_is_at_most_the_whole_cost(run):
    assert [run.with_gap(1.8).options.gap, run.aside(1.8).options.gap] == [1, 1]


@pytest.mark.parametrize("seed", [3, 52, 2_000_000_000])
def test_a_bill_is_planned_with_any_seed(seed):
    bill = lsp.generate("tree40x16", seed=1, measure="gamma")
    assert lsp.solve(bill, gap="20%", seed=seed, time_limit=None).status == "optimal"
