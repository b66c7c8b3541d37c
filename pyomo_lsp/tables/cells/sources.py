"""Rows of cells from a text file, a workbook or a data frame."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...io.decoding import decode
from ...io.files import read_bytes
from ...problem.errors import InputError, blaming
from .cell import Cell, Rows, Score, cell_of, check_extent
from .workbook import is_workbook, read_sheet

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


@dataclass(frozen=True)
class Source:
    name: str
    rows: Rows
    form: str
    separator: str | None = None
    has_header_first: bool = False


def split_sheet(path: str) -> tuple[str, str | None]:
    """`book.xlsx#Sheet` names a sheet."""
    named = re.fullmatch(r"(.*?\.(?:xls[xmb]?|ods))#(.+)", path, re.IGNORECASE)
    return (named[1], named[2]) if named and not os.path.exists(path) else (path, None)


def read_source(table: Any, role: str, encoding: str | None, score: Score) -> Source:
    if not isinstance(table, str | os.PathLike):
        return _from_frame(table, role)
    path, sheet = split_sheet(os.fspath(table))
    with blaming(path):
        content = read_bytes(path)
        if not is_workbook(content):
            return _from_text(path, *decode(content, encoding), score)
        title, rows = read_sheet(content, sheet, role, score)
        return Source(f"{path}, sheet {title!r}", rows, "a workbook")


def _from_text(path: str, text: str, encoding: str, score: Score) -> Source:
    text = text.rstrip("\x1a\x00").replace("\r\r\n", "\n")
    if "\x00" in text:
        raise InputError("this is not a text table or a workbook; save it as one")
    declared = re.match(r'"?sep=([,;\t|])"?\s*?[\r\n]', text, re.IGNORECASE)

    def fitness(separator: str) -> tuple[int, int]:
        rows: Rows = []
        try:
            rows.extend(islice(_split(text[:200_000], separator), 100))
        except InputError:
            rows = rows or [()]  # the sample may end inside a quoted cell
        return score(rows), max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    separator = declared[1] if declared else max(_SEPARATORS, key=fitness)
    check_extent(max(text.count("\n"), text.count("\r")), text.count(separator))
    rows = list(_split(text, separator))
    if declared:
        rows[0] = ()
    return Source(path, rows, f"{encoding} text with {_SEPARATORS[separator]}", separator)


def _split(text: str, separator: str) -> Iterator[tuple[Cell, ...]]:
    # A padded cell may have blanks after its closing quote, which a strict reader refuses.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    seen: dict[str, str] = {}
    try:
        for row in reader:
            if len(seen) < 200_000:  # sharing repeated names and dates halves the memory
                row = list(map(seen.setdefault, row, row))
            else:
                row = list(map(seen.get, row, row))
            yield tuple(map(str.strip, row))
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
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    columns = [
        (level.name, level) for level in levels if level.name is not None or level.dtype.kind not in "iu"
    ]
    columns += [(name[-1] if isinstance(name, tuple) else name, values) for name, values in frame.items()]
    cells = [
        [
            cell_of(name),
            *("" if absent else cell_of(v) for v, absent in zip(values.tolist(), values.isna(), strict=True)),
        ]
        for name, values in columns
    ]
    return Source(
        f"the {role} data frame", list(zip(*cells, strict=True)), "a data frame", has_header_first=True
    )
