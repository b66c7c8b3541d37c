"""Read demand from a stock ledger, where issues may have a minus sign and stand among receipts."""

import re
from enum import Enum

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, listed
from ..cells.grid import FILTER
from ..cells.measures import spaced
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.total_words import is_word_for_total
from ..layout.layout import Layout
from ..layout.rows import drop_lines
from ..lines.cancelled import reversed_rows
from ..lines.columns import remark_on_counted, unnamed_columns
from ..options import Headings


class _Movement(Enum):
    ISSUE = "issue"
    RETURN = "return"  # by a customer, or the reversal of an issue
    OTHER = "other"  # a receipt, a transfer or a correction
    UNKNOWN = "unknown"


_MOVEMENTS = re.compile(
    r"(goods|stock)?(movement|move|mvmt|mov)(type|typ|code)(text)?|mvt(type?)?|bwart|bwa|bewegungsart"
    r"|(type|code)(de)?mouvement|(tipo|clase)(de|di)?movimi?ento|mutatiesoort|debitcredit\w*|shkzg|inout"
)
"""These headings are a ledger's. Those of `_TYPES` may be anything, so there the rows must show it."""
_TYPES = re.compile(
    r"(entry|transaction|trans|txn|trx|document|doc|voucher|posting|operation)?type?|transaction|direction"
    r"|movement|bewegung|mouvement|movimi?ento|postenart|buchungsart|belegart|vorgang|art|tipo|sens"
)
_SAP_ISSUES = (201, 221, 231, 241, 251, 261, 281, 291, 543, 601, 621, 631, 633)
_SAP_RETURNS = (*(code + 1 for code in _SAP_ISSUES), 651, 653, 655, 657)
_SAP_OTHERS = (range(101, 200), range(301, 543), range(551, 600), range(641, 649), range(701, 720))
_INTERNAL = re.compile(
    r"\b(transfer\w*|adjust\w*|adjmt|purchas\w+|vendors?|suppliers?|scrap(ped|ping)?|opening|reconcil\w+"
    r"|(re|stock|cycle)?count(s|ed|ing)?|physical inventory|inventory diff\w*|ajust\w+|achats?|compras?"
    r"|traslados?)\b|umlager|umbuch|korrektur|einkauf|inventur"  # German runs its words together
)
_INVENTORY = re.compile(r"\binvent(ory|aire|ario)\b")  # a count, unless other words say what moved
_TO_A_CUSTOMER = re.compile(r"\b(sales?|sold|customers?|verkauf|vente|venta|vendita)\b")
_PRODUCTION = re.compile(r"\bproduction\b")  # which takes goods as well as giving them
_RETURN = re.compile(r"\b(returns?|returned|refund|credit (memo|note)|retoure?|gutschrift|devolucion|reso)\b")
_REVERSAL = re.compile(r"revers|storno")
_ISSUE = re.compile(
    r"\b(issue[sd]?|gi|sales?|sold|ship(ment|ped)?|dispatch|delivery|consumption|usage|pick|withdrawal"
    r"|out(bound|going|ward)?|(waren)?ausgang|wa|abgang|entnahme|verbrauch|verkauf"
    r"|sortie|vente|salida|venta|uscita|vendita|saida)\b"
)
_RECEIPT = re.compile(
    r"\b(receipts?|received?|receiving|gr|output|production|in(bound|coming|ward)|(waren)?eingang|we|zugang"
    r"|entree|reception|entrada|recepcion|entrata|ontvangst)\b|^(stock |goods )?in$"
)
_FILLER = re.compile(
    r"goods|stock|material|customer|order|invoice|entry|posted|credit|memo|note|positive|negative|to|from"
    r"|for|of"
)
_FEW_REVERSALS = 0.25  # of the quantity issued; more than that are receipts
_NEARLY_BALANCED = 0.7  # of what came in goes out again, in a ledger; returns stay well below that
_LEAST_SHARE_OF_ISSUES = 0.25  # of a ledger's lines
_LEAST_ISSUES = 6


def drop_other_movements(table: Table, headings: Headings) -> None:
    """Keep the issues and their reversals, unless the user has chosen the movements with --only."""
    if _movement_column(table, [c for c in table.used if table.is_chosen_by(c)]) is not None:
        return
    column = _movement_column(table, unnamed_columns(table, headings))
    if column is None:
        return
    table.used[column] = "movement"
    kind_of = _kinds(table, column)
    kinds = set(kind_of.values())
    if len(kind_of) == 1 and _Movement.OTHER not in kinds:
        return
    if not _is_ledger(table, column) and not {_Movement.ISSUE, _Movement.OTHER} <= kinds:
        counted = [text for text, kind in kind_of.items() if kind is not _Movement.RETURN]
        remark_on_counted(table, column, counted)
        return
    if _Movement.UNKNOWN in kinds or _Movement.ISSUE not in kinds:
        raise _unclear(table, column, kind_of)
    others = {text for text, kind in kind_of.items() if kind is _Movement.OTHER}
    issues = [text for text, kind in kind_of.items() if kind is _Movement.ISSUE]
    remark = f"Rows with {listed(sorted(issues), 8)} under {table.title(column)} count"
    if others:
        remark += f", and those with {listed(sorted(others), 8)} are left out"
    table.remarks.append(f"{remark}; --only chooses other movements.")
    drop_lines(table, np.array([text in others for text in table.texts(column)], bool), headings.item_column)


def _is_ledger(table: Table, column: int) -> bool:
    return bool(_MOVEMENTS.fullmatch(table.words[column]))


def _movement_column(table: Table, columns: list[int]) -> int | None:
    for column in columns:
        if _is_ledger(table, column):
            return column
    for column in columns:
        if _TYPES.fullmatch(table.words[column]):
            kinds = set(_kinds(table, column).values())
            if len(kinds) > 1 and not kinds.isdisjoint((_Movement.OTHER, _Movement.RETURN)):
                return column
    return None


def _kinds(table: Table, column: int) -> dict[str, _Movement]:
    """Rows of totals and notes have no movement."""
    is_ledger = _is_ledger(table, column)
    first_row_of = {text: row for row, text in reversed(list(enumerate(table.texts(column))))}
    return {
        text: _kind(spaced(text), is_ledger=is_ledger)
        for text, row in first_row_of.items()
        if text.lower() not in BLANKS and not any(map(is_word_for_total, (text, str(table.cells[row, 0]))))
    }


def _kind(text: str, *, is_ledger: bool) -> _Movement:
    if is_ledger and re.match(r"\d{3}\b", text):
        return _kind_in_sap(int(text[:3]))
    if not is_ledger and not all(map(_is_about_movements, text.split())):  # a type may be "Return valve"
        return _Movement.UNKNOWN
    is_to_a_customer = bool(_TO_A_CUSTOMER.search(text))
    if _INTERNAL.search(text):  # "Transfer out" is internal, but "Sale by bank transfer" is not
        return _Movement.UNKNOWN if is_to_a_customer else _Movement.OTHER
    if _RETURN.search(text):
        return _Movement.RETURN
    if _ISSUE.search(text):
        if _RECEIPT.search(_PRODUCTION.sub("", text)) and not is_to_a_customer:  # as "Inbound delivery"
            return _Movement.UNKNOWN
        return _Movement.RETURN if _REVERSAL.search(text) else _Movement.ISSUE
    if _RECEIPT.search(text) or _INVENTORY.search(text):
        return _Movement.UNKNOWN if is_to_a_customer else _Movement.OTHER
    return _Movement.RETURN if _REVERSAL.search(text) else _Movement.UNKNOWN


def _is_about_movements(word: str) -> bool:
    kinds = (_INTERNAL, _INVENTORY, _RETURN, _REVERSAL, _ISSUE, _RECEIPT)
    return bool(_FILLER.fullmatch(word)) or any(kind.match(word) for kind in kinds)


def _kind_in_sap(code: int) -> _Movement:
    if code in _SAP_ISSUES:
        return _Movement.ISSUE
    if code in _SAP_RETURNS:
        return _Movement.RETURN
    return _Movement.OTHER if any(code in codes for codes in _SAP_OTHERS) else _Movement.UNKNOWN


def _unclear(table: Table, column: int, kind_of: dict[str, _Movement]) -> InputError:
    heading = table.headings[column]
    texts = sorted(kind_of)
    example = next((text for text in texts if kind_of[text] is _Movement.ISSUE), texts[0])
    return InputError(
        f"{table.place(None, column)} has the movements {listed(texts, 8)}, and it is not clear which are "
        f'demand; name each that is, as in --only "{heading}={example}", or count all with '
        f'--ignore-column "{heading}"'
    )


def as_demand(layout: Layout, values: Floats, *, clips_negative: bool) -> Floats:
    """Give the records' `values` with demand above 0, and returns below."""
    table = layout.table
    is_return = _returned_rows(table)[layout.row]
    is_reversal = reversed_rows(table)[layout.row] & ~is_return
    is_plain = ~(is_return | is_reversal)  # the others have signs of their own, which show no ledger
    demand = -np.abs(values)
    demand[is_plain] = _by_signs(table, values[is_plain], clips_negative=clips_negative)
    sign_of_demand = np.sign(np.nansum(demand[is_plain] * values[is_plain]))
    demand[is_reversal] = np.minimum(sign_of_demand * values[is_reversal], 0)
    return demand


def _returned_rows(table: Table) -> Mask:
    none = np.zeros(len(table.cells), bool)
    column = _movement_column(table, [c for c, use in table.used.items() if use in (FILTER, "movement")])
    if column is None:
        return none
    kind_of = _kinds(table, column)
    returns = {text for text, kind in kind_of.items() if kind is _Movement.RETURN}
    if not returns or returns == kind_of.keys():  # the user has chosen to read the returns
        return none
    table.remarks.append(
        f"Rows with {listed(sorted(returns), 8)} under {table.title(column)} come off the demand."
    )
    return np.array([text in returns for text in table.texts(column)], bool)


def _by_signs(table: Table, values: Floats, *, clips_negative: bool) -> Floats:
    is_negative = values < 0
    is_positive = values > 0
    issued = -values[is_negative].sum()
    is_mostly_negative = np.count_nonzero(is_negative) >= np.count_nonzero(is_positive)
    if issued and is_mostly_negative and values[is_positive].sum() <= _FEW_REVERSALS * issued:
        table.remarks.append("Negative quantities are read as goods issues, and so as demand.")
        if is_positive.any():
            table.remarks.append(f"Positive ones ({np.count_nonzero(is_positive):,}) are read as returns.")
        return 0.0 - values  # unlike -values, this leaves 0 without a sign
    if clips_negative or not _are_issues_among_receipts(values, is_negative, is_positive):
        return values
    table.warnings.append(
        f"this looks like a stock ledger, so the {np.count_nonzero(is_negative):,} negative quantities are "
        f"read as demand, and the {np.count_nonzero(is_positive):,} positive ones are left out as receipts; "
        "choose rows with --only, or read the positive ones alone with --clip-negative."
    )
    return 0.0 - np.minimum(values, 0)


def _are_issues_among_receipts(values: Floats, is_negative: Mask, is_positive: Mask) -> bool:
    issues = np.count_nonzero(is_negative)
    receipts = np.count_nonzero(is_positive)
    if issues < max(_LEAST_ISSUES, _LEAST_SHARE_OF_ISSUES * (issues + receipts)):
        return False
    return bool(
        issues > receipts or -values[is_negative].sum() >= _NEARLY_BALANCED * values[is_positive].sum()
    )
