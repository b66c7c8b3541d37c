"""Tell which ignored columns may have been meant to count, and what would make each count."""

import re
from difflib import get_close_matches

from ...problem.errors import quoted
from ...problem.fields import ITEM_KEYS
from ..cells.bill_vocabulary import BILL_ROLES
from ..cells.cell import Cell, text_of
from ..cells.spellings import spelling
from ..cells.total_words import is_summary, is_word_for_total
from ..cells.units import span_in
from ..cells.units_of_measure import PIECES, is_unit_or_pack, kind_and_size
from ..cells.vocabulary import KNOWN_WORDS, ROLES, word
from .sheet_cells import SheetCells
from .sheet_formats import (
    BILL,
    BY_PERIOD,
    DEMAND,
    FORMATS,
    ITEMS,
    OPEN_ORDERS,
    ROUTES,
    SheetFormat,
    by_period,
    heading_of,
    is_for_notes,
    spellings,
)

_LIKE_A_TYPO = 0.8  # the share of letters that agree
_AMOUNT = re.compile(r"[\d.,]{1,20}( \D{1,20}|[a-z]{1,20})")  # "3 weeks" or "50pcs", but not "3M"
_CURES = {
    "past_due": f"take it off the initial inventory on the sheet {ITEMS.title!r}, which may then be negative",
    "demand_mean": f"put it on the sheet {DEMAND.title!r}",
    "receipts": f"put it on the sheet {OPEN_ORDERS.title!r}",
    "rate": f"head it with its unit, as in 'rate (pcs/h)', on the sheet {ROUTES.title!r} if there are routes",
}


def is_harmless(heading: str) -> bool:
    """Tell whether a column is there only for the planner's eyes."""
    return is_for_notes(heading) or word(heading) in ROLES["description"] or is_word_for_total(heading)


def advice_on_ignored(sheet: SheetCells, form: SheetFormat, column: int) -> str | None:
    """Give None for a column that needs no warning."""
    heading = text_of(sheet.heading(column).cell)
    cells = sheet.filled_cells(column)
    if not cells or is_harmless(heading) or (form.has_periods and is_summary(heading)):
        return None
    free = [heading_of(role) for role in form.columns if role not in sheet.columns]
    if near := get_close_matches(heading.lower(), free, 1, _LIKE_A_TYPO):
        return f"did you mean {near[0]!r}?"
    if form in (BILL, OPEN_ORDERS) and word(heading) in BILL_ROLES["unit"]:
        if all(kind_and_size(text_of(cell)) == (PIECES, 1) for cell in cells):
            return None
        return "give each quantity in the unit that its item's stock is counted in, and then head it 'notes'."
    has_amounts = sum(map(_is_amount, cells)) > len(cells) / 2
    if sheet.has_numbers(column) or has_amounts or word(heading) in KNOWN_WORDS:
        return f"to make it count, {_cure(sheet, form, heading)}; if it is only a note, head it 'notes'."
    return None


def _is_amount(cell: Cell) -> bool:
    found = _AMOUNT.fullmatch(text_of(cell))
    return bool(found and (is_unit_or_pack(found[1]) or span_in(found[1])))


def _cure(sheet: SheetCells, form: SheetFormat, heading: str) -> str:
    own = word(heading)
    for role in (*form.others, *form.keys):
        if role in sheet.columns and own in spellings(role):
            rival = sheet.heading(sheet.columns[role])
            return f"move it to {quoted(rival.cell)} in {rival.address}, which it clashes with"
    for role, cure in _CURES.items():
        if own in spellings(role):
            return cure
    for other in FORMATS:
        for name in other.keys:
            if own in spellings(name):
                return f"put it under {heading_of(name)!r} on the sheet {other.title!r}"
    for name in by_period(ITEM_KEYS):
        if own in spellings(name):
            return f"give it as the figure {heading_of(name)!r} on the sheet {BY_PERIOD.title!r}"
    if form is BY_PERIOD:
        verb = "add that period to" if spelling(heading) else "head it with a period of"
        return f"{verb} the sheet {DEMAND.title!r}"
    if form is DEMAND:
        return "head it with a period that is written like the others"
    known = list(map(heading_of, (*form.others, *form.keys)))
    near = get_close_matches(heading.lower(), known, 1)
    return f"work it into {near[0]!r}" if near else "work it into the figures of the columns that are read"
