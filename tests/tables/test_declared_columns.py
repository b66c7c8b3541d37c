"""The importer's columns and flags follow from the declared keys."""

import inspect

import pandas as pd
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.cli.main import program
from pyomo_lsp.problem.declaration import Kind
from pyomo_lsp.problem.fields import ITEM_KEYS
from pyomo_lsp.tables.cells.vocabulary import ROLES, role_called, word
from pyomo_lsp.tables.production.item_data import NUMBER_KEYS, TEXT_KEYS

FORECAST = pd.DataFrame({"item": ["a", "a"], "period": [1, 2], "forecast": [10, 20]})
FLAGGED = [name for name, key in ITEM_KEYS.items() if key.flag and name != "space"]  # that needs a store


def example(name):
    kind = ITEM_KEYS[name].kind
    if kind.is_numeric:
        return 0.5 if kind.is_fraction else 3
    return "gamma" if kind is Kind.DISTRIBUTION else "blue"


def imported_item(**keywords):
    keywords = {"target": 0.9, "cv": 0.1, "holding_cost": 1, "setup_cost": 9, **keywords}
    return lsp.import_tables(FORECAST, log=lambda line: None, **keywords).to_dict()["items"][0]


@pytest.mark.parametrize("name", [*NUMBER_KEYS, *TEXT_KEYS])
def test_a_column_with_a_keys_name_gives_that_key(name):
    items = pd.DataFrame({"item": ["a"], name: [example(name)]})
    assert imported_item(items=items)[name] == example(name)


@pytest.mark.parametrize("name", FLAGGED)
def test_a_flag_has_a_twin_in_python_that_gives_its_key(name):
    keyword = "yield_" if name == "yield" else name
    options = {option.name: option.opts for option in program.commands["import"].params}
    assert options[keyword] == ["--" + name.replace("_", "-")]
    assert keyword in inspect.signature(lsp.import_tables).parameters
    assert imported_item(**{keyword: example(name)})[name] == example(name)


def test_every_heading_is_written_as_it_is_compared():
    assert [heading for headings in ROLES.values() for heading in headings if word(heading) != heading] == []


@pytest.mark.parametrize(
    ("heading", "role"),
    [("MOQ", "min_lot"), ("Rüstzeit (min)", "setup_time"), ("lead days", "lead_time"), ("name", "item")],
)
def test_a_heading_names_its_role(heading, role):
    assert role_called(heading) == role
