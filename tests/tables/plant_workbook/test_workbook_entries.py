import pytest

from pyomo_lsp import InputError

from .sheets import entries_of

ROUTES = [["item", "route", "machine", "unit time"], ["a", "cut", "saw", 2], ["b", "", "", ""]]


def test_routes_and_their_machines():
    data = entries_of(routes=ROUTES, machines=[["machine", "capacity"], ["Saw", 90]]).top.data
    assert data["resources"] == [{"name": "Saw", "capacity": 90}]
    assert [item["routes"] for item in data["items"]] == [
        [{"name": "cut", "uses": {"Saw": {"unit_time": 2}}}],
        [{"name": "bought in", "uses": {}}],
    ]


def test_a_sheet_that_is_missed_may_have_been_renamed():
    with pytest.raises(InputError, match=r"the ignored sheets \('Lines'\), call it 'machines'"):
        entries_of(routes=ROUTES, ignored=["notes", "Lines"])


def test_other_titles(example):
    example["machines"].title = "Work centres"
    example.add("notes 2", [["a"]])
    example.add("Notes1", [["a"]])
    example.check()
    example["Work centres"].title = "Lines"
    example.refused("'Lines'", "call it 'machines'")
