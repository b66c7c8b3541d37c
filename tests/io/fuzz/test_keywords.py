"""Whatever a keyword holds, a function answers, or raises an input error that names it or its value."""

from pathlib import Path

import numpy as np
import pytest

import pyomo_lsp as lsp

from .plants import bikes

pytestmark = pytest.mark.no_cover

BIKES = lsp.Instance.from_dict(bikes())
WRONG = [
    True,
    -1,
    10**400,
    float("nan"),
    "",
    "x",
    b"x",
    [],
    [1, 2],
    {1: 2},
    {"A": None},
    np.ones(2),
    object(),
]


def gives_or_refuses(function, keyword, **right):
    for value in WRONG:
        try:
            function(**right | {keyword: value})
        except lsp.InputError as error:
            causes = (keyword[:4], repr(value)[:20], f"{value}: cannot be read")
            assert any(cause in str(error) for cause in causes), (value, str(error))


@pytest.mark.parametrize("keyword", ["instance", "price", "group_prices", "achieved", "achieved_groups"])
def test_steer(keyword):
    gives_or_refuses(lsp.steer, keyword, instance=BIKES, price=2, achieved=0.9, achieved_periods=3)


@pytest.mark.parametrize("keyword", ["instance", "history", "season", "dated_by", "exclude"])
def test_calibrate(guarded, keyword, monkeypatch):
    pytest.importorskip("statsforecast")
    monkeypatch.setattr("pyomo_lsp.steering.calibrate.calibration", lambda *_: ({}, []))
    gives_or_refuses(lsp.calibrate, keyword, instance=BIKES, history="history.csv", log=len)


@pytest.mark.parametrize("keyword", ["instance", "plan", "item"])
def test_peg(guarded, keyword):
    gives_or_refuses(lsp.peg, keyword, instance=BIKES, plan=lsp.read_plan("lots.csv", BIKES), item="rim")


@pytest.mark.parametrize(
    "keyword",
    [
        "bom",
        "yield_",
        "carry_over",
        "initial_setup",
        "group",
        "group_target",
        "service_weight",
        "max_cover",
        "stores",
        "space",
        "exclude",
        "skip_undated",
        "all_rows",
        "dated_by",
        "time_zone",
        "lead_time_unit",
    ],
)
def test_import_tables(guarded, keyword):
    Path("items.csv").write_text("item,holding cost,setup cost\nbike,1,9\nwheel,1,9\n")
    right = {"forecast": "forecast.csv", "items": "items.csv", "capacity": 90, "carry_over": True}
    gives_or_refuses(lsp.import_tables, keyword, **right, cv=0.2, target=0.9, log=len)
