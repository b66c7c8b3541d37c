"""Leave out the order lines, and the parts of lines, that were cancelled and so were never demand."""

import re
from collections import Counter
from collections.abc import Set
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, listed
from ..cells.cell import text_of
from ..cells.measures import Measure, likeliest_demand, measure_of, spaced
from ..cells.numbers import BLANKS, readings
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from ..cells.yes_no import NO, YES
from ..layout.layout import Layout
from ..layout.rows import drop_lines
from ..options import Headings
from .columns import Purpose, remark_on_counted, rough_numbers, rows_with, unnamed_columns

_CANCELLED = (
    r"cancell?(ed|ation)?|canc|cancld|cnc?l|cxl|storn(o|iert|ierung|ato)|abgesagt|ann?ul(ee?s?|ation|ad[oa])"
    r"|cancela(d[oa]|cion)|annullat[oa]|cancellat[oa]|geannuleerd"
)
_STRUCK_OUT = (
    r"void(ed)?|reject(ed|ion)?|delet(ed?|ion)|declined|denied|refused|withdrawn|revoked|aborted|removed"
    r"|abgelehnt|geloscht|ungultig|abgebrochen|rejetee?|refusee?|supprimee?"
    r"|rechazad[oa]|eliminad[oa]|borrad[oa]|rifiutat[oa]|respint[oa]|eliminat[oa]"
    r"|afgewezen|geweigerd|verwijderd|vervallen|rejeitad[oa]|recusad[oa]|excluid[oa]"
)
_SAYS_CANCELLED = re.compile(rf"\b({_CANCELLED})\b")
_SAYS_NO_DEMAND = re.compile(rf"\b({_CANCELLED}|{_STRUCK_OUT})\b")
_PARTLY = r"part(ly|ial\w*|iel\w*)|teil\w*|par[cz]ial\w*|deels|gedeeltelijk"
_NOT_WHOLLY = re.compile(
    rf"\b({_PARTLY}|part|rest|remainder|balance|not|nothing|no|non|nicht|niet|nao|pending) "
    rf"({_CANCELLED}|{_STRUCK_OUT})\b"
    rf"|\b({_CANCELLED}|{_STRUCK_OUT}) ({_PARTLY}|in part|pending|request(ed)?|rejected|denied|declined)$"
)
_STATUS = re.compile(r"status|statut|\b(state|stat|estado|stato|etat|zustand|situacao|situacion)\b")
_OF_SOMETHING_ELSE = re.compile(r"item|material|product|artikel|article|sku|customer|kunde|quality|return")
_OF_THE_LINE = re.compile(
    rf"(sales|order|line|item|row|doc(ument)?|overall|header|delivery|shipment|invoice|auftrags?|bestell"
    rf"|positions?|commande|pedido|ordine|de|del|code|text|{_STATUS.pattern}| )+"
)

# These match whole headings: "Void fill" is an item, and "Free cancellation" a term of sale.
_STRUCK = (
    r"((is|was|has|been|sales|order|line|item|row|invoice|customer|marked|flagged|for|as) ?)*"
    rf"({_CANCELLED}|{_STRUCK_OUT}|losch|absage|ablehnungs|stornierungs)( (order|line|item))?"
)
_FLAG = re.compile(rf"{_STRUCK} ?(flag|flg|ind(icator)?|mark(er)?|status|y ?n|kennzeichen|kz|vermerk)?")
_REASON = re.compile(
    rf"({_STRUCK} ?(reason|grund)|(reason|grund|motif|motivo)( (for|of|der|d|de|di))? {_STRUCK}|abgru)"
    r"( ?(code|text|description))?"
)
_EVENT = re.compile(rf"{_STRUCK}(?<=ed) ?(at|on|by|date)|date {_STRUCK}(?<=ed)|stornodatum|storniert am")
_EVENT_OR_DEADLINE = re.compile(rf"{_STRUCK}(?<=ion) ?date|date (of|d|de) {_STRUCK}")
_DEADLINE = re.compile(r"cancel ?date")  # in the trade, the last day on which the customer takes the goods
_WHY_OR_WHEN = re.compile(r"\b(reason|code|date|time|timestamp|grund|motif|motivo)\b")
_MAY_COUNT_UNITS = re.compile(rf"{_CANCELLED}|rejected|refused|abgelehnt")
_STRUCK_PART = re.compile(rf"{_SAYS_NO_DEMAND.pattern}|\bstorno")
_NO_REASON = re.compile(
    r"(not|no|non|nicht|kein\w*) (applicable|assigned|set|specified|reason|zutreffend|zugeordnet|grund)"
    r"|n a|nil|blank|empty|ok|active|open|keine?r?|entfallt|aucun|sans objet|ninguno|no aplica|"
)
_SET = YES | {"t", "l"}  # as NetSuite writes true, and as SAP marks a deletion
_NOT_SET = NO | {"f"}
_NOTHING = BLANKS | {"0", "00", "no", "false", "0000-00-00", "00.00.0000", "00000000"}
_MOST_STATES = 30  # a column with more distinct texts holds something else
_ROWS_SAMPLED = 1000
_LARGE_SHARE = 0.25  # of the rows; few businesses lose so many orders
_MOST = 0.5  # of the rows


class _Marks(NamedTuple):
    """`texts` mark a line as cancelled. `spared` might do so too, but their lines count."""

    texts: Set[str] = frozenset()
    spared: Set[str] = frozenset()
    are_in_doubt: bool = False


def drop_cancelled(table: Table, headings: Headings, purpose: Purpose) -> None:
    """A column that --only or --ignore-column names is left to the user."""
    for column in unnamed_columns(table, headings, but_for="status"):
        marks = _marks(table, column)
        if marks.spared:
            table.warnings.append(
                f"rows with {listed(sorted(marks.spared), 3)} under {table.title(column)} count as "
                f"{'demand' if purpose.is_demand else 'orders'}; if they are cancelled, leave them out with "
                "--exclude, and if not, say so with "
                f'--ignore-column "{table.headings[column]}".'
            )
        is_cancelled = _cancelled_rows(table, column, marks)
        if is_cancelled.any():
            if is_cancelled.all() and purpose.is_demand:
                raise InputError(
                    f"{table.place(None, column)}: all rows are cancelled; read them with --ignore-column "
                    f'"{table.headings[column]}"'
                )
            table.used[column] = "status"
            _leave_out(table, column, is_cancelled, headings.item_column, is_in_doubt=marks.are_in_doubt)


def remark_on_states(table: Table, headings: Headings) -> None:
    """Say which states are left, as a word that is not known may yet mean that a line is cancelled."""
    settled = [c for c, use in table.used.items() if use == "status"]
    for column in sorted({*unnamed_columns(table, headings, but_for="status"), *settled}):
        states = table.distinct_texts(column) - {""} if "statu" in table.words[column] else set()
        if (len(states) > 1 or (states and column in settled)) and len(states) <= _MOST_STATES:
            remark_on_counted(table, column, states)


def reversed_rows(table: Table) -> Mask:
    """Give the cancelled rows that were kept, as they take back others."""
    rows = np.zeros(len(table.cells), bool)
    for column in [c for c, use in table.used.items() if use == "reversal"]:
        rows |= _cancelled_rows(table, column, _marks(table, column))
    return rows


def _cancelled_rows(table: Table, column: int, marks: _Marks) -> Mask:
    if not marks.texts:
        return np.zeros(len(table.cells), bool)
    is_marked = rows_with(table, column, marks.texts)
    return is_marked if is_status(table, column) else is_marked & ~_partly_struck(table)


def _partly_struck(table: Table) -> Mask:
    """Beside a quantity that was cancelled or rejected, a reason or a date is about that part alone."""
    is_partly = np.zeros(len(table.cells), bool)
    whole = _quantities(table)
    for column in table.spare_numbers():
        if whole is not None and _is_struck_quantity(table, column):
            part = np.abs(rough_numbers(table, column))
            is_partly |= (part > 0) & (part != np.abs(whole))
    return is_partly


def _quantities(table: Table) -> Floats | None:
    numbers = table.spare_numbers()
    found = likeliest_demand([table.headings[c] for c in numbers])
    return rough_numbers(table, numbers[found[0]]) if found else None


def is_status(table: Table, column: int) -> bool:
    return bool(_STATUS.search(spaced(table.headings[column]))) or column in table.named_columns("status")


def _marks(table: Table, column: int) -> _Marks:
    heading = spaced(table.headings[column])
    if _REASON.fullmatch(heading):
        return _by_reason(table, column)
    if any(dates.fullmatch(heading) for dates in (_EVENT, _EVENT_OR_DEADLINE, _DEADLINE)):
        return _by_date(table, column, heading)
    if _FLAG.fullmatch(heading):
        return _by_flag(table, column, heading)
    if is_status(table, column):
        # A deleted item was still in demand, but a line of an order may be called an item too.
        words = _SAYS_CANCELLED if _OF_SOMETHING_ELSE.search(heading) else _SAYS_NO_DEMAND
        is_of_the_line = _OF_THE_LINE.fullmatch(heading) or column in table.named_columns("status")
        texts = {text for text in table.distinct_texts(column) if _says(words, text)}
        return _Marks(texts, are_in_doubt=not is_of_the_line)
    if _says(_SAYS_NO_DEMAND, heading) and _WHY_OR_WHEN.search(heading):
        return _Marks(spared=_by_reason(table, column).texts)
    if _says(_SAYS_CANCELLED, heading) and not _is_struck_quantity(table, column):
        texts = _filled(table, column)
        if all(is_yes(text) or spaced(text) in _NOT_SET for text in texts):
            return _Marks(spared=set(filter(is_yes, texts)))
    if _has_another_role(table, column) or len(set(table.cells[:_ROWS_SAMPLED, column])) > _MOST_STATES:
        return _Marks()
    if len(texts := table.distinct_texts(column)) > _MOST_STATES:
        return _Marks()
    # Under any other heading, only the plain word is beyond doubt.
    return _Marks({text for text in texts if _SAYS_CANCELLED.fullmatch(spaced(text))})


def _has_another_role(table: Table, column: int) -> bool:
    return table.words[column] in (*ROLES["item"], *ROLES["description"]) or table.is_numeric(column)


def _says(words: re.Pattern[str], text: str) -> bool:
    return bool(words.search(spaced(text))) and not _NOT_WHOLLY.search(spaced(text))


def _filled(table: Table, column: int) -> set[str]:
    texts = {text for text in table.distinct_texts(column) if text.lower() not in _NOTHING}
    return {text for text in texts if readings(text).point != 0}


def _by_reason(table: Table, column: int) -> _Marks:
    reasons = {
        text
        for text in _filled(table, column)
        if not (_NO_REASON.fullmatch(spaced(text)) or _NOT_WHOLLY.search(spaced(text)))
    }
    counts = Counter(table.texts(column))
    if reasons >= counts.keys():  # one of them must stand for none
        usual = counts.most_common(1)[0][0]
        is_clear = counts[usual] > _MOST * counts.total()
        return _Marks(reasons - {usual}, {usual}, are_in_doubt=True) if is_clear else _Marks(spared=reasons)
    defaults = {text for text in reasons if counts[text] > _MOST * counts.total()}
    return _Marks(reasons - defaults, defaults)


def _by_date(table: Table, column: int, heading: str) -> _Marks:
    """A date in most rows is a deadline."""
    dates = _filled(table, column)
    share = np.mean([text in dates for text in table.texts(column)])
    if share == 1:
        return _Marks()
    if _EVENT.fullmatch(heading):
        return _Marks(dates)
    if _DEADLINE.fullmatch(heading) or share > _MOST:
        return _Marks(spared=dates)
    return _Marks(dates, are_in_doubt=True)


def _by_flag(table: Table, column: int, heading: str) -> _Marks:
    if _has_amounts(table, column):
        return _Marks()
    texts = {text for text in _filled(table, column) if is_yes(text) or _says(_SAYS_NO_DEMAND, text)}
    if not (_MAY_COUNT_UNITS.fullmatch(heading) and table.is_numeric(column)):
        return _Marks(texts)
    # Ones may be flags or units. It is lines that are cancelled as a rule, but pieces that are rejected.
    return _Marks(texts, are_in_doubt=True) if _SAYS_CANCELLED.search(heading) else _Marks(spared=texts)


def _has_amounts(table: Table, column: int) -> bool:
    return any(readings(text).point not in (None, 1, -1) for text in _filled(table, column))


def is_yes(text: str) -> bool:
    return spaced(text) in _SET or readings(text).point == 1


def _is_struck_quantity(table: Table, column: int) -> bool:
    heading = spaced(table.headings[column])
    if _MAY_COUNT_UNITS.fullmatch(heading):
        return _has_amounts(table, column)
    rest, is_struck = _STRUCK_PART.subn("", heading)
    return bool(is_struck) and measure_of(rest) in (Measure.QUANTITY, Measure.ORDERED, Measure.VOLUME)


def _leave_out(
    table: Table, column: int, is_cancelled: Mask, item_heading: str | None, *, is_in_doubt: bool
) -> None:
    overrule = f'--ignore-column "{table.headings[column]}"'
    marks = listed(sorted(set(map(text_of, table.cells[is_cancelled, column]))), 3)
    count = np.count_nonzero(is_cancelled)
    rows = f"Cancelled rows ({count:,}, with {marks} under {table.title(column)})"
    if _are_reversals(table, is_cancelled):
        table.used[column] = "reversal"
        table.remarks.append(f"{rows} have the opposite sign, and so take back other rows.")
        return
    if is_in_doubt or is_cancelled.mean() > _LARGE_SHARE:
        table.warnings.append(
            f"{count:,} of {len(is_cancelled):,} rows, with {marks} under {table.title(column)}, are taken "
            f"to be cancelled and are left out; {overrule} counts them."
        )
    else:
        table.remarks.append(f"{rows} are left out; {overrule} counts them.")
    drop_lines(table, is_cancelled, item_heading)


def _are_reversals(table: Table, is_cancelled: Mask) -> bool:
    """A ledger cancels a line by booking its opposite. Without that booking, the line would count again."""
    quantities = _quantities(table)
    if quantities is None:
        return False
    signs = np.sign(quantities)
    own = set(signs[is_cancelled].tolist()) - {0}
    return own == {-np.sign(signs[~is_cancelled].sum())}


def cancelled_quantity_columns(table: Table) -> list[int]:
    headings = {c: spaced(table.headings[c]) for c in table.spare_numbers()}
    return [
        column
        for column, heading in headings.items()
        if _SAYS_CANCELLED.search(heading) and (" " not in heading or _is_struck_quantity(table, column))
    ]


def less_cancelled(layout: Layout, column: int, ordered: Floats) -> Floats:
    """Take a column such as "Qty cancelled" off the quantities, unless they are already net of it."""
    table = layout.table
    if measure_of(table.headings[column]) not in (Measure.DEMAND, Measure.QUANTITY, Measure.ORDERED):
        return ordered
    for other in cancelled_quantity_columns(table):
        cancelled = np.abs(np.nan_to_num(layout.values(other)))
        if cancelled.any() and (cancelled <= np.nan_to_num(ordered).clip(0)).all():
            table.used[other] = "cancelled quantity"
            table.remarks.append(
                f'{table.title(other)} comes off the demand; --ignore-column "{table.headings[other]}" '
                "leaves it in."
            )
            return ordered - cancelled
    return ordered
