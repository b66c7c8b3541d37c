"""Smaller forms of a piecewise model, on which subproblems solve much faster."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csc_array, vstack

from ...models.lots import variables_of
from ...problem.arrays import Floats, Indices, Mask
from ...solvers.linear import LinearProblem
from ..piecewise import ORDERING_ROWS, RANGE_ROWS, THRESHOLD_VARIABLES, Piecewise
from .parameters import FixAndOptimizeParameters
from .paths import Paths
from .setups import Setups

_SAME_SLOPE = 1e-9  # slopes lie between −1 and 0, and a smaller step is rounding
_DUST = 1e-9  # of a piece's width


class View:
    """This is the model as it is.

    | Attribute         | By              | Holds                                         |
    |-------------------|-----------------|-----------------------------------------------|
    | `unit`            | column of view  | a natural size for the variable               |
    | `setup`           | setup           | its column in the view                        |
    | `switch`          | switch          | its column in the view; see `MergedView`      |
    | `setup_of_switch` | switch          | the number in `setups` of its cell's setup    |
    | `packs`           | lot in packs    | the column of its number of packs in the view |
    | `setup_of_packs`  | lot in packs    | the number in `setups` of its setup           |
    """

    is_relaxed = False
    """Whether it has solutions that the model lacks."""

    def __init__(self, piecewise: Piecewise, setups: Setups) -> None:
        self.piecewise = piecewise
        self.setups = setups
        self.unit: Floats = piecewise.unit
        self.setup: Indices = setups.column
        self.switch: Indices = np.empty(0, int)
        self.setup_of_switch: Indices = np.empty(0, int)
        in_packs = list(piecewise.columns("packs_in_lot"))
        self.packs: Indices = np.array([lot.position for lot in in_packs], int)
        their_setups = piecewise.extraction.columns(variables_of(lot.block, lot.key)[0] for lot in in_packs)
        self.setup_of_packs: Indices = _positions_in(setups.column, their_setups)

    @cached_property
    def paths(self) -> Paths:
        return Paths(self.piecewise, self._columns_of)

    def _columns_of(self, variables: list[Any]) -> Indices:
        return self.piecewise.extraction.columns(variables)

    def integers_of(self, chosen: Mask) -> Indices:
        """Give the columns of some setups, and of the packs in their lots."""
        return np.concatenate([self.setup[chosen], self.packs[chosen[self.setup_of_packs]]])

    def shrink(self, problem: LinearProblem) -> LinearProblem:
        """Restate a problem that has the model's columns and rows in this view's."""
        return problem

    def project(self, values: Floats) -> Floats:
        """Turn values by the model's columns into values by this view's."""
        return values

    def expand(self, values: Floats) -> Floats:
        """Turn values by this view's columns into values by the model's."""
        return values


class ViewWithoutThresholds(View):
    """β's cycles may weigh levels on both sides of a threshold, which saves most of the binaries and rows.

    It seldom pays, so the setups that are best here are nearly always best in the model.
    """

    is_relaxed = True

    def __init__(self, piecewise: Piecewise, setups: Setups) -> None:
        super().__init__(piecewise, setups)
        self._columns = np.array([column for *_, column in piecewise.columns(*THRESHOLD_VARIABLES)], int)
        self._rows = np.array([row.position for row in piecewise.rows(*RANGE_ROWS)], int)

    def shrink(self, problem: LinearProblem) -> LinearProblem:
        return problem.without_rows(self._rows).fixing(self._columns, 0)


class MergedView(View):
    """Neighbouring segments fill together, and order is enforced only where shortage bends the wrong way.

    Segments that fill together are a piece. A run of pieces over which shortage is convex fills in order by
    itself. Between two runs, one binary switch replaces the model's many ordering binaries.

    The view's columns are those that it keeps of the model's, then the pieces' fills, then the switches.
    `opens_piece` is by segment. Without it nothing is merged, and the view has the model's own optimum.
    """

    def __init__(self, piecewise: Piecewise, setups: Setups, opens_piece: Mask | None = None) -> None:
        super().__init__(piecewise, setups)
        if opens_piece is None:
            opens_piece = np.ones(len(piecewise.width), bool)

        self._piece_of_segment = opens_piece.cumsum() - 1
        self._segment_start = _starts_within_cells(piecewise)
        self._piece_start = self._segment_start[opens_piece]
        self._piece_width = np.bincount(self._piece_of_segment, piecewise.width).astype(float)
        self._cell_of_piece = piecewise.cell_of_segment[opens_piece]
        opens_cell = np.diff(self._cell_of_piece, prepend=-1) > 0
        self._has_switch = (
            self._falls_faster_than_the_last() & ~opens_cell & piecewise.is_ordered[opens_piece]
        )

        replaced = np.concatenate([piecewise.fill, piecewise.segment_used])
        self._kept = np.delete(np.arange(len(piecewise.unit)), replaced)
        pieces = len(self._piece_width)
        switches = np.count_nonzero(self._has_switch)
        self._fill = len(self._kept) + np.arange(pieces)
        self.switch = len(self._kept) + pieces + np.arange(switches)
        self.setup = np.searchsorted(self._kept, setups.column)
        self.packs = np.searchsorted(self._kept, self.packs)
        switched_setups = piecewise.setup[self._cell_of_piece[self._has_switch]]
        self.setup_of_switch = _positions_in(setups.column, switched_setups)
        fill_unit = piecewise.unit[piecewise.fill[opens_piece]]
        self.unit = np.concatenate([piecewise.unit[self._kept], fill_unit, np.ones(switches)])

        self._spread = self._spread_over_segments()
        self._ordering_rows = _ordering_rows(piecewise)
        self._switch_rows = self._rows_that_order_runs(opens_run=opens_cell | self._has_switch)

    def _columns_of(self, variables: list[Any]) -> Indices:
        return np.searchsorted(self._kept, super()._columns_of(variables))

    def shrink(self, problem: LinearProblem) -> LinearProblem:
        problem = problem.without_rows(self._ordering_rows)
        kept = self._kept
        pieces = len(self._fill)
        switches = len(self.switch)
        new_rows = self._switch_rows.shape[0]
        return replace(
            problem,
            cost=problem.cost @ self._spread,
            lower=np.concatenate([problem.lower[kept], np.zeros(pieces + switches)]),
            upper=np.concatenate([problem.upper[kept], self._piece_width, np.ones(switches)]),
            integer=np.concatenate([problem.integer[kept], np.zeros(pieces, bool), np.ones(switches, bool)]),
            matrix=vstack([problem.matrix @ self._spread, self._switch_rows], format="csc"),
            row_lower=np.concatenate([problem.row_lower, np.full(new_rows, -np.inf)]),
            row_upper=np.concatenate([problem.row_upper, np.zeros(new_rows)]),
        )

    def project(self, values: Floats) -> Floats:
        piecewise = self.piecewise
        by_cell = np.bincount(piecewise.cell_of_segment, values[piecewise.fill], len(piecewise.cells))
        past_start = by_cell[self._cell_of_piece] - self._piece_start
        is_reached = past_start > -_DUST * self._piece_width
        fills = past_start.clip(0, self._piece_width)
        return np.concatenate([values[self._kept], fills, is_reached[self._has_switch]])

    def expand(self, values: Floats) -> Floats:
        piecewise = self.piecewise
        full = self._spread @ values
        if piecewise.segment_used.size:  # the ordering binaries need the segments filled one after another
            by_cell = np.bincount(self._cell_of_piece, values[self._fill], len(piecewise.cells))
            past_start = by_cell[piecewise.cell_of_segment] - self._segment_start
            full[piecewise.fill] = past_start.clip(0, piecewise.width)
            full[piecewise.segment_used] = full[piecewise.fill[piecewise.is_ordered]] > 0
        return full

    def _falls_faster_than_the_last(self) -> Mask:
        """By piece, tell whether shortage is concave at its start, so that a solver would fill it early."""
        change = self.piecewise.by_segment("shortage_slope") * self.piecewise.width
        slope = np.bincount(self._piece_of_segment, change) / self._piece_width
        return np.diff(slope, prepend=0) < -_SAME_SLOPE

    def _spread_over_segments(self) -> csc_array:
        """The matrix is the model's columns × the view's. A piece's segments fill by their share of it."""
        piecewise = self.piecewise
        kept = len(self._kept)
        in_model = np.concatenate([self._kept, piecewise.fill])
        in_view = np.concatenate([np.arange(kept), self._fill[self._piece_of_segment]])
        shares = np.concatenate([np.ones(kept), piecewise.width / self._piece_width[self._piece_of_segment]])
        return csc_array((shares, (in_model, in_view)), (len(piecewise.unit), len(self.unit)))

    def _rows_that_order_runs(self, opens_run: Mask) -> coo_array:
        """A run is used only if its switch is on, and the run before it is then full. Each row is ≤ 0."""
        run_of_piece = opens_run.cumsum() - 1
        switch_of_run = np.full(np.count_nonzero(opens_run) + 1, -1)
        switch_of_run[run_of_piece[self._has_switch]] = self.switch
        needs_own_switch = self._fill_less_switch(switch_of_run[run_of_piece])
        is_full_before_next = -self._fill_less_switch(switch_of_run[run_of_piece + 1])
        return vstack([needs_own_switch, is_full_before_next])

    def _fill_less_switch(self, switch_of_piece: Indices) -> coo_array:
        """Give a row of fill − width × switch to each piece whose switch is not −1."""
        pieces = np.flatnonzero(switch_of_piece >= 0)
        rows = np.tile(np.arange(len(pieces)), 2)
        columns = np.concatenate([self._fill[pieces], switch_of_piece[pieces]])
        entries = np.concatenate([np.ones(len(pieces)), -self._piece_width[pieces]])
        return coo_array((entries, (rows, columns)), (len(pieces), len(self.unit)))


def may_merge(piecewise: Piecewise) -> bool:
    """Tell whether the caller has left the segments' bounds and the ordering binaries alone."""
    problem = piecewise.problem
    fill = piecewise.fill
    used = piecewise.segment_used
    if not fill.size:
        return False
    fills_are_as_built = not problem.lower[fill].any() and np.array_equal(
        problem.upper[fill], piecewise.width
    )
    binaries_are_free = (
        not problem.lower[used].any() and problem.upper[used].all() and problem.integer[used].all()
    )
    # Each binary stands in two ordering rows, but for that of a cell's first segment.
    ordered_cells = len(np.unique(piecewise.cell_of_segment[piecewise.is_ordered]))
    rows_as_built = 2 * len(used) - ordered_cells
    binaries_only_order = (
        len(_ordering_rows(piecewise)) == rows_as_built
        and problem.matrix[:, used].nnz == rows_as_built
        and not problem.cost[used].any()
    )
    return bool(fills_are_as_built and binaries_are_free and binaries_only_order)


def coarse_breakpoints(piecewise: Piecewise, parameters: FixAndOptimizeParameters) -> Mask:
    """By segment, tell whether it opens a piece of the coarse view."""
    shortage_slope = piecewise.by_segment("shortage_slope")
    stock_slope = piecewise.by_segment("stock_slope")
    opens_piece = np.ones(len(piecewise.width), bool)
    for cell in _segments_by_cell(piecewise):
        if cell.stop - cell.start > parameters.coarse_segments:
            opens_piece[cell] = kept_breakpoints(
                piecewise.width[cell], shortage_slope[cell], stock_slope[cell], parameters
            )
    return opens_piece


def kept_breakpoints(
    width: Floats, shortage_slope: Floats, stock_slope: Floats, parameters: FixAndOptimizeParameters
) -> Mask:
    """Choose which segments of one cell open a piece, by adding the point furthest from the chords each time.

    Stock counts too, since it bends even where shortage does not, as in a period without demand.
    """
    supply = _running_total(width)
    curves = [_running_total(shortage_slope * width), _running_total(stock_slope * width)]
    is_kept = np.zeros(len(supply), bool)

    def keep_the_furthest(first: int, last: int) -> None:
        errors = [np.abs(curve - np.interp(supply, supply[is_kept], curve[is_kept])) for curve in curves]
        is_kept[first + np.max(errors, axis=0)[first : last + 1].argmax()] = True

    end_of_concave = int(np.argmax(shortage_slope <= parameters.steep_share * shortage_slope.min()))
    is_kept[[0, end_of_concave, -1]] = True
    keep_the_furthest(0, end_of_concave)  # only one, since each point in the concave part costs a switch
    for _ in range(parameters.coarse_segments - 1):
        keep_the_furthest(end_of_concave, len(width))
    return is_kept[:-1]


def _ordering_rows(piecewise: Piecewise) -> Indices:
    return np.array([row.position for row in piecewise.rows(*ORDERING_ROWS)], int)


def _segments_by_cell(piecewise: Piecewise) -> list[slice]:
    edges = np.searchsorted(piecewise.cell_of_segment, np.arange(len(piecewise.cells) + 1))
    return [slice(first, stop) for first, stop in pairwise(edges)]


def _starts_within_cells(piecewise: Piecewise) -> Floats:
    """By segment, sum the widths before it. Each cell has its own sum, so small items keep their digits."""
    return np.concatenate(
        [_running_total(piecewise.width[cell])[:-1] for cell in _segments_by_cell(piecewise)]
    )


def _running_total(steps: Floats) -> Floats:
    """It begins at 0, and so is one longer than the steps."""
    return np.append(0.0, steps.cumsum())


def _positions_in(haystack: Indices, wanted: Indices) -> Indices:
    order = np.argsort(haystack)
    return order[haystack[order].searchsorted(wanted)]
