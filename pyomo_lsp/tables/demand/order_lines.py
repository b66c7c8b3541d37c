"""Settle what order lines mean, before they are laid out."""

from ..options import Headings, TableRole
from ..reading import Reading
from .cancelled import drop_cancelled
from .ledger import drop_other_movements


def read_order_lines(reading: Reading, role: TableRole) -> Headings:
    """Leave the rows that are demand, and give the user's headings with those that the lines settle."""
    headings = reading.options.headings
    table = reading.tables[role]
    if reading.options.demand.bucket or role == "history":
        drop_cancelled(table, headings)
    if role == "history":
        drop_other_movements(table, headings)
    return headings
