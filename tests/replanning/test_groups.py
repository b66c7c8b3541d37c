"""The aim and the frontier, where only groups are promised. Demand is certain, and a unit costs 1."""

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.replanning.adjustments import adjusted

from ..samples import item


def classes(**more):
    items = [item(name, [50, 50], setup=0, unit_cost=1, group=name.upper()) for name in "ac"]
    service = {"measure": "beta", "groups": {"A": 0.9, "C": 0.8}}
    return lsp.Instance.from_dict({"service": service, "items": items, **more})


def test_with_service_replaces_the_groups_targets_or_keeps_them():
    assert classes().with_service(groups={"C": "70%"}).service.groups == {"C": 0.7}
    assert classes().with_service(target=0.5).service.groups == {"A": 0.9, "C": 0.8}
    assert classes().with_service(target=0.5, groups={}).service.groups is None


@pytest.mark.parametrize(
    ("groups", "message"),
    [({"B": 0.9}, "no item is in the group 'B'"), ({"A": 2}, "groups: 'A'"), (0.9, "a level for each group")],
)
def test_a_bad_group_target_is_refused(groups, message):
    with pytest.raises(lsp.InputError, match=message):
        classes().with_service(groups=groups)


def test_a_group_makes_up_for_its_own_shortfall(cli):
    lsp.write_instance(classes(), "classes.json")
    ran = cli("solve", "classes.json", "--achieved-group", "A=89%", "--achieved-periods", 2, "--json")
    assert ran.json["service"]["groups"] == {"A": pytest.approx(0.9 + 4 * 0.01 * 2 / 2), "C": 0.8}
    assert ran.json["cost"] == pytest.approx(94 + 80, rel=1e-3)


def test_an_aim_out_of_reach_gives_way_to_the_promise():
    result = lsp.solve(classes(capacity=[100, 72]), achieved_groups={"A": 0.89}, achieved_periods=2)
    assert result.instance.service.groups == {"A": 0.9, "C": 0.8} and result.plan
    assert "aims at what was promised" in result.warnings[0]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"achieved": 0.9, "achieved_periods": 2}, "give --target, or --achieved-group"),
        ({"achieved_groups": {"B": 0.9}, "achieved_periods": 2}, "'B': no such group has a target"),
        ({"achieved_groups": {"A": 0.9}}, "--achieved-periods together"),
    ],
)
def test_a_level_that_steers_nothing_is_refused(keywords, message):
    with pytest.raises(lsp.InputError, match=message):
        adjusted(classes(), **keywords)


def test_the_groups_targets_hold_along_the_frontier():
    points = lsp.frontier(classes(), [0.5, 0.95])
    assert [point.cost for point in points] == pytest.approx([90 + 80, 0.95 * 200], rel=1e-3)
