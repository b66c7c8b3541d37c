"""Any instance reads back the same, and without a warning."""

import json

import numpy as np
import pytest
from openpyxl import load_workbook

import pyomo_lsp as lsp
from pyomo_lsp.problem import fields
from pyomo_lsp.tables.plant_workbook import writer
from pyomo_lsp.tables.plant_workbook.quoting import kept_name, kept_text, unquoted

from ...samples import DATA, item, plant, presses, shop
from .plants import AWKWARD, CALENDARS, RandomPlant, on_one_machine, on_several_machines
from .sheets import USUAL_SHEETS

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "copy.xlsx"


def assert_comes_back(data, path):
    instance = lsp.Instance.from_dict(data)
    lsp.write_instance(instance, path)
    assert lsp.read_instance(path).to_dict() == instance.to_dict()


def test_the_two_samples_use_every_declared_key():
    """A new key fails here until a sample has it. The next test then shows whether a workbook carries it."""
    tops = [lsp.Instance.from_dict(data).to_dict() for data in (on_one_machine(), on_several_machines())]
    items = [item for top in tops for item in top["items"]]
    routes = [route for item in items for route in item.get("routes", ())]
    for keys, parts in (
        (fields.TOP_KEYS, tops),
        (fields.SERVICE_KEYS, [top["service"] for top in tops]),
        (fields.RESOURCE_KEYS, tops[1]["resources"]),
        (fields.STORE_KEYS, tops[0]["stores"]),
        (fields.ITEM_KEYS, items),
        (fields.ROUTE_KEYS, routes),
        (fields.USE_KEYS, [use for route in routes for use in route.get("uses", {}).values()]),
    ):
        assert set(keys) - {name for part in parts for name in part} == set()


@pytest.mark.parametrize("sample", [on_one_machine, on_several_machines, shop, presses])
def test_every_key_comes_back(sample, path):
    assert_comes_back(sample(), path)


@pytest.mark.no_cover
@pytest.mark.parametrize("seed", range(60))
def test_a_random_plant_comes_back(seed, path):
    assert_comes_back(RandomPlant(seed).data, path)


@pytest.mark.parametrize("labels", [*CALENDARS, AWKWARD], ids=lambda labels: labels[0])
def test_labels_keep_their_spelling_and_order(labels, path):
    numbers = list(range(1, len(labels) + 1))
    assert_comes_back(plant(item("a", numbers, numbers, receipts=numbers), periods=labels), path)


def test_all_awkward_names_stay_apart_and_stay_text(path):
    items = [item(name, [1, 2], description=name, receipts=[0, 1]) for name in AWKWARD]
    assert_comes_back(plant(*items), path)
    cells = [cell for sheet in load_workbook(path) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"007", "=1+1", '"#N/A"'} <= {cell.value for cell in cells}


@pytest.mark.parametrize(
    ("name", "cell"),
    [("bolt", "bolt"), ('3" pipe', '3" pipe'), (" a", '" a"'), ("Total", '"Total"'), ('"a"', r'"\"a\""')],
)
def test_only_a_name_that_needs_them_gets_quotation_marks(name, cell):
    assert kept_name(name) == cell and unquoted(cell) == name
    assert kept_text("Total") == "Total"


def test_further_sheets_appear_only_where_they_are_needed(path):
    assert_comes_back(plant(item("a", [1, 2], 1)), path)
    assert load_workbook(path).sheetnames == USUAL_SHEETS
    assert_comes_back(on_one_machine(), path)
    assert load_workbook(path).sheetnames == [*USUAL_SHEETS, "by period", "stores", "space", "groups"]


@pytest.mark.parametrize("name", ["one-machine", "several-machines"])
def test_a_released_workbook_opens_whole(name):
    """These files are never changed."""
    folder = DATA / "plant-workbook"
    saved = json.loads((folder / f"{name}.json").read_text("utf-8"))
    assert lsp.read_instance(folder / f"{name}.xlsx").to_dict() == saved


def test_a_large_instance_comes_back(path):
    """At this size another library reads the cells."""
    means = np.random.default_rng(1).random((1000, 52)) * 100
    items = [item(f"{n:05}", mean, mean / 7, **{"yield": 0.9}) for n, mean in enumerate(means)]
    assert_comes_back(plant(*items, *(item(name, means[0]) for name in AWKWARD)), path)


def test_what_a_spreadsheet_cannot_hold_is_refused(path, monkeypatch):
    long = lsp.Instance.from_dict(plant(item("a", [1], description="x" * 40_000)))
    with pytest.raises(lsp.InputError, match=r"40,000 letters.*32,767.*\.json"):
        lsp.write_instance(long, path)
    for limit, words in (("_MOST_ROWS", "rows"), ("_MOST_CELLS", "cells")):
        monkeypatch.setattr(writer, limit, 5)
        with pytest.raises(lsp.InputError, match=rf"{words}.*limit is 5"):
            lsp.write_instance(lsp.Instance.from_dict(shop()), path)
    assert list(path.parent.iterdir()) == []
