"""What the report, the exceptions and the terminal say of carry-over, groups and stores."""

import json
import re
from dataclasses import replace
from html import unescape
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import pyomo_lsp as lsp
from pyomo_lsp.cli.display import describe_result
from pyomo_lsp.problem.instance import shop_of
from pyomo_lsp.problem.result import MarginalCosts
from pyomo_lsp.reporting.evaluated_plan import EvaluatedPlan
from pyomo_lsp.reporting.exceptions import exceptions
from pyomo_lsp.reporting.runs import Run, first_period_setups, runs
from pyomo_lsp.reporting.verdict import groups_against_targets

from ..samples import item, plant
from .plans import GROUP, STORE, paints, paints_reviewed, reviewed

ESTIMATES = MarginalCosts([0, 0, 0], None, by_group={GROUP: 12.75}, by_store={STORE: [0, 0, 1.25]})


@pytest.fixture(scope="module")
def result():
    return replace(paints_reviewed(), marginal_costs=ESTIMATES)


def test_a_new_setup_begins_a_new_run():
    plan = lsp.Plan([[5, 5, 0, 5, 5]], setup=[[0, 1, 0, 0, 1]], carried=[[1, 1, 1, 1, 0]])
    assert runs(plan) == [Run(0, 0, first=-1, last=1), Run(0, 0, first=1, last=3)]


def test_the_first_period_says_which_setups_it_begins_and_ends_with():
    plan = lsp.Plan([[10, 0, 0], [0, 25, 0]], setup=[[0, 0, 0], [1, 0, 0]], carried=[[1, 0, 0], [0, 1, 0]])
    assert first_period_setups(shop_of(lsp.Instance.from_dict(paints())), plan) == [
        "Already set up, so run first: 'white'.",
        "Set up last, for a lot of a later period: 'red'.",
    ]


def test_a_run_is_one_bar(result):
    ax = lsp.plot_schedule(result, Figure().subplots())
    (bars,) = (part for part in ax.collections if part.get_gid() == "runs")
    row = {label.get_text(): label.get_position()[1] for label in ax.get_yticklabels()}
    assert [segment.tolist() for segment in bars.get_segments()] == [
        [[-1, row["white"]], [1, row["white"]]],
        [[1, row["red"]], [2, row["red"]]],
    ]


def test_the_report_shows_them_and_their_names_stay_text(result, tmp_path):
    lsp.write_result(result, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "A<b>" not in page and "<i>" not in page
    assert {unescape(text) for text in re.findall(r"<text[^>]*>([^<]*)", page)} >= {GROUP, STORE, "one run"}
    cells = re.sub(r"\s", "", page)
    assert "<td>1<td>66.67%<td>60.00%<td>12.75" in cells
    assert "<th>3<td>10<td>4<td>6<td>9<td>1.25" in cells
    assert "<dt>Overflow</dt><dd>9</dd>" in cells


def test_the_terminal_shows_them(result):
    rows = [line.split() for line in describe_result(result).splitlines()]
    assert ["white", ">10", ">10", "-"] in rows and ["red", "-", "setup", ">25"] in rows
    assert ["Space:", STORE, "-", "-", "10"] in rows and ["Overflow", "-", "-", "6"] in rows
    assert ["Worth", "of", "+1", "(estimate)", "-", "-", "1.25"] in rows
    assert [GROUP, "66.67%", "60.00%", "12.8"] in rows


@pytest.mark.parametrize(
    ("store", "kind", "detail"),
    [
        ({"capacity": 4, "overflow_cost": 1.5}, "overflow", "Up to 6 above capacity, in 3, at a cost of 9."),
        ({"capacity": 4}, "overfilled", "Up to 6 above capacity, in 3."),
        ({"capacity": 10}, "store full", "No space to spare in 3."),
    ],
)
def test_a_store_without_room_is_an_exception(store, kind, detail):
    result = reviewed(paints(stores=[{"name": STORE, **store}], capacity=99), [[10, 10, 10], [0, 0, 25]])
    notices = exceptions(EvaluatedPlan.of(result))
    assert [(notice.kind, notice.detail) for notice in notices if notice.subject == STORE] == [(kind, detail)]


def test_of_many_groups_the_verdict_names_those_that_do_worst():
    levels = {name: 0.9 + number / 100 for number, name in enumerate("abcdefg")}
    sentence = groups_against_targets(levels, dict.fromkeys("gfedcba", 0.92))
    assert re.findall(r"'(.)'", sentence) == list("edcba") and "of the other 2, none does worse" in sentence


def test_evaluate_simulates_groups_and_overflow(cli):
    Path("paints.json").write_text(json.dumps(paints()))
    Path("lots.csv").write_text("item,1,2,3\nwhite,10,10,0\nred,0,0,25\n")
    command = "evaluate", "paints.json", "lots.csv", "--scenarios", 10
    figures = cli(*command, "--json").json
    assert figures["feasible"] and figures["simulation"]["cost"] == pytest.approx(84)
    assert figures["simulation"]["groups"][0] == {"name": GROUP, "service_level": pytest.approx(2 / 3)}
    assert figures["simulation"]["service_level"] == pytest.approx(1 - 3 * 10 / (3 * 30 + 20))
    assert f"By group: '{GROUP}' 66.67%." in " ".join(cli(*command).out.split())


@pytest.mark.parametrize("command", [["solve"], ["frontier", "--targets", "90%"]], ids=lambda words: words[0])
def test_a_least_lot_that_never_fits_the_cover_is_said_before_solving(cli, monkeypatch, command):
    def fail(*_, **__):
        raise lsp.SolverError("no solve")

    monkeypatch.setattr("pyomo_lsp.planning.solving.Run.start", fail)
    Path("milk.json").write_text(json.dumps(plant(item("milk", [10] * 4, min_lot=50, max_cover=1))))
    ran = cli(*command, "milk.json")
    assert ran.code == 5 and "'milk' has a min_lot of 50 that never fits its max_cover of 1" in ran.err
