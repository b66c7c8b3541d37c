"""Where more supply can lower the fill rate, nothing may take the largest supply for the best."""

import pytest

import pyomo_lsp as lsp

from ..reference import check
from ..samples import item, plant, solved


def heavy_first_tail(**more):
    return plant(item("a", [3, 4], [8, 1], distribution="count", lot_multiple=1), frozen_periods=1, **more)


def highest_level(data):
    return max(check(data, [[0, lot]], [[0, int(lot > 0)]]).level for lot in range(300))


def test_best_effort_comes_near_the_highest_level_of_any_lot():
    data = heavy_first_tail()
    result = lsp.solve(lsp.Instance.from_dict(data), best_effort=True)
    assert highest_level(data) == pytest.approx(0.588, abs=5e-4)
    assert result.service_level >= highest_level(data) - 0.004


def test_a_target_that_only_a_middling_lot_reaches_is_met_and_is_the_reachable_level():
    assert solved(heavy_first_tail(target=0.585)).status == "optimal"
    assert 0.585 <= solved(heavy_first_tail()).diagnosis.reachable_service_level <= 0.588


def test_normal_demand_can_be_served_best_by_less_than_the_largest_lot():
    """The wide second period is often negative. A first lot that ends near its mean is counted against."""
    data = plant(item("a", [100, 1], [1, 50], max_lot=100, firm_lots=[None, 0]), target=0.99)
    best = max(check(data, [[lot, 0]], [[1, 0]]).level for lot in range(101))
    assert lsp.solve(lsp.Instance.from_dict(data), best_effort=True).service_level >= best - 0.0041


@pytest.mark.parametrize(
    ("data", "is_warned"),
    [
        (heavy_first_tail(target=0.5), True),
        (heavy_first_tail(target=0.5, measure="gamma"), False),
        (plant(item("a", [3, 4], [8, 1], distribution="gamma")), True),
        (plant(item("a", [3, 4], [3, 3], distribution="count")), False),
        (plant(item("a", [100, 120], [30, 10], distribution="gamma")), False),
    ],
)
def test_such_a_tail_is_warned_of(data, is_warned):
    assert any("heavier tail" in warning for warning in solved(data).warnings) == is_warned
