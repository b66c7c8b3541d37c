"""Each doubt is warned of, and following its advice settles it."""

import pytest

from ...samples import item, plant


@pytest.mark.parametrize(("typed", "periods"), [("7 days", 1), ("7 periods", 7)])
def test_a_lead_time_that_may_be_days(example, typed, periods):
    example.put("items", "leg", "lead time", 7)
    example.item("leg")["lead_time"] = 7
    example.check(f"'{typed}'")
    example.put("items", "leg", "lead time", typed)
    example.item("leg")["lead_time"] = periods
    example.check()


def test_a_plan_by_days_has_no_such_doubt(workbook_of):
    book = workbook_of(plant(item("a", [1, 2], lead_time=9), periods=["2027-03-01", "2027-03-02"]))
    book.put("items", "a", "lead time", 9)
    book.check()


@pytest.mark.parametrize(("typed", "std"), [("20%", [16, 18, 14, 22, 20, 18]), ("0.2 units", 0.2)])
def test_a_deviation_that_may_be_a_share(example, typed, std):
    example.put("items", "chair", "demand std", 0.2)
    example.item("chair")["demand_std"] = 0.2
    example.check(f"'{typed}'")
    example.put("items", "chair", "demand std", typed)
    example.item("chair")["demand_std"] = std
    example.check()


def test_small_deviations_that_are_meant(workbook_of):
    book = workbook_of(plant(item("slow", [1, 2], 0.5), item("steady", [100, 100], 0.5)))
    book.check()
    assert book.cell("items", "slow", "demand std").value == 0.5


def test_a_blank_target(example, cli):
    example.put("settings", "service target", "value", None)
    del example.expected["service"]["target"]
    example.check("the service target is blank in B6")
    assert "Warning" not in cli("import", "plant.xlsx", "--target", "90%", "-q", "-o", "a.json").err
    example.put("settings", "service target", "value", "none")
    example.check()


def test_overtime_beside_a_capacity_in_hours(example):
    for machine in example.expected["resources"]:
        example.put("machines", machine["name"], "capacity", "40 h")
        example.put("machines", machine["name"], "overtime", 8)
        machine["overtime"] = 8
    example.check("C2 is taken as 8 minutes", "C3 is taken as 8 minutes")
    example.put("machines", None, "overtime", "overtime (hours)")
    for machine in example.expected["resources"]:
        machine["overtime"] = 480
    example.check()
