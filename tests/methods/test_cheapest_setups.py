"""The setups and carries for given lots, against a trial of all of them."""

import itertools
import random

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.cheapest_setups import with_cheapest_setups
from pyomo_lsp.problem.instance import shop_of

from ..reference import check
from ..samples import item

NAN = np.nan


def machine(*items, **more):
    return {"cover_demand": True, "capacity": 100, "carry_over": True, "items": list(items), **more}


def completed(data, lots, **given):
    tables = {key: np.array(table, float)[:, None] for key, table in given.items()}
    shop = shop_of(lsp.Instance.from_dict(data))
    return with_cheapest_setups(shop, np.array(lots, float)[:, None], **tables)


def random_case(seed, items=2, periods=3):
    draw = random.Random(seed)
    lots = [[draw.choice([0, 10, 20]) for _ in range(periods)] for _ in range(items)]
    entries = [
        item(f"P{k}", own, setup=[draw.randint(1, 9) for _ in own], setup_time=draw.randint(1, 9))
        for k, own in enumerate(lots)
    ]
    capacity = [sum(period) + draw.randint(0, 12) for period in zip(*lots, strict=True)]
    start = {"initial_setup": "P0"} if draw.random() < 0.5 else {}
    return machine(*entries, capacity=capacity, overtime=4, overtime_cost=0.7, **start), lots


def least_cost(data, lots):
    """None if no setups fit."""
    states = [[(1, 0), (0, 1), (1, 1)] + ([] if lot else [(0, 0)]) for own in lots for lot in own]
    costs = []
    for choice in itertools.product(*states):
        setups, carried = np.array(choice).T.reshape(2, len(lots), -1)
        if carried.sum(axis=0).max() <= 1:
            figures = check(data, lots, setups.tolist(), carried.tolist())
            costs += [] if figures.faults else [figures.cost]
    return min(costs, default=None)


@pytest.mark.parametrize("seed", range(10))
def test_no_other_setups_fit_and_cost_less(seed):
    data, lots = random_case(seed)
    plan = completed(data, lots)
    figures = check(data, lots, plan.setup.tolist(), plan.carried.tolist())
    assert (None if figures.faults else figures.cost) == pytest.approx(least_cost(data, lots))


def test_a_run_waits_through_idle_periods_but_not_through_another_lot():
    data = machine(item("a", [5] * 5), item("b", [5] * 5, setup=1))
    plan = completed(data, [[9, 0, 9, 0, 9], [0, 0, 0, 9, 0]])
    assert plan.setup.tolist() == [[1, 0, 0, 0, 1], [0, 0, 0, 1, 0]]
    assert plan.carried.tolist() == [[0, 1, 1, 0, 0], [0] * 5]


def test_lots_that_cannot_fit_overload_as_little_as_they_can():
    dear = item("dear", [5, 5], setup=500, setup_time=1)
    slow = item("slow", [5, 5], setup_time=30)
    plan = completed(machine(dear, slow), [[10, 50], [10, 50]])
    assert plan.carried.tolist() == [[0, 0], [0, 1]]


def test_what_is_given_is_kept():
    data = machine(item("a", [5, 5], setup=500), item("b", [5, 5]))
    plan = completed(data, [[5, 5], [5, 5]], setup=[[1, 1], [NAN, NAN]], carried=[[0, 0], [NAN, NAN]])
    assert plan.setup.tolist() == [[1, 1], [1, 0]] and plan.carried.tolist() == [[0, 0], [0, 1]]
