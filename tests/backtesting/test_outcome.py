"""A backtest as text, as HTML and as data frames."""

from dataclasses import replace

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.figures import Policy
from pyomo_lsp.backtesting.outcome import Backtest
from pyomo_lsp.backtesting.stock_keeping import Books

from ..samples import item, plant

INSTANCE = lsp.Instance.from_dict(plant(item("a", [0, 0]), name="<shop>"))
NO_BACKLOG_COST = np.zeros((1, 2))


@pytest.fixture
def result():
    """Demand is 10, and the two policies make 9 and 35. A setup costs 100, and a unit in stock 1."""
    policies = tuple(
        Policy.of(name, Books.opened(INSTANCE).after(np.array([[[lot]]]), np.array([10.0])), NO_BACKLOG_COST)
        for name, lot in {"optimised": 9, "mrp": 35}.items()
    )
    return Backtest(INSTANCE, ("May",), policies, [0.95], np.array([[10]]), "finished", ["Too short."])


def test_it_prints_the_verdict_and_the_policies_side_by_side(result):
    lines = str(result).splitlines()
    assert lines[0] == "Backtest of '<shop>'" and lines[-1] == "- Too short."
    assert lines[1].startswith("Over 1 period (May to May), the plans delivered a fill rate (β) of 90.00%")
    assert ["Cost", "100", "125"] in [line.split() for line in lines]
    assert "&lt;shop&gt;" in result._repr_html_()


def test_its_tables(result):
    policies = result.to_dataframe().set_index("policy")
    assert policies["cost"].to_dict() == {"optimised": 100, "mrp": 125}
    assert policies["holding_cost"].to_dict() == {"optimised": 0, "mrp": 25}
    assert result.to_dataframe("items").to_numpy().tolist() == [
        ["optimised", "a", 10, 9, 0.9, 0],
        ["mrp", "a", 10, 35, 1, 25],
    ]
    assert result.to_dataframe("periods").to_numpy().tolist()[1] == ["mrp", "May", 10, 35, 25, 125, 1]


def test_one_that_was_interrupted_at_once_still_shows(result):
    policy = Policy.of("none", Books.opened(INSTANCE), NO_BACKLOG_COST)
    empty = replace(result, periods=(), policies=(policy, policy), demand=np.zeros((1, 0)), warnings=[])
    assert str(empty).splitlines()[1:] == ["The replay was interrupted before its first period."]
    assert empty.to_dataframe("periods").empty
    assert empty.to_dataframe("items")["mean_stock"].tolist() == [0, 0]
