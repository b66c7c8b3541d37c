import json
import pickle
from copy import deepcopy
from dataclasses import replace

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem.result import Change, Diagnosis
from pyomo_lsp.replanning.aim import aim_warning
from pyomo_lsp.reporting.verdict import other_warnings, verdict

from ..samples import item, plant
from .plans import reviewed

MEANING = "The fill rate (β) is the share of demand that is met on time."
AIM = "This plan aims at 97.00%, to keep the promise of 95.00% over time: 94.00% was delivered in 4 periods."


@pytest.fixture
def result():
    """Two setups of 100, and no stock."""
    return reviewed(plant(item("a", [10, 10])), [[10, 10]])


def test_a_plan_without_a_bound(result):
    assert verdict(result) == [
        "The plan costs 200 and reaches a fill rate (β) of 100.00%, against a target of 95.00%.",
        "It keeps every constraint. How far it is from optimal is not proven.",
        MEANING,
    ]


@pytest.mark.parametrize(
    ("bound", "shown"), [(200, "0%"), (199.8, "0.1%"), (199.7999, "0.101%"), (150, "25%")]
)
def test_the_gap_is_rounded_up(result, bound, shown):
    assert f"at most {shown} from optimal" in verdict(replace(result, lower_bound=bound))[1]


def test_separate_targets_give_the_lowest_level_and_what_is_broken():
    broken = reviewed(plant(item("a", [10]), item("b", [10]), scope="separate"), [[10], [6]])
    first, second, _ = verdict(broken)
    assert first.endswith("for each item; the lowest reaches 60.00%.")
    assert second == "It is not feasible: it breaks 1 constraint."
    assert verdict(replace(broken, status="best_effort"))[1].endswith("comes nearest, and misses 1.")


@pytest.mark.parametrize(
    ("count", "words"), [(0, "No lots differ"), (1, "1 lot differs"), (2, "2 lots differ")]
)
def test_changes_are_counted(result, count, words):
    changed = replace(result, changes=[Change("a", "1", 0, 10)] * count, stop_reason="time_limit")
    assert verdict(changed)[2:4] == [
        f"{words} from the previous plan.",
        "The search stopped at the time limit.",
    ]


@pytest.mark.parametrize(
    ("reason", "words"),
    [("time_limit", "longer --time-limit"), ("interrupted", "interrupted"), ("finished", "would not help")],
)
def test_no_plan_says_whether_more_time_would_help(result, reason, words):
    [sentence] = verdict(
        replace(result, status="no_solution", plan=None, evaluation=None, stop_reason=reason)
    )
    assert words in sentence


def test_an_infeasible_instance_gets_its_diagnosis(result):
    infeasible = replace(result, status="infeasible", plan=None, evaluation=None)
    assert verdict(infeasible) == ["No plan meets the target.", MEANING]
    assert (
        verdict(replace(infeasible, diagnosis=Diagnosis("Too little capacity.")))[0] == "Too little capacity."
    )


def test_an_item_that_is_never_made_is_said_once():
    result = reviewed(plant(item("a", [100]), item("b", [1])), [[100], [0]])
    sentences = verdict(result)
    assert "'b' is never made" in sentences[2] and sentences[2] in result.warnings
    assert sentences[2] not in other_warnings(result, sentences)


def through_a_file(result, path):
    lsp.write_result(result, path)
    assert json.loads(path.read_text("utf-8"))["warnings"] == ["Mind the gap.", AIM]
    return lsp.read_result(path, result.instance)


@pytest.mark.parametrize(
    "copied",
    [
        lambda result, _: deepcopy(result),
        lambda result, _: pickle.loads(pickle.dumps(result)),
        through_a_file,
    ],
    ids=["copy", "pickle", "file"],
)
def test_the_aim_belongs_to_the_verdict_wherever_the_result_has_been(result, copied, tmp_path):
    aimed = replace(result, warnings=["Mind the gap.", aim_warning(0.97, 0.95, 0.94, 4)])
    aimed = copied(aimed, tmp_path / "r.json")
    sentences = verdict(aimed)
    assert aimed.warnings == ["Mind the gap.", AIM]
    assert AIM in sentences and other_warnings(aimed, sentences) == ["Mind the gap."]
