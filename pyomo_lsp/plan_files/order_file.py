"""Orders as a CSV table or a sheet."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..io.files import PathLike, atomically, check_output
from ..reporting.orders import Order
from .sheets import Sheet, as_date, save_csv, save_workbook, width_for

SUFFIXES = (".csv", ".xlsx")
_HEADER = ["item", "description", "route", "start", "due", "quantity", "firm"]
_TEXT_COLUMNS = ("item", "description", "route")
_PERIOD_COLUMNS = ("start", "due")


def write_orders(orders: Sequence[Order], path: PathLike) -> None:
    """Save as .csv or .xlsx, by the path's ending."""
    check_output(path, SUFFIXES)
    with atomically(path) as temporary:
        if Path(path).suffix.lower() == ".csv":
            rows = [[getattr(order, key) for key in _HEADER] for order in orders]
            save_csv([_HEADER, *rows], temporary)
        else:
            save_workbook({"orders": order_sheet(orders)}, temporary)


def order_sheet(orders: Sequence[Order]) -> Sheet:
    rows = [[_sheet_cell(order, key) for key in _HEADER] for order in orders]
    widths = [width_for(getattr(order, key) for order in orders) for key in _TEXT_COLUMNS]
    return Sheet([_HEADER, *rows], widths)


def _sheet_cell(order: Order, key: str) -> Any:
    value = getattr(order, key)
    return as_date(value) if key in _PERIOD_COLUMNS else value
