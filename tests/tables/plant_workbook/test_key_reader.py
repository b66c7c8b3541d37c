import pytest

from pyomo_lsp import InputError
from pyomo_lsp.problem.fields import ITEM_KEYS, SERVICE_KEYS
from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.options import TimeOptions
from pyomo_lsp.tables.plant_workbook.key_reader import KeyReader
from pyomo_lsp.tables.plant_workbook.sheet_formats import ITEMS

from .sheets import sheet_of


def read(key, heading, *cells):
    sheet = sheet_of(ITEMS, ["item", heading], *([f"i{n}", cell] for n, cell in enumerate(cells)))
    reader = KeyReader(TimeOptions(capacity_unit="minutes", period_length="week"), Dialect(), None, [])
    return reader.read((ITEM_KEYS | SERVICE_KEYS)[key], sheet.heading(1), sheet.spots(1)), sheet


@pytest.mark.parametrize(
    ("key", "heading", "cells", "values"),
    [
        ("min_lot", "min lot", [1 / 3, "", "-", "2,5"], [1 / 3, None, None, 2.5]),
        ("setup_time", "setup time (h)", [2, "30 min"], [120, 30]),
        ("lead_time", "lead time (days)", [7, 8], [1, 2]),
        ("yield", "yield (%)", [7.1, "95%"], [0.071, 0.95]),
        ("measure", "value", ["Fill rate", "gamma", ""], ["beta", "gamma", None]),
    ],
)
def test_cells_as_values(key, heading, cells, values):
    assert read(key, heading, *cells)[0] == values


@pytest.mark.parametrize("unit", ["days", "thousands", "Tausend", "milliers"])
def test_a_unit_that_cannot_be_converted(unit):
    with pytest.raises(InputError, match=r"cell B1: .* cannot be converted"):
        read("min_lot", f"min lot ({unit})", 5)


def test_times_with_units_of_their_own_get_one_plain_remark():
    values, sheet = read("setup_time", "setup time", "1:30", 45)
    assert values == [90, 45]
    assert sheet.remarks == ["Times under 'setup time' are converted to minutes, where they have a unit."]


def test_a_format_that_shows_a_pack(example):
    example.put("items", "chair", "initial inventory", 40, '0" boxes"')
    example.check("the format of F2 shows 'boxes'")


def test_a_holding_cost_as_a_share_of_the_unit_cost(example):
    place = example.put("items", "chair", "holding cost", 0.26, "0%")
    example.refused(place, "head the column 'holding cost per year'")
    for own in example.expected["items"][1:]:
        example.put("items", own["name"], "holding cost", own["holding_cost"] * 52)
    example.put("items", None, "holding cost", "holding cost per year")
    example.refused(place, "no unit cost; fill that in")
    example.put("items", "chair", "unit cost", 50)
    example.item("chair").update(unit_cost=50, holding_cost=0.25)
    example.check()
