import numpy as np
import pytest
from scipy import stats

from pyomo_lsp.tables.demand.quantiles import Quantiles, fitted_gamma, is_skewed

from ..building import refusal

Z_90 = 1.281552  # the normal's 90% quantile


@pytest.fixture
def read(imported):
    return lambda **keywords: imported(cv=None, **keywords)


@pytest.mark.parametrize(
    "keywords",
    [
        {"forecast": "item,week,mean,std\na,1,10,2\na,2,10,2\n"},
        {"forecast": "item,week,mean,cv\na,1,10,20%\na,2,10,0.2\n"},
        {"forecast": "item,W1,W2\na,10,10\n", "std": "week,std\nW2,2\nW1,2\n"},
        {"forecast": "item,W1,W2\na,10,10\n", "items": "item,std\na,2\n"},
        {"forecast": "item,W1,W2\na,10,10\n", "items": "item,cv\na,20%\n"},
        {"forecast": "date,qty\n2027-03-02,4\n2027-03-09,9\n", "items": "item,std\na,2\n", "bucket": "week"},
        {"forecast": f"week,mean,lo 80,hi 80\n1,10,{10 - 2 * Z_90},{10 + 2 * Z_90}\n"},
        {"forecast": f"week,mean,p50,p90\n1,10,10,{10 + 2 * Z_90}\n"},
        {"forecast": f"week,mean,p90,p99\n1,10,{10 + 2 * Z_90},{10 + 2 * 2.326348}\n"},
    ],
)
def test_each_source_gives_a_deviation_of_2(read, keywords):
    assert read(**keywords).demand_std == pytest.approx(2, rel=1e-5)


def test_variances_of_repeated_rows_add(read):
    assert read(forecast="week,mean,std\n1,10,3\n1,20,4\n", sum_repeats=True).demand_std.tolist() == [[5]]


@pytest.mark.parametrize(
    "keywords",
    [
        {"forecast": "week,mean,cumulative_std\nW1,9,3\nW2,9,5\n"},
        {"forecast": "week,mean\nW1,9\nW2,9\n", "cumulative_std": "item,W1,W2\na,3,5\n"},
    ],
)
def test_a_later_start_takes_off_the_earlier_variance(read, keywords):
    assert read(**keywords).cumulative_std.tolist() == [[3, 5]]
    assert read(**keywords, start="W2").cumulative_std.tolist() == [[4]]


def test_the_interval_for_demand_wins_over_that_for_its_mean(read):
    headings = "week,mean,mean_ci_lower,mean_ci_upper,obs_ci_lower,obs_ci_upper"
    instance = read(forecast=f"{headings}\n1,10,9,11,{10 - 2 * Z_90},{10 + 2 * Z_90}\n", interval=0.8)
    assert instance.demand_std == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "keywords", "phrase"),
    [
        ("week,mean,std\n1,10,-1\n", {}, "is negative"),
        ("week,mean,cumulative_std\n1,9,3\n2,9,2\n", {}, "row 3, column 'cumulative_std'"),
        ("week,mean,cumulative_std\n1,9,3\n1,9,3\n", {"sum_repeats": True}, "cannot be added up"),
        ("week,mean,lo 80,hi 80\n1,10,12,8\n", {}, "the lower bound is above the upper"),
        ("week,mean\n1,10\n", {"interval": 0.8}, "--interval needs columns"),
        ("week,mean\n1,10\n", {"items": "item,stock\na,1\n"}, "nothing says how uncertain"),
    ],
)
def test_faults(read, text, keywords, phrase):
    assert phrase in refusal(read, forecast=text, **keywords)


def ends_of(low, high):
    return Quantiles(low=np.array(low, float), high=np.array(high, float), low_chance=0.1, high_chance=0.9)


def test_only_quantiles_that_lean_upwards_and_stay_above_0_are_skewed():
    ends = ends_of([8, 8, 5, -1], [12, 20, 11, 40])
    assert is_skewed(ends, np.full(4, 10.0), np.arange(4)).tolist() == [False, True, False, False]


@pytest.mark.parametrize("middle_is_mean", [True, False])
def test_a_gamma_is_found_again_from_its_quantiles(middle_is_mean):
    true = stats.gamma(4, scale=25)  # a mean of 100, and a deviation of 50
    middle = np.array([100 if middle_is_mean else true.median()])
    ends = ends_of([true.ppf(0.1)], [true.ppf(0.9)])
    mean, std = fitted_gamma(ends, middle, middle_is_mean=middle_is_mean)
    assert [*mean, *std] == pytest.approx([100, 50], rel=1e-3)
