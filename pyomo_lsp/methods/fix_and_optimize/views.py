"""Smaller stand-ins for a piecewise model, on which subproblems solve much faster."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array, csc_array, vstack

from ...problem.arrays import Array
from ...solvers.linear import LinearProblem
from ..piecewise import Piecewise
from .setups import Setups

_ORDERING = ("earlier_segment_full", "fill_needs_use")


class View:
    """The model as it is."""

    def __init__(self, piecewise: Piecewise, setups: Setups) -> None:
        self.piecewise, self.setups = piecewise, setups
        self.unit, self.setup = piecewise.unit, setups.column
        self.switch = self.setup_of_switch = np.empty(0, int)

    def shrink(self, problem: LinearProblem) -> LinearProblem:
        return problem

    def project(self, values: Array) -> Array:
        """The model's variables as this view's."""
        return values

    def expand(self, values: Array) -> Array:
        """This view's variables as the model's."""
        return values


class MergedView(View):
    """Neighbouring segments fill together, and order is enforced only where shortage bends the wrong way.

    There a binary switch replaces the model's many ordering binaries. With `segments` None nothing is
    merged, and the view has the model's own optimum.
    """

    def __init__(self, piecewise: Piecewise, setups: Setups, segments: int | None) -> None:
        super().__init__(piecewise, setups)
        width, cell = piecewise.width, piecewise.cell_of_segment
        slope, stock_slope = map(piecewise.by_segment, ("shortage_slope", "stock_slope"))
        edges = np.searchsorted(cell, np.arange(piecewise.setup.size + 1))
        self._below = _sum_before(width, edges[cell])
        opens = np.ones(len(width), bool)
        if segments is not None:
            for low, high in pairwise(edges):
                opens[low:high] = _kept_breakpoints(
                    width[low:high], slope[low:high], stock_slope[low:high], segments
                )
        self._group = opens.cumsum() - 1
        self._width, self._start, self._cell = (
            np.bincount(self._group, width),
            self._below[opens],
            cell[opens],
        )
        merged_slope = np.bincount(self._group, slope * width) / self._width
        is_first = np.diff(self._cell, prepend=-1) > 0
        bends_back = ~is_first & (np.diff(merged_slope, prepend=0) < -1e-9) & piecewise.is_ordered[opens]

        own = np.concatenate([piecewise.fill, piecewise.segment_used])
        self._kept = np.delete(np.arange(len(piecewise.unit)), own)
        self._fills = len(self._kept) + np.arange(len(self._width))
        self._switched = np.flatnonzero(bends_back)
        self.switch = len(self._kept) + len(self._width) + np.arange(len(self._switched))
        order = np.argsort(setups.column)
        self.setup_of_switch = order[
            setups.column[order].searchsorted(piecewise.setup[self._cell[bends_back]])
        ]
        self.setup = np.searchsorted(self._kept, setups.column)
        fill_unit = piecewise.unit[piecewise.fill[opens]]
        self.unit = np.concatenate([piecewise.unit[self._kept], fill_unit, np.ones(len(self.switch))])
        shares = np.concatenate([np.ones(len(self._kept)), width / self._width[self._group]])
        where = (
            np.concatenate([self._kept, piecewise.fill]),
            np.r_[: len(self._kept), self._fills[self._group]],
        )
        self._spread = csc_array((shares, where), (len(piecewise.unit), len(self.unit)))
        self._ordering = np.array([row for *_, row in piecewise.rows(*_ORDERING)], int)
        self._switch_rows = self._order_runs(is_first | bends_back, bends_back)

    def _order_runs(self, opens_run: Array, bends_back: Array) -> coo_array:
        """Rows (≤ 0): a convex run of segments is used only if its switch is on; the last is then full."""
        run = opens_run.cumsum() - 1
        switch_of_run = np.full(opens_run.sum() + 1, -1)
        switch_of_run[run[bends_back]] = self.switch
        rows = []
        for sign, switch in ((1, switch_of_run[run]), (-1, switch_of_run[run + 1])):
            group = np.flatnonzero(switch >= 0)
            entries = sign * np.concatenate([np.ones(len(group)), -self._width[group]])
            where = np.tile(np.arange(len(group)), 2), np.concatenate([self._fills[group], switch[group]])
            rows.append(coo_array((entries, where), (len(group), len(self.unit))))
        return vstack(rows)

    def shrink(self, problem: LinearProblem) -> LinearProblem:
        problem = problem.without_rows(self._ordering)
        added, fills, switches = self._switch_rows.shape[0], len(self._width), len(self.switch)
        return replace(
            problem,
            cost=problem.cost @ self._spread,
            lower=np.concatenate([problem.lower[self._kept], np.zeros(fills + switches)]),
            upper=np.concatenate([problem.upper[self._kept], self._width, np.ones(switches)]),
            integer=np.concatenate(
                [problem.integer[self._kept], np.zeros(fills, bool), np.ones(switches, bool)]
            ),
            matrix=vstack([problem.matrix @ self._spread, self._switch_rows], format="csc"),
            row_lower=np.concatenate([problem.row_lower, np.full(added, -np.inf)]),
            row_upper=np.concatenate([problem.row_upper, np.zeros(added)]),
        )

    def project(self, values: Array) -> Array:
        piecewise = self.piecewise
        made = np.bincount(piecewise.cell_of_segment, values[piecewise.fill], piecewise.setup.size)
        above = made[self._cell] - self._start
        is_on = above > -1e-9 * self._width
        return np.concatenate([values[self._kept], above.clip(0, self._width), is_on[self._switched]])

    def expand(self, values: Array) -> Array:
        piecewise = self.piecewise
        full = self._spread @ values
        if piecewise.segment_used.size:
            made = np.bincount(self._cell, values[self._fills], piecewise.setup.size)
            full[piecewise.fill] = (made[piecewise.cell_of_segment] - self._below).clip(0, piecewise.width)
            full[piecewise.segment_used] = full[piecewise.fill[piecewise.is_ordered]] > 0
        return full


def may_merge(piecewise: Piecewise) -> bool:
    """Whether the caller has left the segments' bounds and the ordering binaries alone."""
    problem, used, fill = piecewise.problem, piecewise.segment_used, piecewise.fill
    ordering = [row for *_, row in piecewise.rows(*_ORDERING)]
    cells = len(np.unique(piecewise.cell_of_segment[piecewise.is_ordered]))
    return bool(
        fill.size
        and len(ordering) == 2 * len(used) - cells == problem.matrix[:, used].nnz
        and not (problem.cost[used].any() or problem.lower[used].any() or problem.lower[fill].any())
        and problem.upper[used].all()
        and problem.integer[used].all()
        and np.array_equal(problem.upper[fill], piecewise.width)
    )


def _sum_before(values: Array, first: Array) -> Array:
    """Running totals that restart at `first`, summed run by run so that small items keep their digits."""
    runs = np.split(values, np.flatnonzero(np.diff(first)) + 1)
    return np.concatenate([np.concatenate([[0], run[:-1].cumsum()]) for run in runs])


def _kept_breakpoints(width: Array, slope: Array, stock_slope: Array, segments: int) -> Array:
    """Which segments open a merged one: keep adding the point that is furthest from the chords.

    Stock counts too, since it bends even where shortage does not, as in a period without demand.
    """
    if len(width) <= segments:
        return np.ones(len(width), bool)
    x, *curves = (np.append(0, (rate * width).cumsum()) for rate in (1, slope, stock_slope))
    steepest = int(np.argmax(slope <= 0.9 * slope.min()))
    keep = np.zeros(len(x), bool)
    keep[[0, steepest, -1]] = True
    # Each point in the concave part costs a binary, so it gets only one.
    for low, high, count in ((0, steepest, 1), (steepest, len(width), segments - 1)):
        for _ in range(count):
            error = np.max([np.abs(y - np.interp(x, x[keep], y[keep])) for y in curves], axis=0)
            keep[low + error[low : high + 1].argmax()] = True
    return keep[:-1]
