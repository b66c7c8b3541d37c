"""Put a `LinearProblem` together from blocks of columns, rows and entries."""

import numpy as np
from scipy.sparse import coo_array

from ..problem.arrays import Array
from .linear import LinearProblem

Numbers = Array | float


class Builder:
    def __init__(self) -> None:
        self._columns: list[Array] = []
        self._rows: list[Array] = []
        self._entries: list[list[Array]] = []

    def columns(
        self,
        cost: Array,
        lower: Numbers = 0,
        upper: Numbers = np.inf,
        integer: Numbers = False,
        start: Numbers = 0,
    ) -> Array:
        """Returns their numbers."""
        return _append(
            self._columns, np.array(np.broadcast_arrays(cost, lower, upper, integer, start), float)
        )

    def rows(self, count: int | np.integer, lower: Numbers = -np.inf, upper: Numbers = np.inf) -> Array:
        return _append(self._rows, np.array([np.full(count, end, float) for end in (lower, upper)], float))

    def put(self, rows: Array, columns: Array, values: Numbers = 1) -> None:
        """The three broadcast. Entries in one place add up, and those of 0 are padding."""
        rows, columns, values = np.broadcast_arrays(rows, columns, values)
        self._entries.append([part[values != 0] for part in (rows, columns, values)])

    def finish(self, offset: float = 0.0) -> tuple[LinearProblem, Array]:
        """The problem, and the columns' start values."""
        cost, lower, upper, integer, start = np.hstack(self._columns)
        row_lower, row_upper = np.hstack(self._rows)
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array((values.astype(float), (rows, columns)), (len(row_lower), len(cost))).tocsc()
        return LinearProblem(cost, lower, upper, integer > 0, matrix, row_lower, row_upper, offset), start


def _append(blocks: list[Array], block: Array) -> Array:
    first = sum(earlier.shape[1] for earlier in blocks)
    blocks.append(block)
    return first + np.arange(block.shape[1])
