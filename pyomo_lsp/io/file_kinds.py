"""What the ending of a file's name says about it."""

import os
import re
from pathlib import Path

WORKBOOK = ".xlsx"
"""The only kind of workbook that is written."""
WORKBOOK_SUFFIXES = (WORKBOOK, ".xlsm", ".xlsb", ".xls", ".ods")
INSTANCE_SUFFIXES = (".json", WORKBOOK)
"""Those that an instance can be saved as."""

IS_A_TABLE = "this is a table; build an instance from it with pyomo-lsp import"

_WITH_A_SHEET = re.compile(rf"(.*?(?:{'|'.join(map(re.escape, WORKBOOK_SUFFIXES))}))#(.+)", re.IGNORECASE)


def suffix_of(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower()


def split_sheet(path: str) -> tuple[str, str | None]:
    """Split `book.xlsx#Sheet` into the path and the sheet, unless a file has that very name."""
    named = _WITH_A_SHEET.fullmatch(path)
    return (named[1], named[2]) if named and not os.path.exists(path) else (path, None)
