"""Scrap in the cells of a workbook."""

import openpyxl
import pytest


@pytest.mark.parametrize(
    ("value", "shown_as", "left"), [(0.04, "0.0%", 0.96), (4, '0"%"', 0.96), (0.4, "General", 0.996)]
)
def test_a_cell_means_what_it_shows(imported, said, tmp_path, value, shown_as, left):
    book = openpyxl.Workbook()
    for row in (["Item", "Scrap %"], ["a", value], ["b", 0]):
        book.active.append(row)
    book.active["B2"].number_format = shown_as
    book.save(tmp_path / "items.xlsx")
    assert imported(items=tmp_path / "items.xlsx").yields.tolist() == [left, 1]
    assert not [line for line in said if line.startswith("Warning")]
