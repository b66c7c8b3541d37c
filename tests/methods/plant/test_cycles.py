"""A cycle's figures are the sums of its periods' figures."""

import numpy as np
import pytest

from pyomo_lsp.methods.plant.cycles import Cycles
from pyomo_lsp.solvers.sparse import Entries

from ...samples import item, plant
from ..small_plants import by_period, enumerated, plant_from

SETUP = np.array([[[True, False, True, False]]])
POINTS = np.array([[30, 80, 140.0], [150, 190, 260]])


def one_item(measure):
    return plant(item("a", [40, 50, 30, 60], 12, holding=2, receipts=[0, 0, 0, 9]), measure=measure)


@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_stock_cost_and_shortage(measure):
    data = one_item(measure)
    cycles = Cycles.of(plant_from(data), SETUP)
    for trial, (first, second) in enumerate(POINTS.T):
        stock, _, shortage = by_period(data, data["items"][0], [first, 0, second - first, 0])
        assert cycles.stock_cost(POINTS)[:, trial] == pytest.approx(2 * stock.reshape(2, 2).sum(axis=1))
        assert cycles.shortage(POINTS)[:, trial] == pytest.approx(shortage.reshape(2, 2).sum(axis=1))


def test_the_convex_shortage_is_never_less_and_touches_where_asked():
    cycles = Cycles.of(plant_from(one_item("beta")), SETUP)
    points = np.tile(np.linspace(0, 300, 61), (2, 1))
    convex, true = cycles.shortage(points, exact_at=np.array([50.0, 100])), cycles.shortage(points)
    assert (convex >= true - 1e-9).all() and (np.diff(convex, 2) >= -1e-9).all()
    assert convex[[0, 1], [10, 20]] == pytest.approx(true[[0, 1], [10, 20]])
    assert (np.diff(true[1], 2) < -1e-3).any()


@pytest.mark.parametrize("seed", range(6))
def test_curved_and_linear_use_add_up_to_that_of_the_plan(seed):
    whole = enumerated(seed).plant
    lots = np.array([[[40, 0, 20.0]], [[20, 60, 0]]])
    cycles = Cycles.of(whole, lots > 0)
    cumulative = np.array([40, 60, 20, 80.0])
    curved = cycles.curved_use(cumulative[:, None])
    _, linear = cycles.of_one_unit_more(np.zeros(4, int), np.zeros(4, int))
    use = Entries.joined([Entries(curved.row, curved.column, curved.value[:, 0]), linear.times(cumulative)])
    without_setups = whole.use(np.zeros(whole.shape, bool), lots)
    assert use.row_totals(len(whole.rows)) == pytest.approx(without_setups)


def test_the_nearest_kink_is_where_certain_demand_is_just_met():
    cycles = Cycles.of(plant_from(plant(item("a", [40, 50, 30, 60], initial_inventory=5))), SETUP)
    assert cycles.nearest_kink(np.array([70.0, 130])).tolist() == [85, 115]
    assert cycles.at_last_means(2).tolist() == [[85, 35], [175, 115]]
