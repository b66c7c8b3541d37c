"""Check where a plan, a listing or a forecast is to be saved."""

import os
from collections.abc import Iterable, Sequence

from ..io.file_kinds import WORKBOOK, suffix_of
from ..io.files import PathLike, check_output


def check_table_output(path: PathLike, suffixes: Sequence[str], inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any work is done, what `check_output` does, and a plant workbook."""
    check_output(path, suffixes, inputs)
    spare_plant_workbook(path)


def spare_plant_workbook(path: PathLike) -> None:
    """Refuse an output that would replace one."""
    if suffix_of(path) == WORKBOOK and os.path.exists(path):
        from ..tables.plant_workbook.recognition import refuse_to_replace  # slow to import, and seldom needed

        refuse_to_replace(path)
