"""Put a `LinearProblem` together from blocks of columns, rows and entries."""

from collections import defaultdict

import numpy as np

from ..problem.arrays import Array, Floats, Indices, Mask
from .linear import LinearProblem
from .sparse import Entries


class Builder:
    """Where an argument may be an array or one value, the value holds for the whole block."""

    def __init__(self) -> None:
        self._column_count = 0
        self._row_count = 0
        self._blocks: dict[str, list[Array]] = defaultdict(list)
        self._entries: list[Entries] = []

    def columns(
        self,
        cost: Floats,
        *,
        lower: Array | float = 0.0,
        upper: Floats | float = np.inf,
        integer: Mask | bool = False,
        start: Array | float = 0.0,
    ) -> Indices:
        """Returns their numbers."""
        count = len(cost)
        self._append(count, cost=cost, lower=lower, upper=upper, integer=integer, start=start)
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count)

    def rows(self, count: int, *, lower: Floats | float = -np.inf, upper: Floats | float = np.inf) -> Indices:
        """Returns their numbers."""
        self._append(count, row_lower=lower, row_upper=upper)
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def equations(self, count: int, value: float) -> Indices:
        return self.rows(count, lower=value, upper=value)

    def put(self, rows: Indices, columns: Indices, values: Floats | float = 1.0) -> None:
        """An entry for each pair of a row and a column."""
        self.put_entries(Entries(rows, columns, np.full(len(rows), values, float)))

    def put_entries(self, entries: Entries) -> None:
        self._entries.append(entries.only(entries.value != 0))

    def finish(self, offset: float = 0.0) -> tuple[LinearProblem, Floats]:
        """The problem, and the columns' start values."""
        whole = {name: np.concatenate(blocks) for name, blocks in self._blocks.items()}
        entries = Entries.joined(self._entries)
        shape = (self._row_count, self._column_count)
        problem = LinearProblem(
            cost=whole["cost"],
            lower=whole["lower"],
            upper=whole["upper"],
            integer=whole["integer"].astype(bool),
            matrix=entries.matrix(shape).tocsc(),
            row_lower=whole["row_lower"],
            row_upper=whole["row_upper"],
            offset=offset,
        )
        return problem, whole["start"]

    def _append(self, count: int, **values: Array | float) -> None:
        for name, value in values.items():
            self._blocks[name].append(np.full(count, value, float))
