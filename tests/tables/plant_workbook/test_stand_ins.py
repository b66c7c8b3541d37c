from datetime import date

import pytest


@pytest.mark.parametrize(
    ("heading", "value", "key", "expected"),
    [
        ("shelf life (days)", 21, "max_cover", 2),
        ("Haltbarkeit (Wochen)", 1, "max_cover", 0),
        ("scrap", "4%", "yield", 0.96),
        ("Ausschuss %", 5, "yield", 0.95),
    ],
)
def test_a_column_of_the_items(example, heading, value, key, expected):
    example.add_column("items", heading, value)
    example.item("chair")[key] = expected
    example.check()


def test_the_stricter_of_shelf_life_and_max_cover_counts(example):
    example.add_column("items", "shelf life (weeks)", 3, 3)
    example.put("items", "chair", "max cover", 1)
    example.put("items", "stool", "max cover", 4)
    example.item("chair")["max_cover"] = 1
    example.item("stool")["max_cover"] = 2
    example.check()


@pytest.mark.parametrize(("scrap", "cause"), [("4%", "clear one of the two"), ("100%", "below 100%")])
def test_scrap_that_cannot_be(example, scrap, cause):
    example.add_column("items", "scrap", scrap)
    example.put("items", "chair", "yield", 0.9)
    example.refused("cell W2", cause)


@pytest.mark.parametrize("heading", ["pcs/h", "Rate (pcs/h)"])
def test_a_rate_gives_the_unit_time(example, heading):
    example.put("routes", None, "unit time", heading)
    for name, rate, minutes in (("chair", 6, 10), ("stool", 12, 5), ("tray", 30, 2), ("seat", 120, 0.5)):
        example.put("routes", name, heading, rate)
        example.use(name)["unit_time"] = minutes
    example.check()
    example.add("by period", [["item", "figure", date(2027, 3, 8)], ["chair", "unit time", 12]])
    example.use("chair")["unit_time"] = [10, 12, 10, 10, 10, 10]
    example.check()


def test_a_rate_without_a_unit_is_not_read(example):
    example.add_column("routes", "Rate", 45)
    example.check("head it with its unit, as in 'rate (pcs/h)'")
