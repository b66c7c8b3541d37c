import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pyomo_lsp as lsp

from ..samples import ROOT

HISTORY = ROOT / "instances" / "history"


def monthly(demand):
    months = pd.period_range("2020-01", periods=np.shape(demand)[1], freq="M").astype(str)
    return pd.DataFrame(demand, pd.Index([f"P{k}" for k in range(len(demand))], name="item"), months)


def forecast(demand, horizon=6, log=len):
    table = lsp.forecast(monthly(demand), horizon=horizon, log=log)
    return {key: table[key].to_numpy().reshape(len(demand), horizon) for key in table}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_import_reads_the_forecast_with_no_further_flag(cli, suffix):
    assert cli("forecast", HISTORY / "history.csv", "--horizon", 3, "-o", f"f.{suffix}").code == 0
    assert (
        cli("import", f"f.{suffix}", "--items", HISTORY / "items.csv", "--target", 0.9, "-o", "i.json").code
        == 0
    )
    instance, table = lsp.read_instance("i.json"), lsp.forecast(HISTORY / "history.csv", horizon=3)
    assert instance.periods == ("2027-01", "2027-02", "2027-03") and set(instance.distributions) == {
        "gamma",
        "count",
    }
    assert instance.demand_mean.ravel().tolist() == table["mean"].tolist()
    assert instance.cumulative_std.ravel().tolist() == table["cumulative_std"].tolist()


def test_each_kind_of_demand_gets_its_model():
    rng, season = np.random.default_rng(0), 200 + 100 * np.sin(np.arange(66) * np.pi / 6)
    found = forecast([rng.normal(season[:60], 8), rng.normal(100, 8, 60), rng.poisson(0.4, 60)])
    assert [name.split()[0] for name in found["method"][:2, 0]] == ["seasonal", "smooth"]
    assert found["distribution"][:, 0].tolist() == ["gamma", "gamma", "count"]
    assert found["mean"][0] == pytest.approx(season[60:], rel=0.08)
    assert found["mean"][1] == pytest.approx(100, rel=0.06) and found["mean"][2] == pytest.approx(
        0.4, abs=0.25
    )


@pytest.mark.parametrize("drift", [0, 4])
def test_stated_errors_match_those_that_follow(drift):
    rng = np.random.default_rng(drift)
    demand = 200 + rng.normal(0, drift, (300, 54)).cumsum(axis=1) + rng.normal(0, 15, (300, 54))
    found = forecast(demand[:, :48])
    scores = (demand[:, 48:] - found["mean"]).cumsum(axis=1) / found["cumulative_std"]
    assert np.sqrt((scores**2).mean(axis=0)) == pytest.approx(1, abs=0.25)


def test_new_items_dead_items_gaps_and_returns():
    demand, said = np.full((4, 36), 50.0), []
    demand[0, :32], demand[1, 18:], demand[2, 33], demand[3, 34:] = 0, 0, np.nan, [150, -50]
    found = forecast(demand, log=said.append)
    assert (
        found["mean"][:, 0] == pytest.approx([50, 0, 50, 50], abs=6) and not found["cumulative_std"][1].any()
    )
    for k, kind in enumerate(("New items", "Dead items", "Gaps", "Returns")):
        assert [line for line in said if line.startswith(f"{kind} ('P{k}')")]


def test_order_lines_give_what_their_sums_give():
    demand = np.random.default_rng(0).integers(2, 30, (2, 10))
    lines = [
        (f"P{k}", f"2020-{t + 1:02}-{day}", part)
        for (k, t), total in np.ndenumerate(demand)
        for day, part in ((13, 1), (28, total - 1))
    ]
    table = lsp.forecast(
        pd.DataFrame(lines, columns=["item", "date", "qty"]), horizon=6, bucket="month", log=len
    )
    assert table["mean"].tolist() == forecast(demand)["mean"].ravel().tolist()


@pytest.mark.parametrize(
    ("text", "horizon", "phrase"),
    [
        ("item,W1\na,5\n", 2, "at least 2"),
        ("item,W1,W2\na,5,6\n", 0, "--horizon"),
        ("item,W1,W2\na,5,6\n", 521, "520"),
    ],
)
def test_bad_input_is_named(cli, text, horizon, phrase):
    Path("h.csv").write_text(text)
    ran = cli("forecast", "h.csv", "--horizon", horizon, "-o", "f.csv")
    assert ran.code == 2 and phrase in ran.err and not Path("f.csv").exists()


def test_without_the_library_the_install_command_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "statsforecast", None)
    ran = cli("forecast", HISTORY / "history.csv", "--horizon", 3, "-o", "f.csv")
    assert ran.code == 2 and 'pip install "pyomo-lsp[forecast]"' in ran.err
