import pyomo_lsp as lsp
from pyomo_lsp.tables.plant_workbook.contents import Contents
from pyomo_lsp.tables.plant_workbook.sheet_formats import BY_PERIOD, ITEMS, OPEN_ORDERS

from ...samples import item, plant


def test_where_each_figure_goes():
    own = item("a", [100, 100], 0.5, holding=[1, 2], receipts=[0, 7], lead_time=8)
    sheets = Contents(lsp.Instance.from_dict(plant(own, periods=["W1", "W2"]))).sheets
    cells = sheets[ITEMS][0].cells
    assert [cells[key] for key in ("holding_cost", "lead_time", "demand_std")] == [
        "by period",
        "8 periods",
        "0.5 units",
    ]
    assert [(row.cells["figure"], row.by_period) for row in sheets[BY_PERIOD]] == [("holding cost", [1, 2])]
    assert [row.cells for row in sheets[OPEN_ORDERS]] == [{"item": "a", "due": "W2", "quantity": 7}]
