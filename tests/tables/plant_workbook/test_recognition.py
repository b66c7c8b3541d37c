import pytest

import pyomo_lsp as lsp
from pyomo_lsp.tables.plant_workbook.recognition import has_lost_its_marker, is_plant_workbook

COSTS = {"cv": 0.2, "holding_cost": 1, "setup_cost": 9, "target": 0.9}


def test_what_is_a_plant_workbook(example):
    assert is_plant_workbook("plant.xlsx")
    assert not any(map(is_plant_workbook, ["plant.xlsx#demand", "absent.xlsx", "shop.json", None]))


def test_a_lost_marker_is_the_first_advice_and_a_warning(example):
    example["settings"].delete_rows(10)
    example.save()
    for read in (lsp.read_instance, lsp.import_tables):
        with pytest.raises(lsp.InputError, match=r"^plant.xlsx: if this was a plant workbook, put back"):
            read("plant.xlsx")
    with pytest.warns(UserWarning, match='only this sheet is read.*"plant.xlsx#demand"'):
        whole = lsp.import_tables("plant.xlsx", **COSTS)
    lines = []
    assert lsp.import_tables("plant.xlsx#demand", log=lines.append, **COSTS) == whole
    assert not any(line.startswith("Warning") for line in lines)
    example["settings"].append(["pyomo-lsp format version", 3])
    example.check()


def test_a_few_sheets_with_such_titles_are_ordinary(example):
    for title in ("settings", "machines", "routes", "bill"):
        del example.book[title]
    assert not has_lost_its_marker(example.save())
