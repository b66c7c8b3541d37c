import pytest

from ..building import refusal


@pytest.mark.parametrize("rows", ["3,40\n", "3,40\n3,40\n"])
def test_values_without_an_item_hold_for_all(imported, rows):
    items = imported(items=f"holding cost,setup cost\n{rows}").to_dict()["items"]
    assert [(item["holding_cost"], item["setup_cost"]) for item in items] == [(3, 40), (3, 40)]


def test_rows_that_differ_need_an_item_each(imported):
    message = refusal(imported, items="holding cost,setup cost\n3,40\n5,60\n")
    assert "rows 2 and 3 differ, but no column says which item" in message
