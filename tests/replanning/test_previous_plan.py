import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pyomo_lsp as lsp
from pyomo_lsp.problem.result import Change
from pyomo_lsp.replanning.previous_plan import PreviousPlan

from ..samples import item, plant

OLD = {
    "status": "optimal",
    "periods": ["W1", "W2", "W3"],
    "items": [{"name": "gone", "production": [7, 0, 8]}, {"name": "a", "production": [10, 20, 0]}],
}


def this_week(a=None, **more):
    items = item("a", [5, 5, 5], **(a or {})), item("new", [5, 5, 5])
    return lsp.Instance.from_dict(plant(*items, **{"periods": ["W2", "W3", "W4"], **more}))


def test_lots_line_up_by_name_and_label():
    assert_array_equal(PreviousPlan.read(OLD, this_week()).lots[:, 0], [[20, 0, np.nan], [np.nan] * 3])


def test_a_repeated_label_lines_up_in_turn():
    old = OLD | {"periods": ["day", "night", "day"]}
    previous = PreviousPlan.read(old, this_week(periods=["night", "day", "day"]))
    assert previous.lots[0, 0].tolist() == [20, 10, 0]


def test_an_only_route_takes_over_the_lots_of_one_machine():
    routed = item("a", [5, 5, 5], routes=[{"name": "x"}])
    instance = lsp.Instance.from_dict(plant(routed, periods=OLD["periods"], resources=[{"name": "press"}]))
    frozen, _ = PreviousPlan.read(OLD, instance).frozen(instance, 2)
    assert_array_equal(frozen.routes[0][0].firm_lots, [10, 20, np.nan])


def test_changes_cover_new_and_dropped_items_but_not_new_periods():
    changes = PreviousPlan.read(OLD, this_week()).changes(lsp.Plan([[20 + 1e-12, 3, 9], [4, 0, 9]]))
    assert changes == [Change("new", "W2", 0, 4), Change("a", "W3", 0, 3), Change("gone", "W3", 8, 0)]


def test_a_freeze_leaves_unknown_lots_free_and_keeps_the_instances_own():
    instance = this_week(a={"firm_lots": [15, None, None]})
    frozen, (lacking, differing) = PreviousPlan.read(OLD, instance).frozen(instance, 2)
    assert_array_equal(frozen.firm_lots, [[15, 0, np.nan], [np.nan] * 3])
    assert "'new' stay free" in lacking and "'a' keep the instance's own" in differing


def test_frozen_lots_must_fit():
    instance = this_week(capacity=12)
    with pytest.raises(lsp.InputError, match=r"--freeze: item 'a'.* take 20"):
        PreviousPlan.read(OLD, instance).frozen(instance, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"periods": ["X", "Y", "Z"]}, r"periods \(X to Z\)"),
        ({"items": OLD["items"][:1]}, r"items \('gone'\)"),
    ],
)
def test_a_plan_with_nothing_in_common_is_refused(change, message):
    with pytest.raises(lsp.InputError, match=f"previous: none of its {message}"):
        PreviousPlan.read(OLD | change, this_week())
