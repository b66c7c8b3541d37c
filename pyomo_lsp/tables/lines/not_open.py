"""Leave out the order lines that are drafts, stopped or closed, as nothing is to come of them."""

import re
from collections import defaultdict

import numpy as np

from ...problem.arrays import Mask
from ...problem.errors import listed
from ...problem.formatting import counted
from ..cells.dialect import flag_with
from ..cells.order_fields import is_order_number
from ..cells.table import Table
from ..layout.rows import drop_lines
from ..options import Headings
from .cancelled import is_status, is_yes
from .columns import Purpose, heading_text, rows_with, unnamed_columns
from .states import State, state_of

_OF_THE_LINE = re.compile(
    r"(sales|purchase|purchasing|work|production|manufacturing|order|line|row|doc(ument)?|overall|header"
    r"|system|processing|delivery|shipment|shipping|receipt|fulfill?ment|current|[spwm]o|job|code|text"
    r"|description|auftrags?|bestell|liefer|gesamt|positions?|zeilen|beleg|commande|pedido|ordine|orden|de"
    r"|del|la|du|status|statut|state|stat|estado|stato|etat|zustand|situacao|situacion| )+"
)
"""A payment, an approval or an item may be complete or stopped, while the line is open."""
_STAGE = re.compile(r"(order |line )?(stage|phase|progress)")
_KIND_OF_DOCUMENT = re.compile(r"(doc(ument)?|order|transaction) type|belegart")
_CLOSING_FLAG = re.compile(
    r"((is|line|order|row|delivery|deliv|fully|completely) )*"
    r"(closed|completed?|compl|finished|done|delivered|shipped|received|stopped|draft|erledigt|abgeschlossen)"
    r"( (flag|ind|indicator|y n))?"
)
_SAP_CLOSING_FLAG = re.compile(r"elikz|dci|endlieferung\w*")
_SAP_STATUS = re.compile(r"(overall|overall delivery|delivery) status|gesamtstatus|lieferstatus")
_SAP_COMPLETED = "C"
_ERPNEXT_DRAFT = "0"  # under "docstatus", where 1 is submitted
_ERPNEXT_CANCELLED = "2"
_MOST = 0.5  # of the rows
_MOST_STATES = 200  # SAP strings its states together, which makes many

States = dict[State, list[str]]
"""A column's texts, by the state that they show."""


def drop_not_open(table: Table, headings: Headings, purpose: Purpose) -> None:
    """A column that --only or --ignore-column names is left to the user."""
    columns = unnamed_columns(table, headings, but_for="status")
    columns += [c for c, use in table.used.items() if use == "status"]
    for column in sorted(set(columns)):
        states = _states(table, column, purpose)
        doubtful = states.get(State.IN_DOUBT, [])
        if purpose is Purpose.FIRM_LOTS:  # the user has made them firm
            doubtful = [text for text in doubtful if text.lower() != "planned"]
        if doubtful:
            warn_of_counted(table, column, doubtful)
        left_out = [State.DRAFT, State.STOPPED]
        if purpose is not Purpose.PAST_DEMAND:  # a closed line was demand in its time
            left_out.append(State.CLOSED)
        found = {state: states[state] for state in left_out if state in states}
        if found:
            _leave_out(table, column, found, headings, purpose)


def _states(table: Table, column: int, purpose: Purpose) -> States:
    heading = heading_text(table, column)
    if heading in ("docstatus", "doc status") and table.distinct_texts(column) <= {"0", "1", "2"}:
        return _present(table, column, {State.DRAFT: [_ERPNEXT_DRAFT], State.STOPPED: [_ERPNEXT_CANCELLED]})
    if _CLOSING_FLAG.fullmatch(heading) or _SAP_CLOSING_FLAG.fullmatch(heading):
        return _by_flag(table, column, purpose)
    is_own_status = is_status(table, column) and bool(_OF_THE_LINE.fullmatch(heading))
    if is_own_status or _STAGE.fullmatch(heading) or _is_named_status(table, column):
        shown = {state: state for state in State}
    elif _KIND_OF_DOCUMENT.fullmatch(heading):  # "Finished goods" is a kind of order
        shown = {State.DRAFT: State.DRAFT, State.IN_DOUBT: State.IN_DOUBT}
    elif heading == "type":
        shown = {State.DRAFT: State.IN_DOUBT}
    elif heading == "item status" and purpose is not Purpose.PAST_DEMAND:  # a line may be called an item
        shown = {State.CLOSED: State.IN_DOUBT}
    else:
        return {}
    texts = table.distinct_texts(column) - {""}
    if _SAP_STATUS.fullmatch(heading) and texts <= {"A", "B", _SAP_COMPLETED}:
        return _present(table, column, {State.CLOSED: [_SAP_COMPLETED]})
    states: States = defaultdict(list)
    for text in sorted(texts) if len(texts) <= _MOST_STATES else ():
        if (state := state_of(text, purpose)) in shown:
            states[shown[state]].append(text)
    return dict(states)


def _is_named_status(table: Table, column: int) -> bool:
    return table.headings[column].casefold() in map(str.casefold, table.dialect.columns.get("status", []))


def _present(table: Table, column: int, states: States) -> States:
    texts = table.distinct_texts(column)
    return {state: own for state, own in states.items() if texts.issuperset(own)}


def _by_flag(table: Table, column: int, purpose: Purpose) -> States:
    """Under a heading such as "Shipped", numbers are quantities."""
    heading = heading_text(table, column)
    state = State.CLOSED if _SAP_CLOSING_FLAG.fullmatch(heading) else state_of(heading, purpose)
    if heading.endswith("compl"):
        state = State.CLOSED
    may_count_units = not re.search("closed|stopped|draft|^is |flag|ind", heading)
    if state is State.OPEN or (may_count_units and table.is_numeric(column)):
        return {}
    marks = sorted(filter(is_yes, table.distinct_texts(column)))
    return {state: marks} if marks else {}


def warn_of_counted(table: Table, column: int, texts: list[str]) -> None:
    table.warnings.append(
        f"rows with {listed(texts, 5)} under {table.title(column)} count; if they should not, leave them out "
        f"with {flag_with('--exclude', table.headings[column], texts)}."
    )


def _leave_out(table: Table, column: int, found: States, headings: Headings, purpose: Purpose) -> None:
    rows_of = {state: rows_with(table, column, texts) for state, texts in found.items()}
    is_out: Mask = np.any(list(rows_of.values()), axis=0)
    if purpose.is_demand and is_out.all():
        _keep_the_only_lines(table, column, found, headings, purpose)
        return
    table.used[column] = "status"
    reasons = [
        f"{rows_of[state].sum():,} {state.value} ({listed(texts, 4)})" for state, texts in found.items()
    ]
    said = (
        f"{counted(int(is_out.sum()), 'row')} of {len(is_out):,} left out by {table.title(column)}: "
        f'{", ".join(reasons)}; --ignore-column "{table.headings[column]}" counts them.'
    )
    # Without order numbers, the status may be that of an item or of a forecast.
    is_in_doubt = is_out.mean() > _MOST or not any(map(is_order_number, table.headings))
    (table.warnings if purpose.is_demand and is_in_doubt else table.remarks).append(said)
    drop_lines(table, is_out, headings.item_column)


def _keep_the_only_lines(
    table: Table, column: int, found: States, headings: Headings, purpose: Purpose
) -> None:
    """Nobody plans for no demand at all, so these are past orders to plan with, or a draft of the plan."""
    state = State.CLOSED if State.CLOSED in found else next(iter(found))
    kept = found.pop(state)
    table.warnings.append(
        f"no line is open, so those that are {state.value} ({listed(kept, 4)} under {table.title(column)}) "
        "are read as demand."
    )
    if found:
        _leave_out(table, column, found, headings, purpose)
