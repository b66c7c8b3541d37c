import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest

import pyomo_lsp as lsp

from ..samples import item, plant


@pytest.mark.parametrize(
    ("items", "periods", "limit"), [(50_001, 1, "50,000"), (1, 521, "520"), (6_000, 501, "3,000,000")]
)
def test_oversized_instances_are_refused(items, periods, limit):
    with pytest.raises(lsp.InputError, match=f"limit of {limit}"):
        lsp.Instance.from_dict(plant(*[item("a", [1] * periods)] * items))


def test_oversized_files_and_workbooks_are_refused(cli):
    with open("huge.json", "wb") as file:
        file.truncate(200_000_001)
    assert "200 MB" in cli("solve", "huge.json").err
    with zipfile.ZipFile("huge.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write("huge.json", "xl/sheet.xml")
    assert "unpacked" in cli("import", "huge.xlsx", "--target", "95%", "-o", "i.json").err
    Path("tall.csv").write_text("item,week,qty\n" + "a,1,1\n" * 3_100_000)
    assert "more rows than the limit" in cli("import", "tall.csv", "--target", "95%", "-o", "i.json").err


def test_an_oversized_piecewise_model_points_to_the_decomposition():
    with pytest.raises(lsp.InputError, match="--method decomposition"):
        lsp.solve(lsp.generate("tight", items=200, periods=52), method="milp")


def test_simulation_holds_only_a_chunk_of_scenarios():
    instance = lsp.generate("tight", items=100, periods=20)
    tracemalloc.start()
    lsp.simulate(instance, lsp.Plan(np.ones((100, 20))))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000 * 2_000 * 8 / 10
