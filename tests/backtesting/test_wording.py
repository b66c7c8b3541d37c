from dataclasses import replace

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.cause import Cause
from pyomo_lsp.backtesting.outcome import Backtest, Policy
from pyomo_lsp.backtesting.stock_keeping import Books
from pyomo_lsp.backtesting.wording import comparison, verdict

from ..samples import item, plant

INSTANCE = lsp.Instance.from_dict(plant(item("a", [0, 0]), capacity=10))


def one_period(lot, mrp_lot):
    """A setup costs 100, a unit in stock 1, and demand is 10."""
    books = [Books.opened(INSTANCE).after(np.array([[[own]]]), np.array([10.0])) for own in (lot, mrp_lot)]
    policies = tuple(Policy.of("", own, np.zeros((1, 2))) for own in books)
    return Backtest(INSTANCE, ("1",), policies, [0.95], np.array([[10]]), "interrupted", [])


def test_the_verdict_compares_cost_and_names_the_worst_overload():
    service, cost, overload, stop, _ = verdict(one_period(9, 35))
    assert service.startswith("Over 1 period (1 to 1)") and "90.00%" in service
    assert cost == "The plans cost 100. Textbook MRP delivered 100.00% for 125."
    assert overload.endswith("worst in 1, with 35 on 'machine' against 10.")
    assert stop == "The replay was interrupted."


@pytest.mark.parametrize(
    ("mrp_cost", "phrase"),
    [
        (80, "25.0% more than MRP at the same service"),
        (200, "50.0% less than MRP at the same service"),
        (100, "which is about as much as MRP at the same service"),
        (100.04, "which is about as much as MRP at the same service"),
        (0, "cost nothing"),
        (None, "no saving is stated"),
    ],
)
def test_a_saving_is_stated_only_at_the_same_service(mrp_cost, phrase):
    result = replace(one_period(9, 35), stop_reason="finished", mrp_cost_at_same_service=mrp_cost)
    assert phrase in verdict(result)[1]
    assert (["Cost if both deliver 90.00%", "100", str(mrp_cost)] in comparison(result)) == (
        mrp_cost is not None
    )


@pytest.mark.parametrize(
    ("kind", "opening"), [("capacity", "The cause is"), ("likely_capacity", "A likely cause")]
)
def test_a_machine_that_is_too_small_comes_before_the_cost(kind, opening):
    cause = verdict(replace(one_period(9, 35), cause=Cause(kind, "machine", 1)))[1]
    assert cause.startswith(opening) and "ran full in 1 of 1 period" in cause


def test_the_comparison_has_only_the_costs_that_were_paid():
    rows = {name: cells for name, *cells in comparison(one_period(4, 35))}
    assert rows["… of holding"] == ["0", "25"] and "… of backlog" not in rows
    assert rows["Items served below 50%"] == ["1", "0"]
