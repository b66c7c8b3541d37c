"""Whatever the instance, the plan or a flag holds, a command answers or refuses, and loses no file."""

import json
import re
from pathlib import Path

import pytest

import pyomo_lsp as lsp

from ...samples import assert_truthful
from .mutations import TEXTS, as_arguments, changed_dates, changed_flags, changed_json, changed_table, trials
from .plants import HISTORY, LOTS, WEEKS, bikes

pytestmark = pytest.mark.no_cover

LISTINGS = [
    (["peg", "bikes.json", "PLAN", "rim"], "out.csv"),
    (["peg", "bikes.json", "PLAN", "wheel", "--json"], "out.xlsx"),
    (["orders", "bikes.json", "PLAN"], "out.csv"),
    (["evaluate", "bikes.json", "PLAN", "--scenarios", "20"], "out.json"),
    (["evaluate", "bikes.json", "PLAN", "--scenarios", "20"], "out.xlsx"),
]
STEERING = {
    "--price": "2.5",
    "--group-price": "A=4",
    "--achieved": "91%",
    "--achieved-group": "A=93%",
    "--achieved-periods": "6",
}


def save_changed_instance(random):
    Path("bikes.json").write_text(json.dumps(changed_json(random, bikes())))


def list_plan(guarded, random, plan, causes):
    words, output = random.choice(LISTINGS)
    return guarded(*[plan if word == "PLAN" else word for word in words], output=output, causes=causes)


def test_the_unchanged_files_are_right(guarded, bikes_result):
    Path("result.json").write_text(json.dumps(bikes_result))
    assert guarded("peg", "bikes.json", "lots.csv", "rim", causes=[]).err == ""
    assert guarded("peg", "bikes.json", "result.json", "rim", causes=[]).err == ""
    guarded("steer", "bikes.json", *as_arguments(STEERING), output="out.json", causes=[])


@trials(24)
def test_solving_a_changed_instance(guarded, random):
    save_changed_instance(random)
    flags = {
        "--method": random.choice(["decomposition", "milp", "fix-and-optimize"]),
        "--formulation": random.choice(["thesis", "cycles"]),
        "--segments": 4,
        "--gap": "30%",
        "--time-limit": 5,
    }
    ran = guarded(
        "solve", "bikes.json", *as_arguments(flags), output="out.json", causes=["bikes.json", "item '"]
    )
    if ran.code == 0:
        assert_truthful(lsp.read_instance("bikes.json").to_dict(), json.loads(Path("out.json").read_text()))


@trials(4)
def test_explaining_a_changed_instance(guarded, random):
    save_changed_instance(random)
    words, output = random.choice(
        [(["solve", "--best-effort"], "out.html"), (["frontier", "--targets", "80%,99%"], "out.csv")]
    )
    guarded(
        *words,
        "bikes.json",
        "--gap",
        "30%",
        "--time-limit",
        5,
        output=output,
        causes=["bikes.json", "item '"],
    )


@trials(30)
def test_exporting_a_changed_instance(guarded, random):
    save_changed_instance(random)
    output = random.choice(["out.xlsx", "out.json", "out.lp"])
    flags = ["--formulation", random.choice(["thesis", "cycles"])] if output == "out.lp" else []
    ran = guarded("export", "bikes.json", *flags, output=output, causes=["bikes.json", "item '", output])
    if ran.code == 0 and not flags:
        assert lsp.read_instance(output) == lsp.read_instance("bikes.json")


@trials(40)
def test_listing_with_a_changed_instance(guarded, random):
    save_changed_instance(random)
    list_plan(guarded, random, "lots.csv", causes=["bikes.json", "lots.csv"])


@trials(15)
def test_listing_with_changed_dates(guarded, random):
    other = {week: changed_dates(random, week) for week in WEEKS}
    Path("bikes.json").write_text(json.dumps(bikes(periods=list(other.values()))))
    Path("lots.csv").write_text(re.sub("|".join(WEEKS), lambda week: other[week[0]], LOTS))
    list_plan(guarded, random, "lots.csv", causes=["bikes.json", "lots.csv"])


@trials(40)
def test_listing_a_changed_table_of_lots(guarded, random):
    Path("lots.csv").write_text(changed_table(random, LOTS))
    list_plan(guarded, random, "lots.csv", causes=["lots.csv"])


@trials(40)
def test_listing_a_changed_result(guarded, random, bikes_result):
    Path("result.json").write_text(json.dumps(changed_json(random, bikes_result)))
    list_plan(guarded, random, "result.json", causes=["result.json"])


@trials(8)
def test_planning_again_from_a_changed_result(guarded, random, bikes_result):
    Path("result.json").write_text(json.dumps(changed_json(random, bikes_result)))
    flags = ["--previous", "result.json", "--freeze", random.randint(1, 3), "--gap", "30%"]
    guarded("solve", "bikes.json", *flags, output="out.json", causes=["previous", "result.json", "--freeze"])


@trials(10)
def test_pegging_any_name(guarded, random):
    guarded(
        "peg", "bikes.json", "lots.csv", random.choice(TEXTS), output="out.csv", causes=["item", "option"]
    )


@trials(40)
def test_steering_with_changed_flags(guarded, random):
    flags = as_arguments(changed_flags(random, STEERING))
    if guarded("steer", "bikes.json", *flags, output="out.json", causes=STEERING).code == 0:
        lsp.read_instance("out.json")


@trials(40)
def test_steering_a_changed_instance(guarded, random):
    save_changed_instance(random)
    causes = ["bikes.json", *STEERING]
    if guarded("steer", "bikes.json", *as_arguments(STEERING), output="out.json", causes=causes).code == 0:
        lsp.read_instance("out.json")


@trials(6)
def test_calibrating(guarded, random):
    pytest.importorskip("statsforecast")
    if random.random() < 0.6:
        save_changed_instance(random)
    else:
        Path("history.csv").write_text(changed_table(random, HISTORY))
    causes = ["bikes.json", "history.csv", "costs and weights"]
    ran = guarded("calibrate", "bikes.json", "history.csv", "--json", causes=causes)
    if ran.code == 0:
        lsp.steer(lsp.read_instance("bikes.json"), **ran.json)
