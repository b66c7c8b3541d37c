"""Each export has 500 pots open in week 1, 200 trays in week 2, and 1,200 pots in week 3."""

from pathlib import Path

import pytest

import pyomo_lsp as lsp

from .building import warnings

FOLDER = Path(__file__).parents[2] / "instances" / "erp"
OPEN = [[500, 0, 1200], [0, 200, 0]]


@pytest.mark.parametrize("name", ["erpnext", "odoo", "business-central"])
def test_sales_orders(said, name):
    instance = lsp.import_tables(
        FOLDER / f"{name}.csv", bucket="week", items=FOLDER / "items.csv", target=0.95, log=said.append
    )
    assert (instance.item_names, instance.demand_mean.tolist()) == (("POT-09", "TRAY-24"), OPEN)
    assert instance.periods[0] == "2027-03-01"


@pytest.mark.parametrize("name", ["sap", "netsuite"])
def test_purchase_orders(said, name):
    instance = lsp.import_tables(
        FOLDER / "forecast.csv",
        orders=FOLDER / f"{name}.csv",
        items=FOLDER / "items.csv",
        target=0.95,
        log=said.append,
    )
    assert instance.receipts.tolist() == OPEN
    assert not warnings(said)
