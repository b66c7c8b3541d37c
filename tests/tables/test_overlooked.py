import pytest

from .building import warnings


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Target service level", "90%", "min_service", 0.9),
        ("Cost to hold", "2", "holding_cost", 2),
        ("Stock-out penalty cost", "2", "backlog_cost", 2),
        ("Process loss", "4%", "scrap", 0.96),
    ],
)
def test_the_flag_in_the_warning_uses_the_column(imported, said, heading, cell, key, value):
    items = f"item,{heading}\na,{cell}\nb,{cell}\n"
    imported(items=items)
    assert f'--column {key}="{heading}"' in warnings(said)
    item = imported(items=items, columns={key: heading}).to_dict()["items"][0]
    assert item["yield" if key == "scrap" else key] == value


@pytest.mark.parametrize(
    ("table", "text", "heading"),
    [
        ("capacity", "machine,capacity,Efficiency\nM,100,85%\n", "Efficiency"),
        ("stock", "item,on hand,Reserved Qty\na,9,4\n", "Reserved Qty"),
        ("orders", "item,due,qty,% Received\na,2027-03-02,9,50\n", "% Received"),
    ],
)
def test_a_column_that_may_change_the_plan_is_named_until_it_is_ignored(imported, said, table, text, heading):
    imported(**{table: text})
    assert f"column {heading!r} is ignored" in warnings(said)
    said.clear()
    imported(**{table: text}, ignore_columns=[heading])
    assert heading not in warnings(said)


def test_a_delivery_time_looks_like_a_lead_time(imported, said):
    imported(items="item,Usual Deliv. Time\na,14\nb,21\n")
    assert '--column lead_time="Usual Deliv. Time"' in warnings(said)


def test_no_stock_is_to_be_counted_or_taken_off_twice(imported, said):
    imported(stock="item,Unrestricted,Blocked\na,80,7\n")
    assert not warnings(said)
    imported(stock="item,On hand,Available Quantity\na,80,70\n")
    assert "as well" not in warnings(said)
