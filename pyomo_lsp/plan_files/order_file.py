"""Orders, and what they are pegged to, as a CSV table or a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..io.files import PathLike, atomically
from ..problem.arguments import checked_list, wrong_kind
from ..reporting.orders import Order
from ..reporting.pegging.pegs import Peg
from .sheets import COLUMN_WIDTH, Sheet, as_date, save_csv, save_workbook, width_for
from .table_outputs import check_table_output

SUFFIXES = (".csv", ".xlsx")
_TEXT_COLUMNS = ("item", "description", "route", "use", "for_item", "for_route")
_PERIOD_COLUMNS = ("start", "due", "period")


@dataclass(frozen=True)
class _Listing:
    """A table with a row for each entry, and a column for each attribute in the `header`."""

    title: str
    function: str
    """The one that gives such entries."""
    header: tuple[str, ...]

    def write(self, entries: Sequence[object], path: PathLike) -> None:
        entries = self._checked(entries)
        check_table_output(path, SUFFIXES)
        with atomically(path) as temporary:
            if Path(path).suffix.lower() == ".csv":
                rows = [[getattr(entry, key) for key in self.header] for entry in entries]
                save_csv([self.header, *rows], temporary)
            else:
                save_workbook({self.title: self.sheet(entries)}, temporary)

    def _checked(self, given: object) -> list[object]:
        fix = f"give what {self.function} returns"
        entries = checked_list(self.title, given, fix)
        for entry in entries:
            if not all(hasattr(entry, key) for key in self.header):
                raise wrong_kind(self.title, entry, f"{self.title} in the list", fix)
        return entries

    def sheet(self, entries: Sequence[object]) -> Sheet:
        rows = [[_sheet_cell(entry, key) for key in self.header] for entry in entries]
        widths = [
            width_for(getattr(entry, key) for entry in entries) if key in _TEXT_COLUMNS else COLUMN_WIDTH
            for key in self.header
        ]
        return Sheet([self.header, *rows], widths)


_ORDERS = _Listing(
    "orders", "orders", ("item", "description", "route", "start", "due", "quantity", "firm", "kind")
)
_PEGS = _Listing(
    "pegs",
    "peg",
    (
        "item", "route", "start", "due", "lot", "firm",
        "quantity", "use", "for_item", "for_route", "period", "for_quantity", "direct",
    ),
)  # fmt: skip


def write_orders(orders: Sequence[Order], path: PathLike) -> None:
    """Save what `orders` gave as .csv or .xlsx, by the path's ending.

    Raises `InputError` if the file cannot be written, or is a plant workbook.
    """
    _ORDERS.write(orders, path)


def write_pegs(pegs: Sequence[Peg], path: PathLike) -> None:
    """Save what `peg` gave as .csv or .xlsx, by the path's ending.

    Raises `InputError` if the file cannot be written, or is a plant workbook.
    """
    _PEGS.write(pegs, path)


def order_sheet(orders: Sequence[Order]) -> Sheet:
    return _ORDERS.sheet(orders)


def _sheet_cell(entry: object, key: str) -> Any:
    value = getattr(entry, key)
    return as_date(value) if key in _PERIOD_COLUMNS else value
