import inspect
from dataclasses import asdict

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.tables.options import ImportOptions

from .building import refusal


class _Seen(Exception):
    pass


def keywords_of(function):
    """Give each keyword its own name as its value."""
    return {name: name for name in inspect.signature(function).parameters if name not in ("log", "progress")}


def options_made_by(function, monkeypatch):
    def stop(options):
        raise _Seen(options)

    monkeypatch.setattr(inspect.getmodule(function), "Reading", stop)
    with pytest.raises(_Seen) as seen:
        function(**keywords_of(function))
    return seen.value.args[0]


def test_every_keyword_of_the_importer_reaches_the_field_of_its_name(monkeypatch):
    options = asdict(options_made_by(lsp.import_tables, monkeypatch))
    values = {"name": options.pop("name")}
    for group in options.values():
        values |= group
    assert values == {**keywords_of(lsp.import_tables), "history": None}


def test_keywords_are_sorted_into_the_same_groups(monkeypatch):
    sorted_in = ImportOptions.from_keywords(**keywords_of(lsp.import_tables))
    assert sorted_in == options_made_by(lsp.import_tables, monkeypatch)


def test_every_keyword_of_the_forecast_reaches_its_field(monkeypatch):
    monkeypatch.setattr(inspect.getmodule(lsp.forecast), "whole_number", lambda *_: None)
    keywords = keywords_of(lsp.forecast)
    del keywords["season"]
    assert options_made_by(lsp.forecast, monkeypatch) == ImportOptions.from_keywords(**keywords)


def test_a_misspelt_keyword_is_an_error():
    with pytest.raises(TypeError, match="holding_costs"):
        ImportOptions.from_keywords(holding_costs=1)


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({"forecast": None}, "the forecast must be a path"),
        ({"interval": 0.8}, "give only one of"),
        ({"cv": None, "interval": "100%"}, "below 100%"),
        ({"cv": 20}, "write 0.2 or 20%"),
        ({"cv": "much"}, "--cv must be a ratio"),
        ({"bucket": "weeks"}, "did you mean 'week'?"),
        ({"horizon": 0}, "--horizon must be a whole number"),
        ({"working_days": 8}, "--working-days must be a whole number from 1 to 7"),
        ({"frozen_periods": 1.5}, "--frozen-periods must be a whole number"),
        ({"setup_time": -1}, "--setup-time must be a finite number, 0 or more"),
        ({"initial_inventory": True}, "--initial-inventory must be a finite number, not"),
        ({"min_alpha": 90}, "--min-alpha: 90 is above 1"),
        ({"distribution": "gama"}, "--distribution:"),
        ({"period_length": "long"}, "--period-length must be a length of time"),
        ({"columns": ["item"]}, "columns must be a dictionary"),
        ({"columns": {"colour": "item"}}, "'colour' is not a role"),
        ({"columns": {"item": "itme"}}, "no table has a column 'itme'; did you mean 'item'?"),
        ({"only": {"Site": 2}}, "--only: no table has a column 'Site'"),
    ],
)
def test_a_wrong_option_is_named_by_its_flag(imported, keywords, phrase):
    assert phrase in refusal(imported, **keywords)


def test_shared_values_are_read_as_people_write_them(imported):
    instance = imported(cv="20%", min_service="90%", initial_inventory=-3, frozen_periods=1)
    assert instance.demand_std[0].tolist() == [2, 4, 6]
    assert instance.min_service.tolist() == [0.9, 0.9] and instance.initial_inventory.tolist() == [-3, -3]
