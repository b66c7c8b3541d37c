import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pyomo_lsp as lsp

DEMAND = np.random.default_rng(1).poisson([[40], [90], [3]], (3, 18))
NAMES = ["<b>a", "b", "c"]
COSTS = {"holding_cost": 1, "setup_cost": 120, "initial_inventory": 100}
FLAGS = ["--target", "90%", "--periods", "4", "--horizon", "3", "--holding-cost", "1", "--setup-cost", "120"]


def history(demand=DEMAND):
    return pd.DataFrame(demand, pd.Index(NAMES, name="item"), [f"W{t + 1}" for t in range(demand.shape[1])])


def replayed(demand=DEMAND, **keywords):
    return lsp.backtest(
        history(demand), **{"target": 0.95, "periods": 6, "horizon": 4, **COSTS, "log": len, **keywords}
    )


@pytest.fixture(scope="module")
def result():
    return replayed()


def realised(lots, lead):
    """Cost and fill rate, a unit at a time."""
    cost = late = 0
    for own, demand in zip(lots, DEMAND[:, -6:], strict=True):
        stock = 100
        for t, wanted in enumerate(demand):
            stock += own[t - lead] if t >= lead else 0
            late += wanted - min(wanted, max(stock, 0))
            stock -= wanted
            cost += 120 * (own[t] > 0) + max(stock, 0)
    return cost, 1 - late / DEMAND[:, -6:].sum()


@pytest.mark.parametrize("lead", [0, 1])
@pytest.mark.no_cover
def test_the_figures_are_those_of_the_lots(lead):
    data = replayed(lead_time=lead).to_dict()
    assert data["periods"] == [f"W{t}" for t in range(13, 19)]
    assert [policy["name"] for policy in data["policies"]] == ["optimised", "mrp"]
    for policy in data["policies"]:
        lots = [entry["production"] for entry in policy["items"]]
        assert (policy["cost"], policy["service_level"]) == pytest.approx(realised(lots, lead))


@pytest.mark.no_cover
def test_it_never_looks_ahead(result):
    changed = DEMAND.copy()
    changed[:, -3:] *= 4
    for before, after in zip(result.policies, replayed(changed).policies, strict=True):
        assert before.production[:, :4].tolist() == after.production[:, :4].tolist()
        assert before.production[:, 4:].sum() < after.production[:, 4:].sum()


@pytest.mark.no_cover
def test_it_repeats_exactly(result):
    assert replayed(threads=1).to_dict() == result.to_dict()


def test_the_first_lots_are_those_of_forecast_import_and_solve():
    forecast = lsp.forecast(history(DEMAND[:, :12]), horizon=4, log=len)
    instance = lsp.import_tables(
        forecast, target=0.95, backlog_ratio=1, **COSTS | {"initial_inventory": 0}, log=len
    )
    lots = replayed(DEMAND[:, :13], periods=1, initial_inventory=0, gap=1e-4).policies[0].production[:, 0]
    assert lots.any() and lots == pytest.approx(lsp.solve(instance, gap=1e-4).plan.production[:, 0], rel=0.01)


@pytest.mark.no_cover
def test_capacity_and_lot_rules_hold_and_mrps_overloads_are_named():
    ours, mrp = replayed(capacity=170, lot_multiple=10, min_lot=30, frozen_periods=1, gap=0.02).policies
    for policy in (ours, mrp):
        lots = policy.production
        assert not (lots % 10).any() and lots[lots > 0].min() >= 30 and not lots[:, 0].any()
    assert ours.production.sum(axis=0).max() <= 170 and not ours.overloads
    assert (
        [load for *_, load, _ in mrp.overloads]
        == [load for load in mrp.production.sum(axis=0) if load > 170]
        != []
    )


def test_several_machines():
    routes = pd.DataFrame({"item": [*NAMES, "b"], "machine": list("xxyy"), "unit time": 1, "setup time": 0})
    lots = replayed(routes=routes, capacity=120, periods=3, gap=0.02).policies[0].route_production
    assert lots.any() and (lots[0, 0] + lots[1, 0]).max() <= 120 + 1e-6


def test_ctrl_c_keeps_the_periods_so_far(result, tmp_path):
    def interrupt(done, _):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        replayed(progress=interrupt)
    kept = stop.value.result
    assert kept.stop_reason == "interrupted" and kept.periods == ("W13", "W14")
    assert kept.policies[0].production.tolist() == result.policies[0].production[:, :2].tolist()
    lsp.write_backtest(kept, tmp_path / "b.html")
    assert "interrupted" in (tmp_path / "b.html").read_text("utf-8")


def test_the_command_prints_json_and_writes_a_page(cli):
    history().to_csv("h.csv")
    assert len(cli("backtest", "h.csv", *FLAGS, "--json", "-o", "b.html").json["periods"]) == 4
    page = Path("b.html").read_text("utf-8")
    assert page.count("<svg") == 3 and "&lt;b&gt;a" in page and not re.search(r"https?:|<script|<b>a", page)


@pytest.mark.parametrize(
    ("periods", "flags", "phrase"),
    [
        (6, "", "at least 7"),
        (1, "", "has 1 period"),
        (9, "--lead-time 3", "horizon of 4"),
        (9, "--target 1", "100%"),
        (9, "--periods 0", "--periods"),
    ],
)
def test_bad_input_is_named(cli, periods, flags, phrase):
    history(DEMAND[:, :periods]).to_csv("h.csv")
    ran = cli("backtest", "h.csv", *FLAGS, *flags.split())
    assert ran.code == 2 and phrase in " ".join(ran.err.split())
