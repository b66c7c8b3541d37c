"""Read the lots of a table or a workbook, and tell the user of edits that do not count."""

import os
from collections.abc import Callable

from ..io.file_kinds import split_sheet
from ..io.files import PathLike, read_bytes
from ..problem.arrays import Floats, Mask
from ..problem.errors import blaming, quoted
from ..problem.shop import Shop
from ..tables.cells.sources import InBook
from ..tables.cells.workbook import Workbook, is_workbook
from ..tables.plant_workbook.recognition import refuse_as_plan
from .edited_orders import doubt_about_orders
from .table_reader import doubt_about_due_dates, lots_in, read_first_carries, table_of_lots


def read_saved_table(
    path: PathLike,
    shop: Shop,
    decimal: str | None,
    remark: Callable[[str], None] | None,
    warn: Callable[[str], None],
) -> tuple[Floats, Mask | None]:
    """Give the lots, and the routes that are carried into the first period if a machine leaves that open."""
    saved = _opened(path)
    table = table_of_lots(saved, shop, decimal)
    lots = lots_in(table, shop)
    doubts = [doubt_about_due_dates(table, shop)]
    if isinstance(saved, InBook) and table.sheet is not None:
        if remark:
            remark(f"The lots are those of the sheet {quoted(table.sheet)}.")
        doubts += table.warnings
        if saved.title is None:
            doubts.append(doubt_about_orders(saved, table.sheet, lots, shop, decimal))
    for doubt in filter(None, doubts):
        warn(f"{saved.path if isinstance(saved, InBook) else path}: {doubt}")
    is_open = any(resource.carry_over and resource.initial_setup is None for resource in shop.resources)
    return lots, read_first_carries(saved, shop) if is_open else None


def _opened(path: PathLike) -> InBook | PathLike:
    """Open a workbook once for all the sheets that are read. A text file stays a path."""
    refuse_as_plan(path)
    file, title = split_sheet(os.fspath(path))
    with blaming(file):
        content = read_bytes(file)
        return InBook(file, Workbook(content), title) if is_workbook(content) else path
