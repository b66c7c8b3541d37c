import threading

import numpy as np
import pytest
from scipy.optimize import brentq

import pyomo_lsp as lsp
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.methods.run import Run
from pyomo_lsp.methods.sizing import polish

from ..reference import expected_excess
from ..samples import ANSWERS, case, item, plant, solved

pytestmark = pytest.mark.no_cover


def in_other_units(data, quantity, money):
    factors = {
        **dict.fromkeys(("demand_mean", "demand_std", "initial_inventory", "setup_time"), quantity),
        "holding_cost": money / quantity,
        "setup_cost": money,
    }
    items = [
        own | {key: np.multiply(own[key], factor) for key, factor in factors.items() if key in own}
        for own in data["items"]
    ]
    return {**data, "items": items[::-1], "capacity": np.multiply(data["capacity"], quantity)}


@pytest.mark.parametrize(("quantity", "money"), [(1e-3, 1e-3), (1e6, 1e-3), (1e-3, 1e6), (1e6, 1e6)])
@pytest.mark.parametrize("name", ["small-beta", "small-opening-stock"])
def test_units_and_the_order_of_items_do_not_matter(name, quantity, money, method, solver):
    result = solved(in_other_units(case(name), quantity, money), method=method, solver=solver, segments=20)
    assert result.cost / money == pytest.approx(ANSWERS["optimum"][name], rel=0.001)


def test_a_huge_capacity_is_as_good_as_none(method):
    costs = [
        solved({**case("small-beta"), "capacity": capacity}, method=method).cost for capacity in (1e12, None)
    ]
    assert costs[0] == pytest.approx(costs[1], rel=0.001)


ONE_LOT = brentq(lambda supply: expected_excess(supply, 100, 400) - 5, 0, 300)
EDGES = {
    "one item, one period": (plant(item("a", [100], 20)), 100 + (ONE_LOT - 100 + 5)),
    "no demand": (plant(item("a", [0, 0]), item("b", [0, 0]), capacity=5), 0),
    "no demand, with stock": (plant(item("a", [0, 0], initial_inventory=7)), 14),
    "zero costs": (plant(item("a", [50, 60], 9, 0, 0), capacity=80), 0),
    "free holding": (plant(item("a", [50, 60], 9, 0, 30)), 30),
    "free setups": (plant(item("a", [50, 60], 0, 3, 0), target=1), 0),
    "zero unit time": (plant(item("a", [50, 60], unit_time=0, setup_time=1), capacity=1, target=1), 160),
    "no time at all": (plant(item("a", [50, 60], unit_time=0), capacity=0, target=1), 160),
    "setup longer than a period": (
        plant(item("a", [0, 60], holding=9, setup_time=[1, 99]), capacity=70, target=1),
        640,
    ),
    "stock covers the horizon": (plant(item("a", [10, 20], 1, initial_inventory=100), capacity=0), 160),
    "opening backlog": (
        plant(item("a", [10], initial_inventory=-30), target=1, measure="gamma", capacity=40),
        100,
    ),
    "a long name": (plant(item("é [x] " * 50, [10]), target=1), 100),
    "a millionfold": (
        plant(item("a", [1e6, 1e6], 0, 1e-3), item("b", [1, 1], 0, 10), target=1, capacity=1.5e6),
        310,
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_edge_cases(name, method, solver):
    data, cost = EDGES[name]
    assert solved(data, method=method, solver=solver).cost == pytest.approx(cost, rel=1e-4, abs=1e-6)


def test_a_setup_that_never_fits_is_infeasible(method):
    result = solved(plant(item("a", [10, 10], 1, setup_time=50), capacity=40), method=method)
    assert result.status == "infeasible" and result.diagnosis.reachable_service_level is None


def test_polishing_does_not_wait_for_a_block_that_ignores_the_limit(monkeypatch):
    whole, released = plant_of(lsp.generate("tight", items=200, periods=52)), threading.Event()
    lots = np.diff(whole.demand.mean)[:, None]
    with Run.start(Options()) as run:

        def stuck(_, start, *__):
            run.clock.signals.interrupted = True
            released.wait()
            return start

        monkeypatch.setattr(polish, "_at_once", stuck)
        try:
            assert (polish.polish(whole, lots > 0, lots, run).lots == lots).all()
        finally:
            released.set()
