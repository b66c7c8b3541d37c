import pytest

from pyomo_lsp.tables.cells.figure_words import is_forecast
from pyomo_lsp.tables.cells.measures import Measure, measure_of
from pyomo_lsp.tables.cells.past_or_future import table_spoken_of


@pytest.mark.parametrize(
    "word", ["Forecast", "Fcst", "Prognose", "Prognos", "Prévision", "Pronóstico", "Previsão"]
)
def test_each_reader_knows_each_word_for_a_forecast(word):
    assert is_forecast(word) and table_spoken_of(word) == "forecast"
    assert measure_of(f"{word} qty") is Measure.OTHER
