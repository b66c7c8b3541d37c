"""The model on a shorter horizon, as the rolling pass and relax-and-fix need it."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from ...models.lots import start_for, variables_of
from ...models.parameters import optional
from ...models.shared import promise_of
from ...models.spans import Span
from ...problem.arrays import Indices, Mask
from ...solvers.linear import LinearProblem
from ..piecewise import (
    CAPACITY_ROWS,
    CHOICES,
    EXCESSES,
    LOTS,
    SERVICE_ROWS,
    SPAN_VARIABLES,
    Member,
    Piecewise,
)
from .setups import Setups

_VARIABLES_BY_PERIOD = (*CHOICES, *LOTS, *EXCESSES, "packs_in_lot", "reserved")
_ROWS_BY_PERIOD = (
    *CAPACITY_ROWS,
    "lot_adds_to_supply",
    "lot_needs_setup",
    "demand_covered",
    "material_rule",
    "safety_stock_kept",
    "sale_is_final",
    "within_store",
)
_ROWS_BETWEEN_SPANS = ("path_goes_on", "cycle_needs_setup", "cycle_keeps_level", "deficit_never_grows")
"""Their period comes second in the index."""


def first_periods(piecewise: Piecewise, setups: Setups, horizon: int) -> LinearProblem:
    """State the problem of the first `horizon` periods, with the whole model's columns and rows.

    What a model written by hand means is not known, so its later periods cannot be left out.
    """
    if horizon >= setups.periods:
        return piecewise.problem
    if setups.are_all_own:
        return _with_later_periods_left_out(piecewise, horizon)
    return _with_later_setups_relaxed(piecewise, setups, horizon)


def _with_later_setups_relaxed(piecewise: Piecewise, setups: Setups, horizon: int) -> LinearProblem:
    """A span is whole wherever the setups around it are."""
    integer = piecewise.problem.integer.copy()
    integer[setups.column[setups.period >= horizon]] = False
    integer[[span.position for span in piecewise.columns("span_used")]] = False
    for _, (_, period, _), column in piecewise.columns("below_threshold"):
        integer[column] &= period <= horizon
    return replace(piecewise.problem, integer=integer)


def _with_later_periods_left_out(piecewise: Piecewise, horizon: int) -> LinearProblem:
    """They cost nothing and obey only the caller's constraints. Service levels apply to the rest."""
    problem = piecewise.problem
    row_lower = problem.row_lower.copy()
    row_upper = problem.row_upper.copy()
    later_rows = [row.position for row in piecewise.rows(*_ROWS_BY_PERIOD) if _period(row) > horizon]
    later_rows += [row.position for row in piecewise.rows(*_ROWS_BETWEEN_SPANS) if row.key[1] > horizon]
    row_lower[later_rows] = -np.inf
    row_upper[later_rows] = np.inf

    for row in piecewise.rows("within_cover"):
        if _period(row) > (start_for(row.block, row.key[0], horizon) or 0):
            row_upper[row.position] = np.inf

    is_service = np.zeros(len(row_upper), bool)
    for family in SERVICE_ROWS:
        for row in piecewise.rows(family):
            if row_upper[row.position] < np.inf:
                is_service[row.position] = True
                row_upper[row.position] -= _later_part_of_limit(family, row, horizon)

    is_later = _is_later(piecewise, horizon)
    matrix = problem.matrix.tocoo(copy=True)
    matrix.data[is_service[matrix.row] & is_later[matrix.col]] = 0
    matrix.eliminate_zeros()
    cost = np.where(is_later, 0, problem.cost)
    upper = problem.upper.copy()
    for barred in (_would_hide_components(piecewise, horizon), _spans_across(piecewise, horizon)):
        upper[barred] = problem.lower[barred]
    return replace(
        problem, cost=cost, upper=upper, matrix=matrix.tocsc(), row_lower=row_lower, row_upper=row_upper
    )


def _would_hide_components(piecewise: Piecewise, horizon: int) -> Indices:
    """Find the columns of the free lots that take components within the horizon, and arrive after it.

    They would seem to save the cost of holding those components, and their setups would then be kept.
    """
    lots = []
    for block in piecewise.blocks:
        for maker in dict.fromkeys(line[:-1] for line in optional(block, "BILL")):
            last_in_time = start_for(block, maker[0], horizon) or 0
            late = [(*maker, t) for t in range(last_in_time + 1, horizon + 1)]
            lots += [variables_of(block, lot)[1] for lot in late if lot not in block.firm_lot_size]
    return piecewise.extraction.columns(lots)


def _spans_across(piecewise: Piecewise, horizon: int) -> Indices:
    """Find the columns of the spans that the horizon cuts in two. For each, a shorter one ends there."""
    spans = ((_span(own), own.position) for own in piecewise.columns(*SPAN_VARIABLES))
    return np.array([column for span, column in spans if span.first <= horizon < span.last], int)


def _is_later(piecewise: Piecewise, horizon: int) -> Mask:
    """By column, tell whether it is an own variable of a period past the horizon."""
    is_later = np.zeros(len(piecewise.problem.cost), bool)
    for variable in piecewise.columns(*_VARIABLES_BY_PERIOD):
        is_later[variable.position] = _period(variable) > horizon
    for variable in piecewise.columns(*SPAN_VARIABLES):
        is_later[variable.position] = _span(variable).first > horizon
    cell_is_later = np.array([cell.period > horizon for cell in piecewise.cells])
    is_later[piecewise.fill] = cell_is_later[piecewise.cell_of_segment]
    return is_later


def _later_part_of_limit(family: str, service_row: Member, horizon: int) -> float:
    """Sum the shortage that later periods are allowed, less that which they have with no segment filled."""
    block = service_row.block
    counts_for, level = promise_of(block, family, service_row.key)
    missed = 1 - pyo.value(level)
    return sum(
        counts_for[item] * (missed * block.service_weight[item, period] - block.base_shortage[item, period])
        for item in counts_for
        for period in block.PERIODS
        if period > horizon
    )


def _span(member: Member) -> Span:
    """A span comes first in an index."""
    return Span(*member.key[: len(Span._fields)])


def _period(member: Member) -> int:
    """The model's periods count from 1, and come last in an index."""
    return member.key[-1] if isinstance(member.key, tuple) else member.key
