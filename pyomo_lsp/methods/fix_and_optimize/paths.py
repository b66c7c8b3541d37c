"""The spans of a `cycles` model as arrays, to tell which of its many columns a subproblem can do without."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...models.cycles import spans_over, weights_of
from ...models.lots import start_for
from ...models.own_parts import no_longer_as_built, was_built
from ...models.spans import Span
from ...problem.arrays import Floats, Indices, Mask
from ...solvers.linear import LinearProblem
from ..piecewise import Piecewise

_NO_WEIGHT = 1e-9


class Paths:
    """This is the network of all items' spans. In a model without cycles it is empty.

    `columns_of` gives the columns of variables in the problems that this is asked about. Cells are numbered
    as in `Piecewise`, so the cell after a span's last is that of the next period, if there is one.
    """

    def __init__(self, piecewise: Piecewise, columns_of: Callable[[list[Any]], Indices]) -> None:
        self._cells = len(piecewise.cells)
        untied = {id(block): _untied_from_setups(block) for block in piecewise.blocks}
        self._opens_freely = np.zeros(self._cells, bool)
        found: list[tuple[int, Any, Span]] = []
        openers: list[tuple[int, Any]] = []
        for cell, (block, item, period) in enumerate(piecewise.cells):
            beginning = [span for span in spans_over(block, item, period) if span.first == period]
            found += [(cell, block, span) for span in beginning]
            if (item, period) in untied[id(block)]:
                self._opens_freely[cell] = True
            elif any(span.opens for span in beginning):
                start = (item, start_for(block, item, period))
                openers.append((cell, block.setup[start]))
                if item in block.CARRY_ITEMS:
                    openers.append((cell, block.carried[start]))

        # By setup or carry that can open a cycle:
        self._opener = columns_of([variable for _, variable in openers])
        self._cell_opened = np.array([cell for cell, _ in openers], int)
        # By span:
        self._used = columns_of([block.span_used[*span] for _, block, span in found])
        self._first_cell = np.array([cell for cell, _, _ in found], int)
        self._next_cell = self._first_cell + np.array([len(span.periods) for *_, span in found], int)
        self._period = np.array([span.first for *_, span in found], int)
        self._opens = np.array([span.opens for *_, span in found], int)
        self._closes = np.array([span.closes for *_, span in found], int)
        self._ends = np.array([span.last == len(block.PERIODS) for _, block, span in found], bool)
        # By level:
        weights = [weights_of(block, span) for _, block, span in found]
        self._weight = columns_of([weight for own in weights for weight in own])
        self._span_of_level = np.repeat(np.arange(len(found)), [len(own) for own in weights])

    @property
    def levels(self) -> int:
        return len(self._weight)

    def ruled_out(self, problem: LinearProblem) -> Indices:
        """Give the columns of the spans that lie on no path through the setups that the problem fixes."""
        is_dead = ~self._is_possible(problem)
        return np.concatenate([self._used[is_dead], self._weight[is_dead[self._span_of_level]]])

    def far_from(self, values: Floats, problem: LinearProblem, reach: int) -> Indices:
        """Give the columns of the levels that lie more than `reach` from those that `values` weighs.

        Only spans that the problem's setups leave no way around are looked at.
        """
        is_possible = self._is_possible(problem)
        begun = np.bincount(self._first_cell[is_possible], minlength=self._cells + 1)
        ended = np.bincount(self._next_cell[is_possible], minlength=self._cells + 1)
        is_forced = is_possible & ((begun - ended).cumsum()[self._first_cell] == 1)

        weighed = np.flatnonzero(values[self._weight] > _NO_WEIGHT)
        lowest = np.full(len(self._used), self.levels)
        highest = np.full(len(self._used), -1)
        np.minimum.at(lowest, self._span_of_level[weighed], weighed)
        np.maximum.at(highest, self._span_of_level[weighed], weighed)
        span = self._span_of_level
        level = np.arange(self.levels)
        is_far = (level < lowest[span] - reach) | (level > highest[span] + reach)
        return self._weight[is_far & (is_forced & (highest >= 0))[span]]

    def _is_possible(self, problem: LinearProblem) -> Mask:
        """By span."""
        may_open = np.bincount(self._cell_opened, problem.upper[self._opener], self._cells) > 0
        may_open |= self._opens_freely
        must_open = np.bincount(self._cell_opened, problem.lower[self._opener], self._cells) > 0
        opened_before = np.append(0, must_open.cumsum())
        passes_a_setup = opened_before[self._next_cell] > opened_before[self._first_cell + 1]
        may_begin = np.where(self._opens, may_open[self._first_cell], ~must_open[self._first_cell])
        return self._on_a_path(may_begin & ~passes_a_setup)

    def _on_a_path(self, is_allowed: Mask) -> Mask:
        """Keep the spans that are reached from the first period, and lead on to the last."""
        is_kept = is_allowed.copy()
        by_period = [np.flatnonzero(self._period == period) for period in np.unique(self._period)]
        is_reached = np.zeros((self._cells + 1, 2), bool)  # by cell, and by whether a cycle opens there
        for spans in by_period:
            is_kept[spans] &= is_reached[self._first_cell[spans], self._opens[spans]] | (
                self._period[spans] == 1
            )
            kept = spans[is_kept[spans]]
            is_reached[self._next_cell[kept], self._closes[kept]] = True
        leads_on = np.zeros_like(is_reached)
        for spans in reversed(by_period):
            is_kept[spans] &= leads_on[self._next_cell[spans], self._closes[spans]] | self._ends[spans]
            kept = spans[is_kept[spans]]
            leads_on[self._first_cell[kept], self._opens[kept]] = True
        return is_kept

    def between_every(self, step: int) -> Indices:
        """Give the columns of all but every `step`-th level of each span. Its lowest and highest stay."""
        first_of_span = np.searchsorted(self._span_of_level, self._span_of_level)
        is_highest = np.diff(self._span_of_level, append=-1) != 0
        is_between = (np.arange(self.levels) - first_of_span) % step > 0
        return self._weight[is_between & ~is_highest]


def _untied_from_setups(block: Any) -> set[tuple[str, int]]:
    """Find the items and periods where the caller lets a cycle open without a setup, or the reverse."""
    if "cycle_needs_setup" not in block._own_parts:
        return set()
    if not was_built(block, "cycle_needs_setup"):
        return set(block.CYCLE_ITEMS * block.PERIODS)
    return set(no_longer_as_built(block, "cycle_needs_setup"))
