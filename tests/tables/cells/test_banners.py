import pytest

from pyomo_lsp.tables.cells.banners import table_spoken_of

from ..building import layout_of, table_of

MONTHS = "Nov-26,Dec-26,Jan-27,Feb-27\na,1,2,3,4\n"


@pytest.mark.parametrize(
    ("text", "table"),
    [("Actuals 2026", "history"), ("Prévision", "forecast"), ("Plan vs actual", None), ("Price list", None)],
)
def test_words_speak_of_the_past_or_the_future(text, table):
    assert table_spoken_of(text) == table


@pytest.mark.parametrize("header", [",Actuals,,Forecast,\nItem,", "Item,Ist,Ist,Plan,Plan\n,"])
def test_only_the_periods_under_the_right_banner_are_read(imported, said, header):
    assert imported(forecast=header + MONTHS).demand_mean.tolist() == [[3, 4]]
    assert any("are no forecast" in line for line in said)
    assert layout_of(header + MONTHS, role="history").values().tolist() == [1, 2]


def test_one_banner_leaves_nothing_out():
    assert all(table_of(",Actuals,,,\nItem," + MONTHS).words)
