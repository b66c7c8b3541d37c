from pathlib import Path

import pytest

from pyomo_lsp import InputError, Instance
from pyomo_lsp.instance_files import read_instance, read_promised, write_instance

from .samples import item, plant


@pytest.mark.parametrize(("name", "start"), [("a.json", b"{"), ("a.XLSX", b"PK"), ("a#1.txt", b"{")])
def test_the_ending_says_which_kind_is_saved(tmp_path, name, start):
    instance = Instance.from_dict(plant(item("a", [1, 2], 1)))
    write_instance(instance, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert read_instance(tmp_path / name) == instance
    assert read_promised(tmp_path / name, {"target": "80%"}).service.target == 0.8


def test_no_other_kind_of_workbook_is_written(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.json or \.xlsx"):
        write_instance(Instance.from_dict(plant(item("a", [1]))), tmp_path / "a.ods")


@pytest.mark.parametrize("name", ["a.csv", "a.TSV", "a.xlsx#Demand", "a.ods#Sheet 1"])
def test_a_table_is_no_instance(name):
    with pytest.raises(InputError, match="pyomo-lsp import"):
        read_instance(Path(name))
