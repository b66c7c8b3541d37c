"""Find how much of each order line is left, where a part has been delivered, received, made or cancelled."""

import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices
from ..cells.measures import Measure, measure_of
from ..cells.table import Table
from ..cells.vocabulary import ROLES, is_of_a_line
from .cancelled import cancelled_quantity_columns
from .columns import Purpose, distinct_texts, heading_text
from .units import is_in_stock_units


class Part(IntEnum):
    """This is the part of a line that a column counts."""

    OPEN = 1
    TO_DELIVER = 2  # open too, but in some ERPs only what the next posting will take
    ORDERED = 3
    TO_MAKE = 4  # in ERPNext and Odoo, the whole of a work order
    DONE = 5


_QUANTITY = r"qty|quantity|quantite|qte|menge|cantidad|quantita|qta|quantidade|aantal|units|pieces|pcs"
_FILLER = re.compile(
    rf"\b({_QUANTITY}|total|line|item|of|the|in|de|already|bereits|still|noch|yet|so far|to date|sum"
    r"|base|stock|uom|unit|as per)\b|(?<=\w)menge\b"
)
_PARTS = {
    Part.OPEN: r"((order|po|so) )?(open|remain(ing|der)?|rem|outstanding|pending|left|balance|bal|due"
    r"|residual|un(fulfilled|filled|delivered|shipped|received)|not (delivered|shipped|received)|offene?|rest"
    r"|ausstehende?|reste|restante?|reliquat|ouverte|pendiente|abierta|residu[oa]|openstaand)"
    r"( (order|due|to \w+( \w+)?|an? \w+|liefer|bestell|auftrags|entrega|entregar|recibir))?",
    Part.TO_DELIVER: r"to (deliver|ship|receive|fulfill?|be (delivered|shipped|received))|zu liefern(de)?"
    r"|a (livrer|recevoir|expedier)|(por|a) (entregar|recibir|enviar)|da (consegnare|evadere|ricevere)",
    Part.ORDERED: r"((sales|purchase|work) )?(order(ed)?|ord|po|so|requested|required|planned|target"
    r"|scheduled|original|bestell(te?)?|auftrags|soll|gesamt|commandee?|pedid[oa]|ordinat[oa]|besteld)|",
    Part.TO_MAKE: r"to (manufacture|produce|make|build)|a (produire|fabriquer)|a producir"
    r"|zu produzieren(de)?",
}
_HANDED_OVER = (
    r"deliver(ed)?|dlvd|received|recd|rcvd|fulfill?ed( received)?|filled|done|(aus)?geliefert"
    r"|(aus)?gelieferte|livree?|recue?|entregad[oa]|recibid[oa]|consegnat[oa]|evas[oa]|ricevut[oa]|geleverd"
    r"|ontvangen"
)
_DONE = {
    Purpose.DEMAND: rf"{_HANDED_OVER}|shipped( received)?|di?e?spatched|sent|issued|versandte?|versendete?"
    r"|expediee?|enviad[oa]|spedit[oa]|verzonden",
    Purpose.SUPPLY: rf"{_HANDED_OVER}|manufactured|produced|made|built|complete[d]?|finished|reported|gr"
    r"|goods (receipt|received)|(confirmed )?yield|output|erhaltene?|eingegangene?|wareneingangs?|we|gut"
    r"|gefertigte?|produzierte?|fertig(e|gestellte?|gemeldete?)?|(ruck)?gemeldete?|produite?|fabriquee?"
    r"|receptionnee?|producid[oa]|fabricad[oa]|terminad[oa]|prodott[oa]|geproduceerd",
}
_MAY_BE_A_PART = re.compile(
    r"deliver|ship|receiv|receipt|fulfil|complet|finish|produc(ed|ing)|manufactur|remain|outstanding|open"
    r"|balance|backorder|confirmed|scrap|\bloss|liefer|offen|livr|entreg|pendiente"
)
_NO_QUANTITY = re.compile(
    r"date|datum|day|time|week|\b(no|nr|number|id|code|note|terms?|point|to party|address)\b"
)
_SAME = 1e-6


class Left(NamedTuple):
    """These are the `values` that are left, and the `column` that stands for them."""

    column: int
    values: Floats


def part_of(heading: str, purpose: Purpose) -> Part | None:
    """`heading` is in plain words."""
    rest = " ".join(_FILLER.sub("", heading).split())
    if not rest and not re.search(_QUANTITY, heading):
        return None
    if re.fullmatch(_DONE[purpose], rest):
        return Part.DONE
    if rest in ("balance", "bal", "due", "order", "po", "so", "target") and not re.search(_QUANTITY, heading):
        return None  # money, a date, or the order's number
    return next((part for part, words in _PARTS.items() if re.fullmatch(words, rest)), None)


def quantity_columns(table: Table, purpose: Purpose) -> dict[Part, list[int]]:
    """Give the spare columns by the part that they count. Those in the line's own unit go first."""
    found: dict[Part, list[int]] = {}
    for column in table.spare_numbers():
        if table.words[column] == "deliveryquantity" and is_of_a_line(table.headings[column]):
            found.setdefault(Part.DONE, []).append(column)  # in Odoo; elsewhere it may be what is to come
        elif part := part_of(heading_text(table, column), purpose):
            found.setdefault(part, []).append(column)
    for columns in found.values():
        columns.sort(key=lambda c: (is_in_stock_units(table, c), table.words[c] not in ROLES["quantity"]))
    if named := table.named_columns("received"):
        found = {
            part: others for part, own in found.items() if (others := [c for c in own if c not in named])
        }
        found[Part.DONE] = named
    return found


def what_is_left(table: Table, rows: Indices, purpose: Purpose, named: int | None) -> Left | None:
    """Give None if no heading tells. A `named` column is read as it is, but for one named as `received`."""
    parts = quantity_columns(table, purpose)
    if named is not None:
        parts = {Part.ORDERED: [named], Part.DONE: table.named_columns("received")}
    ordered = next(iter(parts.get(Part.ORDERED) or parts.get(Part.TO_MAKE) or []), None)
    stated = parts.get(Part.OPEN, []) + parts.get(Part.TO_DELIVER, [])
    if ordered is None:
        return Left(stated[0], table.numbers(rows, stated[0])) if stated else None

    whole = table.numbers(rows, ordered)
    is_stock = is_in_stock_units(table, ordered)
    done = [c for c in parts.get(Part.DONE, []) if is_in_stock_units(table, c) == is_stock]
    for column in stated:
        values = table.numbers(rows, column)
        if _is_open_part(table, column, values, whole):
            table.remarks.append(f"What is left of a line is its {table.title(column)}.")
            if done and np.isnan(values).any():
                values = np.where(np.isnan(values), _less(table, rows, whole, done), values)
            table.used.update(dict.fromkeys([ordered, *done], "part of the order"))
            return Left(column, values)
    _warn_of_other_wholes(table, ordered, parts.get(Part.ORDERED, []))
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


def _warn_of_other_wholes(table: Table, ordered: int, columns: list[int]) -> None:
    """SAP repeats the order's quantity beside that of each scheduled delivery."""
    for column in columns:
        if not is_in_stock_units(table, column) and (table.cells[:, column] != table.cells[:, ordered]).any():
            table.warnings.append(
                f"the quantity is taken to be {table.title(ordered)}, but may be {table.title(column)}; "
                f"leave "
                "the wrong one out with --ignore-column."
            )


def _is_open_part(table: Table, column: int, values: Floats, whole: Floats) -> bool:
    """Under a bare "Open" or "Outstanding" there may be money, or a mark."""
    if re.search(_QUANTITY, heading_text(table, column)):
        return True
    is_a_mark = distinct_texts(table, column) <= {"", "0", "1"} and (whole > 1).all()
    return not is_a_mark and not (np.abs(values) > np.abs(whole) + _SAME).any()


def _less(table: Table, rows: Indices, whole: Floats, columns: list[int]) -> Floats:
    """Such columns count the same goods at several steps. More than was ordered leaves nothing."""
    gone = np.max([np.abs(np.nan_to_num(table.numbers(rows, c))) for c in columns], axis=0)
    return np.sign(whole) * np.maximum(np.abs(whole) - gone, 0)


def warn_of_unused_parts(table: Table, column: int) -> None:
    """Name the spare numbers that may say how much of a line is done. `column` has the quantities."""
    if "part of the order" in table.used.values() or _says_what_is_open(table, column):
        return
    for other in table.spare_numbers():
        heading = heading_text(table, other)
        if other == column or not _MAY_BE_A_PART.search(heading) or _NO_QUANTITY.search(heading):
            continue
        if measure_of(heading) in (Measure.MONEY, Measure.AMOUNT) or not distinct_texts(table, other) - {
            "",
            "0",
        }:
            continue
        name = table.headings[other]
        remedy = f'if it is done, take it off with --column received="{name}"; if it is left, read it with '
        remedy += f'--column quantity="{name}"'
        if "%" in heading:
            remedy = "export the open quantity of each line"
        table.warnings.append(
            f"column {table.title(other)} is ignored, but may count a part of each line; {remedy}; or else "
            "say so with --ignore-column."
        )


def _says_what_is_open(table: Table, column: int) -> bool:
    return part_of(heading_text(table, column), Purpose.DEMAND) in (Part.OPEN, Part.TO_DELIVER)
