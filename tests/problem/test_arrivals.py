import numpy as np

from pyomo_lsp.problem.arrivals import Arrivals

ARRIVALS = Arrivals(np.array([0, 1, 5]), yields=np.ones(3))
LOTS = np.array([[1.0, 2, 3], [4, 5, 6], [7, 8, 9]])


def test_a_lot_is_due_its_lead_time_later_even_past_the_horizon():
    assert ARRIVALS.due(np.arange(3), 1).tolist() == [1, 2, 6]
    assert ARRIVALS.due(1, np.array([0, 2])).tolist() == [1, 3]


def test_only_lots_that_arrive_within_the_horizon_are_in_time():
    assert ARRIVALS.is_in_time(3).tolist() == [[True, True, True], [True, True, False], [False, False, False]]


def test_lots_arrive_whole_and_late_ones_never():
    assert ARRIVALS.of(LOTS).tolist() == [[1, 2, 3], [0, 4, 5], [0, 0, 0]]


def test_the_lots_for_their_own_arrivals_are_those_in_time():
    assert ARRIVALS.lots_for(ARRIVALS.of(LOTS)).tolist() == [[1, 2, 3], [4, 5, 0], [0, 0, 0]]


def test_a_table_by_route_moves_with_its_item():
    by_route = np.stack([LOTS, 10 * LOTS], axis=1)
    assert ARRIVALS.by_arrival(by_route, fill=-1)[1].tolist() == [[-1, 4, 5], [-1, 40, 50]]
    assert ARRIVALS.by_start(by_route, fill=-1)[1].tolist() == [[5, 6, -1], [50, 60, -1]]


def test_a_mask_stays_a_mask():
    assert ARRIVALS.by_arrival(LOTS > 0, fill=False).dtype == bool
