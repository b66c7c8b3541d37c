"""Read how far cells are indented. A `Table` has them stripped, so this goes back to its source."""

import csv
import io
import os
import zipfile
from collections.abc import Iterator
from typing import Any

from ...io.decoding import decode
from ...io.file_kinds import split_sheet
from ...io.files import read_bytes
from .table import Table
from .workbook import is_workbook


def indents(source: Any, table: Table, column: int) -> list[int]:
    """Give each row's leading blanks, or a workbook's indent. They are 0 where the source does not show."""
    if isinstance(source, str | os.PathLike):
        by_row = list(_of_file(source, table, column))
    else:
        names = [name for name in source.columns if str(name).strip() == table.headings[column]]
        by_row = [0, *map(_blanks, source[names[0]])] if names else []
    return [by_row[number - 1] if number <= len(by_row) else 0 for number in table.row_numbers.tolist()]


def _of_file(source: str | os.PathLike[str], table: Table, column: int) -> Iterator[int]:
    path, _ = split_sheet(os.fspath(source))
    content = read_bytes(path)
    if is_workbook(content):
        yield from _of_sheet(content, table.sheet, column)
        return
    text, _ = decode(content, table.dialect.encoding)
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline="")
    for row in csv.reader(lines, delimiter=table.separator or ","):
        yield _blanks(row[column]) if column < len(row) else 0


def _of_sheet(content: bytes, title: str | None, column: int) -> Iterator[int]:
    from openpyxl import load_workbook

    file = io.BytesIO(content)
    if not zipfile.is_zipfile(file) or "xl/workbook.xml" not in zipfile.ZipFile(file).namelist():
        return
    sheet = load_workbook(file, read_only=True)[title]
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        cell = row[column] if column < len(row) else None
        yield _blanks(cell.value) + int(cell.alignment.indent) if cell and cell.value is not None else 0


def _blanks(value: Any) -> int:
    return len(value) - len(value.lstrip()) if isinstance(value, str) else 0
