"""The formula of docs/weekly.md, worked out on paper."""

import pytest

from pyomo_lsp.replanning.aim import aim


@pytest.mark.parametrize(
    ("target", "achieved", "periods", "aimed"),
    [
        pytest.param(0.95, 0.95, 20, 0.95, id="on course"),
        pytest.param(0.95, 0.5, 0, 0.95, id="no past"),
        pytest.param(0.95, 0.94, 5, 0.97, id="behind: 5% - 4 x 1% x 5/10"),
        pytest.param(0.95, 0.96, 10, 0.93, id="ahead: 5% + 4 x 1% x 10/10 x 10/20"),
        pytest.param(0.95, 0.5, 10, 0.99, id="at least a fifth of the shortage"),
        pytest.param(0.95, 1, 1000, 0.75, id="at most five times the shortage"),
        pytest.param(0.6, 1, 1000, 0.3, id="at least half the target"),
        pytest.param(1, 0.9, 10, 1, id="a promise of all"),
    ],
)
def test_the_aim(target, achieved, periods, aimed):
    assert aim(target, achieved, periods, horizon=10) == pytest.approx(aimed)


def test_better_service_so_far_never_raises_the_aim():
    aims = [aim(0.9, achieved / 100, 6, horizon=8) for achieved in range(101)]
    assert aims == sorted(aims, reverse=True)
