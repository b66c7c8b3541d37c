"""Orders and pegs are lists, which also give data frames."""

import pandas as pd

import pyomo_lsp as lsp

from ..samples import item, plant

INSTANCE = lsp.Instance.from_dict(plant(item("<cog>", [10, 20])))
PLAN = lsp.Plan([[30, 0]])


def test_orders_as_a_frame():
    orders = lsp.orders(INSTANCE, PLAN)
    assert isinstance(orders, list)
    assert orders.to_dataframe().to_numpy().tolist() == [["<cog>", "", "", "1", "1", 30, False, "make"]]
    pd.testing.assert_frame_equal(orders.to_dataframe(), pd.DataFrame(orders))


def test_pegs_as_a_frame():
    frame = lsp.peg(INSTANCE, PLAN, "<cog>").to_dataframe()
    assert frame[["period", "quantity"]].to_numpy().tolist() == [["1", 10], ["2", 20]]


def test_no_orders_still_have_columns():
    frame = lsp.orders(INSTANCE, lsp.Plan([[0, 30]]), until="1").to_dataframe()
    assert frame.empty and " ".join(frame) == "item description route start due quantity firm kind"


def test_they_print_as_a_short_table():
    assert str(lsp.orders(INSTANCE, PLAN)).splitlines() == [
        "1 order",
        "",
        "item   start  due  quantity   firm  kind",
        "<cog>  1      1          30  False  make",
    ]
    assert str(lsp.peg(INSTANCE, PLAN, "<cog>")).startswith("2 pegs\n\nitem")
    assert str(lsp.orders(INSTANCE, lsp.Plan([[0, 0]]))) == "0 orders"
    long = lsp.Instance.from_dict(plant(item("cog", [1] * 25)))
    assert str(lsp.orders(long, lsp.Plan([[1] * 25]))).endswith("… and 15 more")


def test_a_notebook_shows_them_as_a_table():
    page = lsp.orders(INSTANCE, PLAN)._repr_html_()
    assert "<strong>1 order</strong>" in page and "&lt;cog&gt;" in page
