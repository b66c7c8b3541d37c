"""Find how much of each order line is left, where a part has been delivered, received, made or cancelled."""

import re
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices
from ..cells.measures import Measure, measure_of
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from .cancelled import cancelled_quantity_columns
from .columns import Purpose, heading_text
from .parts import LinePart, is_in_stock_units, part_in, quantity_columns, says_quantity

_MAY_BE_A_PART = re.compile(
    r"deliver|ship|receiv|receipt|fulfil|complet|finish|produc(ed|ing)|manufactur|remain|outstanding|open"
    r"|balance q|backorder|confirmed|scrap|\bloss|liefer|offen|livr|entreg|pendiente"
)
_MAY_BE_DONE = re.compile(r"invoiced|billed|fakturiert|facture")  # where nothing says what was delivered
_NO_QUANTITY = re.compile(
    r"date|datum|day|time|week|life|amount|value|open balance|\b(no|nr|number|id|code|note|terms?|point"
    r"|to party|address)\b"
)
_OF_SALES = (Measure.DEMAND, Measure.SOLD, Measure.ACTUAL, Measure.SALES)
_OPEN_PARTS = (LinePart.OPEN, LinePart.TO_DELIVER)
_SAME = 1e-6


class Left(NamedTuple):
    """These are the `values` that are left, and the `column` that stands for them."""

    column: int
    values: Floats


def what_is_left(table: Table, rows: Indices, purpose: Purpose, named: int | None) -> Left | None:
    """Give None if no heading tells. A `named` column is read as it is, but for one named as `received`."""
    parts = quantity_columns(table, purpose)
    if named is not None:
        parts = {LinePart.ORDERED: [named], LinePart.DONE: table.named_columns("received")}
    wholes = parts.get(LinePart.ORDERED) or parts.get(LinePart.TO_MAKE) or []
    stated = [c for part in _OPEN_PARTS for c in parts.get(part, []) if not _is_a_mark(table, c, wholes)]
    if named is None and _are_sales(table, purpose, wholes):
        return None
    if not wholes:
        stated = [c for c in stated if not table.words[c].startswith("bal") or says_quantity(table, c)]
        return Left(stated[0], table.numbers(rows, stated[0])) if stated else None

    ordered = wholes[0]
    whole = table.numbers(rows, ordered)
    done = [
        c
        for c in parts.get(LinePart.DONE, [])
        if is_in_stock_units(table, c) == is_in_stock_units(table, ordered) or table.is_named("received")
    ]
    done = [c for c in done if table.is_named("received") or not _is_a_mark(table, c, wholes)]
    for column in stated:
        values = table.numbers(rows, column)
        may_be_money = not says_quantity(table, column) and _is_unlike(values, whole)
        if not may_be_money:
            table.remarks.append(f"What is left of a line is its {table.title(column)}.")
            table.used.update(dict.fromkeys([ordered, *done], "part of the order"))
            return Left(column, _with_blanks_filled(table, rows, Left(column, values), whole, done))
    _warn_of_other_wholes(table, wholes)
    cancelled = cancelled_quantity_columns(table) if named is None else []
    cancelled = [c for c in cancelled if not (np.abs(table.numbers(rows, c)) > whole).any()]  # or it is net
    for columns, use in ((done, "received"), (cancelled, "cancelled quantity")):
        if columns:
            whole = _less(table, rows, whole, columns)
            table.used.update(dict.fromkeys(columns, use))
            table.remarks.append(
                f"{table.title(columns[0])} comes off {table.title(ordered)}; "
                f'--ignore-column "{table.headings[columns[0]]}" leaves it in.'
            )
    return Left(ordered, whole)


def _are_sales(table: Table, purpose: Purpose, wholes: list[int]) -> bool:
    """Beside "Qty sold", what is "Remaining" is stock, and what is "Planned" a budget."""
    if not purpose.is_demand or (wholes and table.words[wholes[0]] in ROLES["quantity"]):
        return False
    others = [c for c in table.spare_numbers() if not part_in(table, c, purpose)]
    return any(measure_of(table.headings[c]) in _OF_SALES for c in others)


def _is_a_mark(table: Table, column: int, wholes: list[int]) -> bool:
    """Under a bare "Open" or "Delivered", 0 and 1 say no and yes, unless all lines are for one piece."""
    if says_quantity(table, column) or not {"1"} <= table.distinct_texts(column) <= {"", "0", "1"}:
        return False
    return not wholes or not table.distinct_texts(wholes[0]) <= {"", "0", "1"}


def _is_unlike(part: Floats, whole: Floats) -> bool:
    """A part of whole pieces has no cents, and is no larger."""
    has_cents = np.nan_to_num(part % 1).any() and not np.nan_to_num(whole % 1).any()
    return bool(has_cents or (np.abs(part) > np.abs(whole) + _SAME).any())


def _with_blanks_filled(table: Table, rows: Indices, stated: Left, whole: Floats, done: list[int]) -> Floats:
    is_blank = np.isnan(stated.values) & ~np.isnan(whole)
    if not is_blank.any():
        return stated.values
    if done:
        return np.where(is_blank, _less(table, rows, whole, done), stated.values)
    table.warnings.append(
        f"lines whose {table.title(stated.column)} is blank count in full, as in row "
        f"{table.row_numbers[rows[is_blank.argmax()]]}; if nothing is left of them, write 0."
    )
    return np.where(is_blank, whole, stated.values)


def _warn_of_other_wholes(table: Table, wholes: list[int]) -> None:
    """SAP repeats the order's quantity beside that of each scheduled delivery."""
    ordered, *others = wholes
    for column in others:
        if not is_in_stock_units(table, column) and (table.cells[:, column] != table.cells[:, ordered]).any():
            table.warnings.append(
                f"the quantity is taken to be {table.title(ordered)}, but may be {table.title(column)}; "
                "leave the wrong one out with --ignore-column."
            )


def _less(table: Table, rows: Indices, whole: Floats, columns: list[int]) -> Floats:
    """Such columns count the same goods at several steps. More than was ordered leaves nothing."""
    gone = np.max([np.abs(np.nan_to_num(table.numbers(rows, c))) for c in columns], axis=0)
    return np.sign(whole) * np.maximum(np.abs(whole) - gone, 0)


def knows_what_is_done(table: Table, column: int, purpose: Purpose) -> bool:
    """Tell whether the quantities in `column` are net of deliveries."""
    return table.column_of("received") is not None or part_in(table, column, purpose) in _OPEN_PARTS


def warn_of_unused_parts(table: Table, column: int, purpose: Purpose) -> None:
    """Name the spare numbers that may say how much of a line is done. `column` has the quantities."""
    if part_in(table, column, purpose) in _OPEN_PARTS:
        return
    for other in table.spare_numbers():
        heading = heading_text(table, other)
        may_be_done = _MAY_BE_DONE.search(heading) and not knows_what_is_done(table, column, purpose)
        if other == column or not (may_be_done or _MAY_BE_A_PART.search(heading)):
            continue
        is_money = measure_of(heading) in (Measure.MONEY, Measure.AMOUNT)
        if is_money or _NO_QUANTITY.search(heading) or table.distinct_texts(other) <= {"", "0"}:
            continue
        if part_in(table, other, purpose) in _OPEN_PARTS and table.distinct_texts(other) == {"1"}:
            continue
        table.warnings.append(
            f"column {table.title(other)} is ignored, but may tell what is left of each line; "
            f"{_remedy(table, other, column, purpose)}; or else say so with --ignore-column."
        )


def _remedy(table: Table, column: int, quantity: int, purpose: Purpose) -> str:
    name = table.headings[column]
    if "%" in name:
        return "export the open quantity of each line"
    if _is_a_mark(table, column, [quantity]):
        is_closed = 0 if part_in(table, column, purpose) in _OPEN_PARTS else 1
        return f'if it marks whole lines, leave those out with --exclude "{name}={is_closed}"'
    whole = f'--column quantity="{table.headings[quantity]}"'
    return (
        f'if it is done, take it off with {whole} --column received="{name}"; if it is left, read it with '
        f'--column quantity="{name}"'
    )
