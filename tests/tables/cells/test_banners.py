import pytest

from pyomo_lsp.tables.cells.past_or_future import table_spoken_of

from ..building import layout_of, table_of, warnings
from ..following import advised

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


@pytest.mark.parametrize("banners", ["Invoiced,,Forecast", "Sold,,Planned", "Real,,Previsto", "Act,,Fcst"])
def test_other_words_for_the_past_and_the_future(imported, banners):
    assert imported(forecast=f",{banners},\nItem,{MONTHS}").demand_mean.tolist() == [[3, 4]]


@pytest.mark.parametrize("banners", ["Closed,,Forecast", "Toteuma,,Ennuste"])
def test_unknown_banners_get_a_warning_that_tells_where_to_start(imported, said, banners):
    text = f",{banners},\nItem,{MONTHS}"
    assert imported(forecast=text).demand_mean.tolist() == [[1, 2, 3, 4]]
    assert imported(forecast=text, **advised(warnings(said), "start")).demand_mean.tolist() == [[3, 4]]


@pytest.mark.parametrize(
    "above", [",2026,,2027,", ",Q4,,Q1,", ",Forecast,,Budget,", "Plant,North,User,Bob,", "Report,,,Page,one"]
)
def test_years_quarters_and_titles_get_no_warning(above):
    table = table_of(f"{above}\nItem,{MONTHS}")
    assert all(table.words) and not table.warnings
