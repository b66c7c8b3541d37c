"""Choose, among the dates of an order line, the one on which it is due."""

import re
from enum import Enum

import numpy as np

from ...problem.arrays import Mask
from ...problem.errors import InputError, listed
from ..cells.cell import text_of
from ..cells.grid import FILTER
from ..cells.spellings import names_a_period, spelling
from ..cells.table import Table
from ..cells.vocabulary import ROLES, is_of_a_line
from ..layout.undated import undated_labels
from .columns import Purpose, heading_text, rows_with


class DateKind(Enum):
    REQUESTED = "requested"
    DELIVERY = "delivery"
    DUE = "due"
    SHIPPING = "shipping"
    PROMISED = "promised"
    FINISH = "finish"
    SCHEDULED = "scheduled"
    START = "start"
    PLAIN = "plain"
    ENTERED = "entered"
    OTHER = "other"  # of a payment, a change, or something that has already happened
    UNKNOWN = "unknown"


_WORDS = {  # the first that fits a heading counts
    DateKind.OTHER: r"actual|\bist|shipped|delivered|received|modif|updat|chang|ander|expir|cancel|storn"
    r"|pa(y|id)|zahl|birth|cut ?off|snapshot|as of|export|print|valid|gultig|warrant|best before|approv"
    r"|original|closed|completed|finished|fulfilled|order deadline|confirmation|stat rel|pric"
    r"|contract|vertrag|horizon|report|promo|campaign|season|\blife\b"
    r"|\b(first|last)\b(?! (ship|day|week|month))",
    DateKind.REQUESTED: r"\breq\b|\breqd|request(ed| (del|ship))|requi(red|rement|se?)\b|need|want|wunsch"
    r"|benotig|bedarf|souhait|besoin|demandee|solicitad|requerid|richiest|gewenst",
    DateKind.PROMISED: r"promis|confirmed|commit|expect|estimat|\beta\b|arriv|receipt|receive by|bestatig"
    r"|zugesag|erwart|voraussicht|(waren|\b)eingang(?!s?datum)|confirmee|prevue|attendue|promet|previst"
    r"|esperad|llegada|verwacht",
    DateKind.DELIVERY: r"deliv|\bdlv|\bdel date|liefer|livraison|entrega|consegna|lever",
    DateKind.SHIPPING: r"ship|di?e?spatch|goods issue|versand|warenausgang|expedition|envio|spedizione"
    r"|verzend",
    DateKind.START: r"start|begin|\bfrom\b|release|\bvon\b|\bab\b|debut|\bdu$|inici|desde|inizio|\bdal$"
    r"|vanaf|first (day|week|month)|erster tag|premier jour",
    DateKind.FINISH: r"finish|\bend(s|ing|e|termin|datum)?\b|eckend|complet|\bto$|\b(until|till|thru"
    r"|through)\b|\bto (date|week|month|period)|\bbis\b|fertig|\bfin\b|\bau$|hasta|\bfine\b|\bal$|\btot$"
    r"|einddatum|last (day|week|month)|letzter tag|dernier jour",
    DateKind.DUE: r"\bdue|deadline|fallig|termin\b|echeance|limite|vencimiento|scadenza|verval",
    DateKind.SCHEDULED: r"schedul|planned|target|geplant|planifi|programad",
    DateKind.ENTERED: r"order|creat|enter|entry|placed|booked|booking|\bdoc\b|document|posting|transaction"
    r"|invoice|issue|sales?\b|\b[sp]o\b|auftrag|bestell|beleg|buchung|erfass|angelegt|erstell|rechnung"
    r"|commande|saisie|factur|pedido|ordine",
}
_PATTERNS = {kind: re.compile(words) for kind, words in _WORDS.items()}
_SAYS_DATE = re.compile(r"date|datum|fecha|termin|\b(data|dt|week|day|month|period|woche|kw|eta|deadline)\b")
_DONE_FOR_DEMAND = re.compile(r"shipped|delivered|di?e?spatched|fulfilled|actual (ship|deliv|goods)")
_DONE_FOR_SUPPLY = re.compile(
    r"received|delivered|completed|finished|actual (receipt|deliv|end|finish|compl)"
)
_OF_AN_INVOICE = re.compile(r"invoice|payment|terms|rechnung|factur")

_FOR_DEMAND = (DateKind.REQUESTED, DateKind.DELIVERY, DateKind.SHIPPING, DateKind.DUE, DateKind.PROMISED)
_FOR_SUPPLY = (DateKind.PROMISED, DateKind.DELIVERY, DateKind.DUE, DateKind.FINISH, DateKind.REQUESTED)
_DUE_KINDS = {
    Purpose.PAST_DEMAND: _FOR_DEMAND,
    Purpose.DEMAND: (*_FOR_DEMAND, DateKind.SCHEDULED),
    Purpose.SUPPLY: (*_FOR_SUPPLY, DateKind.SCHEDULED),
    Purpose.FIRM_LOTS: (DateKind.START,),
}
"""Of several dates, the first in this order counts."""
_ROLES = {Purpose.SUPPLY: "due", Purpose.FIRM_LOTS: "start"}
_ROWS_SAMPLED = 500
_SHARE_OF_DATES = 0.5  # the rest may be totals, notes and lines without a date


def kind_of_date(heading: str) -> DateKind:
    """`heading` is in plain words."""
    found = next((kind for kind, words in _PATTERNS.items() if words.search(heading)), None)
    return found or (DateKind.PLAIN if heading.replace(" ", "") in ROLES["period"] else DateKind.UNKNOWN)


def date_columns(table: Table) -> dict[int, DateKind]:
    """Give the free columns that hold dates."""
    free = [c for c, own in enumerate(table.words) if own and table.used.get(c, FILTER) == FILTER]
    return {c: kind_of_date(heading_text(table, c)) for c in free if _holds_dates(table, c)}


def _without_days_of_payment(
    table: Table, kinds: dict[int, DateKind], purpose: Purpose
) -> dict[int, DateKind]:
    """An invoice falls due for payment. Open lines may have the date of one, but not its number."""
    headings = [
        heading_text(table, c)
        for c in range(len(table.headings))
        if purpose is Purpose.PAST_DEMAND or c not in kinds
    ]
    are_invoices = any(map(_OF_AN_INVOICE.search, headings)) and not any(
        "order" in own for own in table.words
    )
    if not (purpose.is_demand and are_invoices and set(kinds.values()) != {DateKind.DUE}):
        return kinds
    return {c: DateKind.OTHER if kind is DateKind.DUE else kind for c, kind in kinds.items()}


def _holds_dates(table: Table, column: int) -> bool:
    """Only the heading can tell a week's number, or a spreadsheet's date, from a quantity."""
    texts = [text_of(cell) for cell in table.cells[:_ROWS_SAMPLED, column] if cell != ""]
    is_date = spelling if _SAYS_DATE.search(heading_text(table, column)) else names_a_period
    return len([text for text in texts if is_date(text)]) >= _SHARE_OF_DATES * len(texts) > 0


def due_column(table: Table, purpose: Purpose) -> int | None:
    """Give None where the headings name no due date. Two readings that are as plausible are refused."""
    kinds = _without_days_of_payment(table, date_columns(table), purpose)
    order = _DUE_KINDS[purpose]
    if purpose is Purpose.SUPPLY and DateKind.START in kinds.values():
        order = (DateKind.DUE, DateKind.FINISH, *order)  # a work order's delivery is that to the customer
    due = sorted(
        (c for c, kind in kinds.items() if kind in order),
        key=lambda c: (order.index(kinds[c]), not is_of_a_line(table.headings[c])),
    )
    entered = [c for wanted in (DateKind.PLAIN, DateKind.ENTERED) for c in kinds if kinds[c] is wanted]
    if purpose is Purpose.PAST_DEMAND and due and entered and _lack_all(table, due).any():
        table.warnings.append(  # a history goes by the day of entry rather than lose lines
            f"some lines have no {table.title(due[0])}, so that column is not used; to go by it, give "
            f"{_flag(table, due[0], purpose)} --skip-undated."
        )
        return entered[0]
    if not due:
        _check_other_dates(table, kinds, entered, purpose)
        would_mislead = any(kinds[c] is DateKind.OTHER and table.words[c] in ROLES["period"] for c in kinds)
        is_the_only = [kind for kind in kinds.values() if kind is not DateKind.OTHER] == [DateKind.ENTERED]
        return (
            entered[0]
            if entered and (would_mislead or (is_the_only and not table.has_usual("period")))
            else None
        )
    chosen, *others = due
    _fill_blanks(table, chosen, others)
    others = [c for c in others if table.words[c] != table.words[chosen]]  # the line's own wins
    if rivals := [c for c in others if _differ(table, chosen, c)]:
        table.warnings.append(
            f"lines are taken to be due on their {table.title(chosen)}, but may be on their "
            f"{listed([table.headings[c] for c in rivals])}; choose, as in "
            f"{_flag(table, rivals[0], purpose)}."
        )
    elif entered:
        may_be_payment = purpose is Purpose.PAST_DEMAND and kinds[chosen] is DateKind.DUE
        (table.warnings if may_be_payment else table.remarks).append(
            f"Lines count on their {table.title(chosen)}, not on their {table.title(entered[0])}; "
            f"{_flag(table, entered[0], purpose)} overrules that."
        )
    return chosen


def _lack_all(table: Table, columns: list[int]) -> Mask:
    """Tell which rows have a date in none of the `columns`."""
    lack = np.ones(len(table.cells), bool)
    for column in columns:
        lack &= rows_with(table, column, undated_labels(list(table.distinct_texts(column)))[0])
    return lack


def _fill_blanks(table: Table, chosen: int, others: list[int]) -> None:
    """A line that has not been confirmed yet is due when it was asked for."""
    for other in others:
        rows = _lack_all(table, [chosen]) & ~_lack_all(table, [other])
        if rows.any():
            table.cells[rows, chosen] = table.cells[rows, other]
            table.used[other] = "date where there is no other"


def warn_of_actual_dates(table: Table, purpose: Purpose) -> None:
    """Where no quantity says what is done, a day of shipping or receipt on some of the lines may."""
    says_done = _DONE_FOR_DEMAND if purpose.is_demand else _DONE_FOR_SUPPLY
    for column in date_columns(table):
        if says_done.search(heading_text(table, column)) and (table.cells[:, column] == "").any():
            table.warnings.append(
                f"lines with a {table.title(column)} count; if those are done, leave them out with --only "
                f'"{table.headings[column]}=", or else say so with --ignore-column.'
            )


def _differ(table: Table, one: int, other: int) -> bool:
    cells = table.cells[:, other]
    return bool(((cells != table.cells[:, one]) & (cells != "")).any())


def _check_other_dates(table: Table, kinds: dict[int, DateKind], usual: list[int], purpose: Purpose) -> None:
    if not usual or purpose is Purpose.FIRM_LOTS:
        return
    unclear = [DateKind.UNKNOWN]
    if purpose is Purpose.SUPPLY:  # when the supplier sends it off
        unclear.append(DateKind.SHIPPING)
    later = [c for c, kind in kinds.items() if kind in unclear and _is_later(table, c, than=usual[0])]
    if later:
        doubt = (
            f"lines may be due on their {table.title(usual[0])} or on their {table.title(later[0])}; say "
            f"which with {_flag(table, usual[0], purpose)} or {_flag(table, later[0], purpose)}"
        )
        if purpose is not Purpose.PAST_DEMAND:
            raise InputError(f"{table.name}: {doubt}")
        table.warnings.append(f"{doubt}.")
    elif purpose is Purpose.SUPPLY and kinds[usual[0]] is DateKind.ENTERED:
        table.warnings.append(
            f"orders are taken to arrive on their {table.title(usual[0])}, which may be the day of entry; "
            f"add their due date, or confirm it with {_flag(table, usual[0], purpose)}."
        )


def _is_later(table: Table, column: int, *, than: int) -> bool:
    """Tell whether, in some way of reading them, one column's days are mostly after the other's."""
    pairs = [
        (spelling(text_of(own)), spelling(text_of(other)))
        for own, other in table.cells[:_ROWS_SAMPLED, [column, than]]
    ]
    dated = [(own, other) for own, other in pairs if own and other and own.kind == other.kind == "date"]
    for way in ("dmy", "mdy"):
        moments = [(own.moment(way), other.moment(way)) for own, other in dated]
        days = np.array([pair for pair in moments if None not in pair], "datetime64[D]").reshape(-1, 2)
        if np.count_nonzero(days[:, 0] > days[:, 1]) > np.count_nonzero(days[:, 0] < days[:, 1]):
            return True
    return False


def _flag(table: Table, column: int, purpose: Purpose) -> str:
    option = f"--column {_ROLES[purpose]}=" if purpose in _ROLES else "--period-column "
    return f'{option}"{table.headings[column]}"'
