import pytest

from pyomo_lsp.reporting.exceptions import exceptions, item_and_resource_exceptions

from ..samples import item, plant
from .plans import evaluated


def listed(data, lots):
    notices = item_and_resource_exceptions(evaluated(data, lots))
    return [(notice.kind, notice.subject, notice.period, notice.quantity) for notice in notices]


def on_machines(*resources):
    """An item for each resource, with a demand of 10 in each of two periods."""
    items = [
        item(own["name"].upper(), [10, 10], routes=[{"name": "r", "uses": {own["name"]: {"unit_time": 1}}}])
        for own in resources
    ]
    return plant(*items, resources=list(resources))


def test_a_plan_with_room_to_spare_has_none():
    assert exceptions(evaluated(plant(item("a", [10, 10]), capacity=50), [[20, 0]])) == []


def test_items_never_made_come_first_and_then_those_furthest_behind_their_own_demand():
    data = plant(item("large", [100, 100]), item("small", [10, 10]), item("unmade", [0, 3]))
    assert listed(data, [[80, 120], [10, 5], [0, 0]]) == [
        ("never made", "unmade", "2", 3),
        ("runs short", "small", "2", 5),
        ("runs short", "large", "1", 20),
    ]


def test_broken_limits_come_before_all_else():
    notices = exceptions(evaluated(plant(item("a", [10, 10])), [[5, 15]]))
    assert [notice.kind for notice in notices] == ["limit broken", "runs short"]
    assert notices[1].detail == "Up to 5 behind the forecast, in 1; its service level is 75.00%."


def test_the_dearest_overtime_comes_first_and_is_not_also_a_full_machine():
    data = on_machines(
        {"name": "long", "capacity": 10, "overtime": 20, "overtime_cost": 1},
        {"name": "dear", "capacity": 19, "overtime": 20, "overtime_cost": 50},
    )
    assert listed(data, [[[20, 0]], [[20, 0]]]) == [
        ("overtime", "dear", "1", 1),
        ("overtime", "long", "1", 10),
    ]


def test_the_machine_most_often_full_comes_first_and_a_closed_one_is_not_full():
    data = on_machines({"name": "once", "capacity": [20, 0]}, {"name": "twice", "capacity": 10.01})
    assert listed(data, [[[20, 0]], [[10, 10]]]) == [
        ("machine full", "twice", "1", None),
        ("machine full", "once", "1", None),
    ]


@pytest.mark.parametrize(
    ("periods", "named"), [(3, "1, 2, 3"), (4, "1, 2, 3, 4"), (5, "1, 2, 3 and 2 more periods")]
)
def test_many_periods_are_counted(periods, named):
    [notice] = exceptions(evaluated(plant(item("a", [10] * periods), capacity=10), [[10] * periods]))
    assert notice.detail == f"No capacity to spare in {named}."
