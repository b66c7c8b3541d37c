import numpy as np

import pyomo_lsp as lsp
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
    assert cost == "They cost 100, which is 20.0% less than textbook MRP, which delivered 100.00%."
    assert overload.endswith("worst in 1, with 35 on 'machine' against 10.")
    assert stop == "The replay was interrupted."


def test_the_comparison_has_only_the_costs_that_were_paid():
    rows = {name: cells for name, *cells in comparison(one_period(4, 35))}
    assert rows["… of holding"] == ["0", "25"] and "… of backlog" not in rows
    assert rows["Items served below 50%"] == ["1", "0"]
