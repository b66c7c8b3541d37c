"""Orders as a CSV table or a sheet."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from ..io.files import PathLike, atomically, check_output
from ..reporting.orders import Order
from .sheets import Sheet, as_date, save_csv, save_workbook, width_for

SUFFIXES = (".csv", ".xlsx")
_HEADER = [field.name for field in fields(Order)]


def write_orders(orders: Sequence[Order], path: PathLike) -> None:
    """Save as .csv or .xlsx, by the path's ending."""
    check_output(path, SUFFIXES)
    with atomically(path) as temporary:
        if Path(path).suffix.lower() == ".csv":
            save_csv([_HEADER, *(list(vars(order).values()) for order in orders)], temporary)
        else:
            save_workbook({"orders": order_sheet(orders)}, temporary)


def order_sheet(orders: Sequence[Order]) -> Sheet:
    rows = [
        [o.item, o.description, o.route, as_date(o.start), as_date(o.due), o.quantity, o.firm] for o in orders
    ]
    return Sheet(
        [_HEADER, *rows], [width_for(getattr(order, key) for order in orders) for key in _HEADER[:3]]
    )
