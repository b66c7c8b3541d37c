import pytest

from ..building import refusal, warnings

CLASSES = "item,Family,ABC class,Price\na,Pots,A,12.5\nb,Lids,c,2\n"
BILL = "parent,component,quantity\na,part,2\n"


def test_targets_by_group_need_no_other(imported, said):
    instance = imported(items=CLASSES, target=None, group_target={"a": "98%", "C": 0.9})
    assert instance.item_groups == ("A", "c")
    assert (instance.service.target, dict(instance.service.groups)) == (None, {"A": 0.98, "c": 0.9})
    assert "Groups: 'A' (1 item, 98.00%), 'c' (1 item, 90.00%)" in said
    assert not warnings(said)


@pytest.mark.parametrize(
    ("keywords", "groups"),
    [
        ({"items": CLASSES}, ("A", "c")),
        ({"items": CLASSES, "group_target": {"Lids": 0.9}}, ("Pots", "Lids")),
        ({"items": CLASSES, "columns": {"group": "Family"}}, ("Pots", "Lids")),
        ({"items": CLASSES, "only": {"ABC class": "A"}, "group_target": {"A": 0.9}}, ("A", "")),
        ({"items": "item,Class\na,1\nb,2\n"}, ("", "")),
        ({"items": "item,Class\na,1\nb,2\n", "group_target": {1: 0.9}}, ("1", "2")),
        ({"items": "item,Group\na,Pots\nb,POTS\n"}, ("Pots", "Pots")),
        ({"items": "item,Group\na,NA\nb,n/a\n", "group": "rest"}, ("NA", "rest")),
        ({"forecast": "item,ABC,W1,W2\na,A,1,2\nb,B,3,4\n"}, ("A", "B")),
        ({"forecast": "item,Group,W1,W2\na,Shops,1,2\na,Web,3,4\n", "sum_repeats": True}, ("",)),
    ],
)
def test_which_column_holds_the_groups(imported, keywords, groups):
    assert imported(**keywords).item_groups == groups


def test_a_plant_may_plan_by_family(imported):
    instance = imported(forecast="Family,W1,W2\nABC,1,2\nLids,3,4\n", items="Family,MOQ\nABC,5\nLids,6\n")
    assert instance.min_lot.tolist() == [5, 6] and instance.item_groups == ("", "")


@pytest.mark.parametrize(
    ("keywords", "phrase", "mended"),
    [
        ({}, "no item is in the group 'Pots'; add a column 'Group'", {"items": "item,Group\na,Pots\n"}),
        (
            {"items": CLASSES, "group_target": {"Potts": 0.9, "Lids": 0.9}},
            "no item is in the group 'Potts'; did you mean 'Pots'?",
            {"group_target": {"Pots": 0.9}},
        ),
        ({"items": "item,Range\na,Pots\n"}, '--column group="Range"', {"columns": {"group": "Range"}}),
        (
            {"items": "item,Group\na,Pots\na,Lids\n"},
            "row 3, column 'Group': item 'a' is in another group",
            {"items": "item,Group\na,Pots\na,Pots\n"},
        ),
        ({"items": CLASSES, "group_target": {"A": 98}}, "write 0.98 or 98%", {"group_target": {"A": "98%"}}),
        ({"items": CLASSES, "group_target": "A=98%"}, "{'A': 0.98}", {"group_target": {"A": 0.98}}),
        ({"items": CLASSES, "group_target": {"A": 0.9, "a": 0.8}}, "keep one", {"group_target": {"a": 0.8}}),
    ],
)
def test_faults_and_their_advice(imported, keywords, phrase, mended):
    keywords = {"group_target": {"Pots": 0.9}} | keywords
    assert phrase in refusal(imported, **keywords)
    assert imported(**keywords | mended).service.groups


def test_items_that_no_target_holds_for_are_named(imported, said):
    imported(items=CLASSES, target=None, group_target={"A": 0.9})
    assert "no target holds for 'b'" in warnings(said)
    imported(items="item,Group\na,A\nb,\n")
    assert "  These items are in no group: 'b'." in said


def test_a_price_is_a_weight_only_when_asked_for(imported, said):
    assert imported(items=CLASSES).service_weight.tolist() == [1, 1]
    assert imported(items="item,Weight\na,3\nb,4\n").service_weight.tolist() == [1, 1]
    assert imported(items=CLASSES, columns={"service_weight": "Price"}).service_weight.tolist() == [12.5, 2]
    assert "Service weights: 2 to 12.50" in said


def test_a_weight_leaves_its_column_its_other_role(imported):
    instance = imported(items="item,Unit cost\na,3\nb,4\n", columns={"service_weight": "Unit cost"})
    assert instance.service_weight.tolist() == instance.unit_cost[:, 0].tolist() == [3, 4]
    items = "item,Holding cost per week,Price\na,1%,300\nb,1%,400\n"
    instance = imported(items=items, columns={"service_weight": "Price", "value": "Price"})
    assert (instance.service_weight.tolist(), instance.holding_cost[:, 0].tolist()) == ([300, 400], [3, 4])


def test_a_weight_of_zero_is_refused_by_name(imported, said):
    items = "item,Service weight\na,3\nb,0\n"
    assert "items.csv: item 'b' has a service_weight of 0" in refusal(imported, items=items)
    assert "--service-weight must be above 0" in refusal(imported, service_weight=0)
    assert imported(items=items.replace("0", "0.01")).service_weight.tolist() == [3, 0.01]
    assert imported(items=items.replace("0", ""), service_weight=2).service_weight.tolist() == [3, 2]
    assert not warnings(said)
    assert imported(items=items.replace("0", "")).service_weight.tolist() == [3, 1]
    assert "count 1 a unit: 'b'" in warnings(said)


def test_a_part_that_is_not_sold_needs_no_price(imported):
    instance = imported(items="item,Service weight\na,3\nb,2\npart,0\n", bom=BILL)
    assert instance.service_weight.tolist() == [3, 2, 1]
