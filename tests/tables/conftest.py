import pytest

import pyomo_lsp as lsp

WEEKS = "item,2027-03-01,2027-03-08,2027-03-15\na,10,20,30\nb,5,5,5\n"
USUAL = {"forecast": WEEKS, "cv": 0.1, "target": 0.95, "holding_cost": 1, "setup_cost": 9}


@pytest.fixture
def said():
    """The lines of the summary."""
    return []


@pytest.fixture
def imported(saved_tables, said):
    """Import two items over three weeks from Monday, 1 March 2027, unless the keywords say otherwise."""
    return lambda **keywords: lsp.import_tables(**saved_tables(**{**USUAL, **keywords}), log=said.append)
