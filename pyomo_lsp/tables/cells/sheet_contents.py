"""Tell from a sheet's first rows whether it could be the table that is looked for."""

from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from .bill_vocabulary import BILL_ROLES
from .cell import Formula, Rows, Score, text_of
from .header import find_header, most_periods
from .numbers import is_number
from .spellings import NO_YEAR, names_a_period, spelling
from .two_rows import read_header
from .vocabulary import ROLES, word
from .worded_periods import bare_periods

_SCORE_OF_A_TABLE = 2  # known headings
_ITEM_DATA = ("holding_cost", "setup_cost", "unit_cost", "setup_time", "unit_time", "lead_time", "min_lot")
_TELLING_ROLES = {
    "items": (*_ITEM_DATA, "initial_inventory", "safety_stock", "lot_multiple"),
    "capacity": ("capacity", "overtime"),
    "stock": ("initial_inventory",),
    "orders": ("due",),
    "firm": ("start",),
    "routes": ("machine",),
    "stores": ("store",),
}
"""A column of one of these roles suits that table. The tables that are not listed have periods."""
_NUMBERING = ("version", "revision", "rev", "release", "no", "nr")  # as in the change log on a cover sheet


class Fit(IntEnum):
    BLANK = 0
    NO_TABLE = 1
    SOME_TABLE = 2
    SUITS = 3


class Contents(NamedTuple):
    """The `dates` are those of the periods, as far as the first rows show them."""

    fit: Fit
    dates: tuple[datetime, ...] = ()

    def follows(self, other: "Contents") -> bool:
        return bool(self.dates and other.dates) and min(self.dates) > max(other.dates)


def contents_of(rows: Rows, role: str, score: Score) -> Contents:
    first = find_header(rows, ()).row
    if first < 0:
        return Contents(Fit.BLANK)
    header = read_header(rows, first)
    headings = bare_periods(header.headings)
    body = [row for row in rows[header.last + 1 :] if row.count("") < len(row)]
    if not body or (score(rows) < _SCORE_OF_A_TABLE and not _is_grid(headings, body)):
        return Contents(Fit.NO_TABLE)
    periods = _periods(headings, body)
    if _has_figures(headings, body) and _suits(role, headings, has_periods=bool(periods)):
        return Contents(Fit.SUITS, _dates(periods))
    return Contents(Fit.NO_TABLE if _is_cover(headings) else Fit.SOME_TABLE)


def _has_figures(headings: list[str], body: Rows) -> bool:
    numbering = [c for c, heading in enumerate(headings) if word(heading) in _NUMBERING]
    cells = (cell for row in body for c, cell in enumerate(row) if c not in numbering)
    return any(isinstance(cell, Formula) or is_number(text_of(cell)) for cell in cells)


def _is_grid(headings: list[str], body: Rows) -> bool:
    """Without known headings, a table is known by rows that have numbers under words."""
    width = len(headings) - headings.count("")
    has_numbers = all(any(isinstance(cell, float) for cell in row) for row in body)
    return width > 1 and len(body) > 1 and has_numbers and not any(map(is_number, headings))


def _is_cover(headings: list[str]) -> bool:
    """On a cover sheet, a line such as "Date, 2026-12-01" looks like a header."""
    filled = [heading for heading in headings if heading]
    return len(filled) == 2 and names_a_period(filled[1]) and word(filled[0]) not in ROLES["item"]


def _suits(role: str, headings: list[str], *, has_periods: bool) -> bool:
    words = set(map(word, headings))
    if role == "bom":
        return not words.isdisjoint([*BILL_ROLES["parent"], *BILL_ROLES["level"]])
    if role == "stock" and not has_periods and not words.isdisjoint(ROLES["quantity"]):
        return words.isdisjoint([*ROLES["due"], *BILL_ROLES["parent"], *BILL_ROLES["level"]])
    if role in _TELLING_ROLES:
        return any(not words.isdisjoint(ROLES[own]) for own in _TELLING_ROLES[role])
    return has_periods


def _periods(headings: list[str], body: Rows) -> list[str]:
    """Give the labels of the periods, across or down."""
    if len(across := most_periods(headings)) > 1:
        return [headings[c] for c in across]
    for column, heading in enumerate(headings):
        texts = [text_of(row[column]) for row in body if column < len(row)]
        is_period = spelling if word(heading) in ROLES["period"] else names_a_period
        labels = [text for text in texts if is_period(text)]
        if len(labels) > max(len(body) / 2, 1):
            return labels
    return []


def _dates(labels: list[str]) -> tuple[datetime, ...]:
    """Of several readings of a label, the first will do to tell one year from another."""
    moments = (next(iter(found.moments.values())) for found in map(spelling, labels) if found)
    return tuple(moment for moment in moments if isinstance(moment, datetime) and moment.year != NO_YEAR)
