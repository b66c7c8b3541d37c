import pytest

from pyomo_lsp.tables.cells.figure_words import are_customer_orders, is_forecast


@pytest.mark.parametrize("heading", ["Forecast units sold", "Plastic fcst", "Forecast devices", "Prévision"])
def test_a_word_within_another_does_not_spoil_a_forecast(heading):
    assert is_forecast(heading)


@pytest.mark.parametrize(
    "heading",
    ["Last forecast", "forecast_std", "forecasterror", "Vorjahresprognose", "Prévision N-1", "Sales"],
)
def test_other_figures_are_no_forecast(heading):
    assert not is_forecast(heading)


def test_sales_orders_may_be_abbreviated():
    assert all(map(are_customer_orders, ["SO Qty", "Open SO", "Qty on SO"]))
    assert not any(map(are_customer_orders, ["SO", "SO No", "PO Qty"]))
