"""What the ending of a file's name says about it."""

from pathlib import Path

from .files import PathLike

WORKBOOK = ".xlsx"
"""The only kind of workbook that is written."""
WORKBOOK_SUFFIXES = (WORKBOOK, ".xlsm", ".xlsb", ".xls", ".ods")
INSTANCE_SUFFIXES = (".json", WORKBOOK)
"""Those that an instance can be saved as."""

IS_A_TABLE = "this is a table; build an instance from it with pyomo-lsp import"


def suffix_of(path: PathLike) -> str:
    return Path(path).suffix.lower()
