"""Give every line of an order the fields that an export writes on its first line alone."""

import re
from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Array, Mask
from ...problem.errors import listed
from .cell import text_of
from .numbers import is_number
from .total_words import is_word_for_total
from .vocabulary import is_of_a_line, word

_ORDER_NUMBER = re.compile(
    r"(sales|purchase|purchasing|work|production|customer)?(order|doc|document)(no|nr|number|id|ref"
    r"|reference)?|[spwm]o(no|number)?|(kunden)?auftrag(snr|snummer)?|bestell(ung|nr|nummer)|n?commande"
    r"|pedido|ordine"
)


def is_order_number(heading: str) -> bool:
    return bool(_ORDER_NUMBER.fullmatch(word(heading)))


def fill_order_fields(headings: Sequence[str], cells: Array) -> str | None:
    """Fill the `cells` in place, and give a remark if that changed any."""
    has_line_fields = any(map(is_of_a_line, headings))
    fields, is_first = (_marked_fields if has_line_fields else _fields_given_once)(headings, cells)
    if not fields or is_first.all() or not is_first.any():
        return None
    first_line = np.maximum.accumulate(np.where(is_first, np.arange(len(cells)), 0))
    is_further = ~is_first & _are_lines(cells, is_first) & is_first[first_line]
    if not is_further.any():
        return None
    for column in fields:
        rows = is_further & (cells[:, column] == "")
        cells[rows, column] = cells[first_line[rows], column]
    return f"An order's first line gives all its lines their {listed([headings[c] for c in fields], 8)}."


def _marked_fields(headings: Sequence[str], cells: Array) -> tuple[list[int], Mask]:
    """Give the columns that belong to the order, and the rows that begin one."""
    fields = [c for c, heading in enumerate(headings) if heading and not is_of_a_line(heading)]
    if headings[0] == "Name":  # Shopify repeats the order's name on each line
        return fields, (cells[:, 0] != "") & (cells[:, 0] != np.append("", cells[:-1, 0]))
    names = [c for c in fields if is_order_number(headings[c]) or word(headings[c]) == "id"] or fields[:1]
    if (cells[:, names] != "").all():  # each line has its order's fields
        return [], np.ones(len(cells), bool)
    given_once = [
        c for c in fields if (cells[:, c] == "").any()
    ]  # a column may have been added for all lines
    return given_once, (cells[:, given_once] != "").any(axis=1)


def _fields_given_once(headings: Sequence[str], cells: Array) -> tuple[list[int], Mask]:
    """Give the same where only the blanks show it."""
    number = next((c for c, heading in enumerate(headings) if is_order_number(heading)), None)
    is_first = np.ones(len(cells), bool) if number is None else cells[:, number] != ""
    if number is None or is_first.all() or not is_first.any():
        return [], is_first
    is_further = ~is_first & _are_lines(cells, is_first)
    others = [
        c for c in range(len(headings)) if c != number and _is_given_once(cells[:, c], is_first, is_further)
    ]
    # A line without an order number and a date may simply be undated; a status or a name must go with them.
    if len(others) > 1 or _has_words(cells[0, others]):
        return sorted([number, *others]), is_first
    return [], is_first


def _is_given_once(cells: Array, is_first: Mask, is_further: Mask) -> bool:
    if (cells[is_further] != "").any() or (cells[is_first] == "").any():
        return False
    return not is_number(text_of(cells[is_first][0]))


def _has_words(cells: Array) -> bool:
    return any(text_of(cell)[:1].isalpha() for cell in cells)


def _are_lines(cells: Array, is_first: Mask) -> Mask:
    """Notes and totals have no order number either, and belong to no order."""
    are_lines = np.ones(len(cells), bool)
    rest = cells[~is_first]
    totals = [cell for cell in set(rest.ravel()) if isinstance(cell, str) and is_word_for_total(cell)]
    says_total = np.isin(rest, np.array(totals, object)).any(axis=1)
    are_lines[~is_first] = (np.count_nonzero(rest != "", axis=1) > 1) & ~says_total
    return are_lines
