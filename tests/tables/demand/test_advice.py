"""Each refusal of a table of demand names flags, and these give the right numbers."""

import pytest

from ..building import refusal
from ..following import advised

DAYS = "item,date,qty\na,2027-03-01,1\na,2027-03-01,2\na,2027-03-02,4\n"
GAP = "item,date,qty\na,2027-03-01,1\na,2027-03-08,2\nb,2027-03-08,4\n"


@pytest.mark.parametrize(
    ("text", "flag", "keywords", "means"),
    [
        ("item,slot,qty\na,1,5\na,2,6\n", "--period-column", {"period_column": "slot"}, [[5, 6]]),
        ("item,week,ours,theirs\na,1,5,9\n", "--mean-column", {"mean_column": "theirs"}, [[9]]),
        (DAYS, "--sum-repeats", {"sum_repeats": True}, [[3, 4]]),
        (DAYS, "--bucket", {"bucket": "day"}, [[3, 4]]),
        (GAP, "--missing-as-zero", {"missing_as_zero": True}, [[1, 2], [0, 4]]),
        (GAP, "--bucket", {"bucket": "week"}, [[1, 2], [0, 4]]),
        ("item,W1,W2\na,,2\n", "--missing-as-zero", {"missing_as_zero": True}, [[0, 2]]),
        ("item,W1,W2\na,-1,2\n", "--clip-negative", {"clip_negative": True}, [[0, 2]]),
        ("item,W1,x,W2\na,1,9,2\n", "--ignore-column", {"ignore_columns": ["x"]}, [[1, 2]]),
        ("week,qty,sort\n1,5,x\n1,6,y\n", "--item-column", {"item_column": "sort"}, [[5], [6]]),
    ],
)
def test_advice_on_the_demand(imported, text, flag, keywords, means):
    assert flag in refusal(imported, forecast=text)
    assert imported(forecast=text, **keywords).demand_mean.tolist() == means


@pytest.mark.parametrize(
    ("text", "flag"),
    [("item,version,W1,W2\na,high,1,2\na,base,8,9\n", "only"),
     (",Ours,,Theirs,\nitem,W1,W2,W1,W2\na,1,2,8,9\n", "mean-column")],
)  # fmt: skip
def test_advice_on_several_figures(imported, text, flag):
    keywords = advised(refusal(imported, forecast=text), flag)
    assert imported(forecast=text, **keywords).demand_mean.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("std", "flag", "keywords", "deviations"),
    [
        ("item,slot,std\na,1,1\na,2,2\nb,1,3\nb,2,4\n", "--column period=",
         {"columns": {"period": "slot"}}, [[1, 2], [3, 4]]),
        ("item,week,x,z\na,1,1,9\na,2,2,9\nb,1,3,9\nb,2,4,9\n", "--column std=",
         {"columns": {"std": "x"}}, [[1, 2], [3, 4]]),
        ("item,week,std\na,2,2\nb,2,4\n",
         "--start and --horizon", {"start": "2", "horizon": 1}, [[2], [4]]),
    ],
)  # fmt: skip
def test_advice_on_a_table_of_deviations(imported, std, flag, keywords, deviations):
    tables = {"forecast": "item,1,2\na,10,20\nb,30,40\n", "std": std, "cv": None}
    assert flag in refusal(imported, **tables)
    assert imported(**tables, **keywords).demand_std.tolist() == deviations


def test_advice_on_deviations_whose_items_are_not_found(imported):
    tables = {"forecast": "item,week,qty\na,1,10\n", "std": "sort,week,std\nb,1,9\na,1,2\n", "cv": None}
    assert "--column item=" in refusal(imported, **tables)
    assert imported(**tables, columns={"item": "sort"}).demand_std.tolist() == [[2]]


@pytest.mark.parametrize(
    ("columns", "cells", "flag", "keywords", "deviation"),
    [
        ("spread", "3", "--std-column", {"std_column": "spread"}, 3),
        ("spread", "3", "--std,", {"std": "week,std\n1,4\n"}, 4),
        ("spread", "3", "--cv", {"cv": 0.5}, 5),
        ("std", "", "--cv", {"cv": 0.5}, 5),
        ("yhat_lower,yhat_upper", "8.04,11.96", "--interval", {"interval": "95%"}, 1),
    ],
)
def test_advice_on_uncertainty(imported, columns, cells, flag, keywords, deviation):
    text = f"week,yhat,{columns}\n1,10,{cells}\n"
    assert flag in refusal(imported, forecast=text, cv=None)
    instance = imported(forecast=text, **{"cv": None, **keywords})
    assert instance.demand_std[0, 0] == pytest.approx(deviation, rel=1e-3)


def test_a_longer_bucket_makes_a_history_small_enough(history, monkeypatch):
    monkeypatch.setattr("pyomo_lsp.tables.demand.history.MAX_HISTORY_CELLS", 1)
    assert "--bucket" in refusal(history, DAYS, bucket="day")
    assert history(DAYS, bucket="week").demand.tolist() == [[7]]
