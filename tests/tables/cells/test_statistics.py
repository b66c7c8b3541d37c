import pytest

from pyomo_lsp.tables.cells.statistics import Bound, bound_in, is_statistic, quantile_in


@pytest.mark.parametrize(
    ("heading", "bound"),
    [
        ("Lo 80", Bound(model="", is_upper=False, coverage=0.8)),
        ("80%_upper", Bound(model="", is_upper=True, coverage=0.8)),
        ("AutoETS-hi-95", Bound(model="autoets", is_upper=True, coverage=0.95)),
        ("Lower bound (0,9)", Bound(model="", is_upper=False, coverage=0.9)),
        ("yhat_lower", Bound(model="yhat", is_upper=False, coverage=None)),
        ("obs_ci_upper", Bound(model="obs", is_upper=True, coverage=None)),
        ("hi 100", Bound(model="", is_upper=True, coverage=None)),
        ("flow", None),
    ],
)
def test_bounds(heading, bound):
    assert bound_in(heading) == bound


@pytest.mark.parametrize(
    ("heading", "quantile"),
    [
        ("p10", ("", 0.1)),
        ("0.9", ("", 0.9)),
        ("X0.9", ("", 0.9)),
        ("0.5%", ("", 0.005)),
        ("90th percentile", ("", 0.9)),
        ("NHITS-median", ("nhits", 0.5)),
        ("m-ql0.25", ("m", 0.25)),
        ("10", None),
        ("X10", None),
        ("p100", None),
        ("lo-80%", None),
    ],
)
def test_quantiles(heading, quantile):
    assert quantile_in(heading) == quantile


def test_sample_paths_are_statistics_and_the_mean_is_none():
    assert is_statistic("Sample_12")
    assert not is_statistic("mean")
