"""Save the example without losing what a planner has typed over an earlier one."""

import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from ...io.files import PathLike
from ...problem.errors import InputError
from ...problem.instance import Instance
from .recognition import is_plant_workbook
from .writer import write_workbook

_TIME_UNIT = "minutes"


def write_example(example: Instance, path: PathLike) -> None:
    if os.path.exists(path) and os.path.getsize(path) and not _holds_just(example, path):
        raise InputError(
            f"{path}: the example would overwrite a workbook that holds something else; choose another name, "
            "or delete that file"
        )
    write_workbook(example, path, _TIME_UNIT)


def _holds_just(example: Instance, path: PathLike) -> bool:
    if not is_plant_workbook(path):
        return False
    with tempfile.TemporaryDirectory() as folder:
        fresh = Path(folder, "example.xlsx")
        write_workbook(example, fresh, _TIME_UNIT)
        try:
            return _typed_in(path) == _typed_in(fresh)
        except Exception:  # a damaged part can raise nearly anything
            return False


def _typed_in(path: PathLike) -> dict[tuple[str, str], tuple[Any, bool]]:
    """Give each filled cell's value or formula, and whether it has a note. Releases word theirs anew."""
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = load_workbook(path)
    return {
        (sheet.title, cell.coordinate): (cell.value, bool(cell.comment))
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None or cell.comment
    }
