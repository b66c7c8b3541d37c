"""Read rows of cells from a text file, a workbook or a data frame."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from ...io.decoding import decode
from ...io.file_kinds import split_sheet
from ...io.files import read_bytes
from ...problem.arguments import check_path
from ...problem.errors import InputError, blaming
from .books.sheet import Sheet
from .cell import Cell, Rows, Score, cell_of, check_extent, shared
from .workbook import Workbook, is_workbook

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_DECLARED = re.compile(r'"?sep=([,;\t|])"?\s*?[\r\n]', re.IGNORECASE)  # a first line that Excel obeys
_FENCE = re.compile(r"^```\w*[ \t]*(?=\r?$)", re.MULTILINE)
_LETTERS_SAMPLED = 200_000
_ROWS_SAMPLED = 100


@dataclass(frozen=True)
class Source:
    """`name` and `form` are for messages. A text file has a `separator`, and a workbook a `sheet`."""

    name: str
    rows: Rows
    form: str
    separator: str | None = None
    has_header_first: bool = False
    sheet: Sheet | None = None


class InBook(NamedTuple):
    """This is a sheet of a workbook that is open already. Without a `title`, it is the likeliest."""

    path: str
    book: Workbook
    title: str | None = None


def read_source(table: Any, role: str, encoding: str | None, score: Score) -> Source:
    """`score` chooses among sheets and among separators."""
    if isinstance(table, InBook):
        with blaming(table.path):
            return _from_book(table, role, score)
    if not isinstance(table, str | os.PathLike):
        return _from_frame(table, role)
    check_path(role, table)
    if not os.fspath(table):  # as from a script's variable that is not set
        raise InputError(f"the path of the {role} table is '', which names no file; give one")
    path, title = split_sheet(os.fspath(table))
    with blaming(path):
        content = read_bytes(path)
        if not is_workbook(content):
            text, found_encoding = decode(content, encoding)
            return _from_text(path, text, found_encoding, score)
        return _from_book(InBook(path, Workbook(content), title), role, score)


def _from_book(table: InBook, role: str, score: Score) -> Source:
    path, book, title = table
    sheet = book.likely_sheet(path, role, score) if title is None else book.sheet(title)
    return Source(f"{path}, sheet {sheet.title!r}", sheet.rows, "a workbook", sheet=sheet)


def _from_text(path: str, text: str, encoding: str, score: Score) -> Source:
    text = text.rstrip("\x1a\x00").replace("\r\r\n", "\n")
    if "\x00" in text:
        raise InputError("this is not a text table or a workbook; save it as one")
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda own: _fitness(text, own, score))
    check_extent(max(text.count("\n"), text.count("\r")), text.count(separator))
    rows = list(_split(_without_fences(text), separator))
    if declared:
        rows[0] = ()
    return Source(path, rows, f"{encoding} text with {_SEPARATORS[separator]}", separator)


def _without_fences(text: str) -> str:
    """Blank the lines of backticks around a table that was copied from Markdown."""
    return _FENCE.sub("", text) if "```" in text else text


def _fitness(text: str, separator: str, score: Score) -> tuple[int, int]:
    """The best separator gives the best header, and then the most rows of one width."""
    rows: Rows = []
    with suppress(InputError):  # the sample may end inside a quoted cell
        for row in islice(_split(text[:_LETTERS_SAMPLED], separator), _ROWS_SAMPLED):
            rows.append(row)
    rows_of_width = Counter(len(row) for row in rows if len(row) > 1)
    return score(rows), max(rows_of_width.values(), default=0)


def _split(text: str, separator: str) -> Iterator[tuple[Cell, ...]]:
    # A padded cell may have blanks after its closing quote, which a strict reader refuses.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    seen: dict[str, str] = {}
    try:
        for row in reader:
            yield tuple(map(str.strip, shared(row, seen)))
    except csv.Error as error:
        raise InputError(f"row {reader.line_num}: {error}; is a quotation mark not closed?") from None


def _from_frame(frame: Any, role: str) -> Source:
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name if frame.name is not None else role)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"the {role} must be a path or a pandas DataFrame, not a {type(frame).__name__}")
    check_extent(len(frame), frame.size)
    index = frame.index
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and index.name is None:
        index = index.rename("period")
    columns = []
    for n in range(index.nlevels):
        labels = index.get_level_values(n)
        if labels.name is not None or labels.dtype.kind not in "iu":  # or else it only counts the rows
            columns.append(_frame_column(labels.name, labels))
    for name, values in frame.items():
        columns.append(_frame_column(name[-1] if isinstance(name, tuple) else name, values))
    rows = list(zip(*columns, strict=True))
    return Source(f"the {role} data frame", rows, "a data frame", has_header_first=True)


def _frame_column(name: Any, values: Any) -> list[Cell]:
    pairs = zip(values.tolist(), values.isna(), strict=True)
    return [cell_of(name), *("" if is_absent else cell_of(value) for value, is_absent in pairs)]
