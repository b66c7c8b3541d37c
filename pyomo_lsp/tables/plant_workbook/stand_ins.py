"""Read the importer's columns that stand in for a key: a rate, scrap and a shelf life."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ...problem.declaration import Keys
from ..cells.cell import text_of
from ..cells.units import unit_of
from ..cells.vocabulary import ROLES, word
from ..production.supply import DECIMALS
from .entries import WorkbookEntry
from .key_reader import KeyReader
from .plant_sheet import PlantSheet
from .sheet_cells import Spot
from .sheet_formats import heading_of

_GIVES: dict[str, tuple[str, Callable[[float], float]]] = {
    "rate": ("unit_time", float),  # the importer's reader has inverted it
    "scrap": ("yield", lambda scrap: round(1 - scrap, DECIMALS)),
    "shelf_life": ("max_cover", lambda periods: periods - 1),  # a lot covers its own period too
}


def read_stand_ins(
    reader: KeyReader, sheet: PlantSheet, keys: Keys, rows: Sequence[tuple[WorkbookEntry, int]]
) -> None:
    """The `keys` have been read from their own columns."""
    for role, (key, value_of) in _GIVES.items():
        if key in keys and rows and (heading := take_column(sheet, role)):
            spots = [Spot(sheet, row, heading.column) for _, row in rows]
            numbers = reader.read_as(role, heading, spots)
            for (entry, _), spot, number in zip(rows, spots, numbers, strict=True):
                if number is not None:
                    _give(entry, key, spot, value_of(number))


def take_column(sheet: PlantSheet, role: str) -> Spot | None:
    """Give the heading of a spare column for the role. A "Rate" without a unit may well be a price."""
    for heading in map(sheet.heading, sheet.spare):
        text = text_of(heading.cell)
        if word(text) in ROLES[role] and (role != "rate" or unit_of(text).per):
            sheet.take_spare(role, heading.column)
            return heading
    return None


def _give(entry: WorkbookEntry, key: str, spot: Spot, value: float) -> None:
    """Of two limits on the cover, the stricter counts. Other figures must agree."""
    own: Any = entry.data.get(key)
    if key == "yield" and value <= 0:
        raise spot.fault("the scrap must be below 100%")
    if own is None or (key == "max_cover" and value < own):
        entry.data[key] = value
        entry.spots[key] = spot
    elif key != "max_cover" and (isinstance(own, str) or not math.isclose(own, value)):
        raise spot.fault(
            f"this gives a {heading_of(key)} of {value:g}, but {entry.spots[key].address} gives another; "
            "clear one of the two"
        )
