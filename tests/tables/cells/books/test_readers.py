"""The samples shown.* are one sheet as LibreOffice saves it, with names in column B and their cells in C."""

import io
import zipfile
from pathlib import Path

import pytest

from pyomo_lsp.tables.cells.books import ods, xls
from pyomo_lsp.tables.cells.books.sheet import Merge
from pyomo_lsp.tables.cells.cell import Formula
from pyomo_lsp.tables.cells.workbook import Workbook

from ...building import refusal

SAMPLES = Path(__file__).parent / "samples"
SHOWN = {
    "percent": "12.5%", "code": "P00110", "escaped": "P0007", "dash": "012-034", "padded": "007",
    "pieces": 1200, "money": 1200, "minutes": "30 min", "hours": "1.1250 h", "grams": 250,
    "month": "2027-01-01", "date": "2027-03-01", "seconds": "00:00:02.500000", "long": "129600 sec",
    "missing": "#N/A", "division": "#DIV/0!", "calculated": 6, "empty": "", "plain": 1234.5, "negative": -40,
    "merged": 5, "under": "", "hidden": 9,
}  # fmt: skip
FIVE = '<table:table-cell office:value-type="float" office:value="5"/>'


def by_name(sheet):
    return {sheet.cell(row, 1): sheet.cell(row, 2) for row in range(len(sheet.rows))}


def ods_of(rows, settings=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{settings}"
            f'<table:table table:name="S">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return Workbook(content.getvalue())


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_kind_of_workbook_shows_the_same(suffix):
    book = Workbook((SAMPLES / f"shown.{suffix}").read_bytes())
    sheet = book.likely_sheet("book", "items", len)
    assert book.titles == ["Shown", "Secret"]
    assert by_name(sheet) == SHOWN
    assert (sheet.merges, sheet.hidden_rows, sheet.hidden_columns) == ([Merge(20, 2, 21, 2)], [22], [3])
    assert not sheet.warnings and not sheet.counts_from_1904


def test_an_uncalculated_formula_of_an_xls_is_no_blank():
    sheet = Workbook((SAMPLES / "uncalculated.xls").read_bytes()).sheet("Shown")
    assert isinstance(sheet.cell(1, 1), Formula)


def test_an_xls_that_only_the_quick_reader_takes_has_its_errors_and_a_warning(monkeypatch):
    monkeypatch.delattr(xls, "XlsBook")
    sheet = Workbook((SAMPLES / "shown.xls").read_bytes()).sheet("Shown")
    assert (by_name(sheet)["missing"], by_name(sheet)["percent"]) == ("#N/A", 0.125)
    assert sheet.merges == [Merge(20, 2, 21, 2)]
    assert "number formats" in sheet.warnings[0]


@pytest.mark.parametrize("result", ["", 'office:value-type="float" office:value="0"'])
def test_an_uncalculated_formula_of_an_ods_is_no_blank(result):
    book = ods_of(f'<table:table-row><table:table-cell table:formula="of:=2*3" {result}/></table:table-row>')
    [(cell,)] = book.sheet("S").rows
    assert isinstance(cell, Formula) and cell == "=2*3"


def test_an_ods_repeats_rows_and_cells():
    blanks = '<table:table-cell table:number-columns-repeated="%d"/>'
    row = '<table:table-row table:number-rows-repeated="%d">%s</table:table-row>'
    rows = row % (1, blanks % 9) + row % (2, blanks % 2 + FIVE + blanks % 16000) + row % (10**6, blanks % 9)
    assert ods_of(rows).sheet("S").rows == [(), ("", "", 5), ("", "", 5)]
    assert "more rows" in refusal(ods_of, row % (10**9, FIVE))


def test_an_ods_may_count_from_1904():
    settings = '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/>'
    assert ods_of("", f"{settings}</table:calculation-settings>").sheet("S").counts_from_1904


def test_a_large_ods_is_read_quickly_only_if_it_has_nothing_but_values(monkeypatch):
    monkeypatch.setattr(ods, "_LARGE", 0)
    assert ods_of(f"<table:table-row>{FIVE}</table:table-row>").sheet("S").rows == [(5,)]
    assert by_name(Workbook((SAMPLES / "shown.ods").read_bytes()).sheet("Shown")) == SHOWN
    padded = b'<number:number-style style:name="N1"><x min-integer-digits="3"/></number:number-style>'
    assert ods.is_large_and_plain(b"<office:body>", padded)
    assert not ods.is_large_and_plain(b'<x data-style-name="N1"/><office:body>', padded)
