"""The nonzeros of a sparse matrix, in the form in which they are put together."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..problem.arrays import Floats, Indices, Mask


@dataclass(frozen=True, slots=True)
class Entries:
    """Entry i puts `value[i]` in `row[i]` of `column[i]`. They are in any order, and add up where they meet.

    `value` may have a second axis, for several trials of the same columns.
    """

    row: Indices
    column: Indices
    value: Floats

    @classmethod
    def filled(cls, row: Indices, column: Indices, value: float) -> "Entries":
        return cls(row, column, np.full(len(row), value))

    @classmethod
    def none(cls) -> "Entries":
        return cls(np.empty(0, int), np.empty(0, int), np.empty(0))

    @classmethod
    def joined(cls, parts: Iterable["Entries"]) -> "Entries":
        listed = list(parts)
        if len(listed) < 2:
            return listed[0] if listed else cls.none()
        return cls(
            row=np.concatenate([part.row for part in listed]),
            column=np.concatenate([part.column for part in listed]),
            value=np.concatenate([part.value for part in listed]),
        )

    def __len__(self) -> int:
        return len(self.row)

    def only(self, where: Mask | Indices) -> "Entries":
        return Entries(self.row[where], self.column[where], self.value[where])

    def times(self, factor_by_column: Floats) -> "Entries":
        return Entries(self.row, self.column, self.value * factor_by_column[self.column])

    def negated(self) -> "Entries":
        return Entries(self.row, self.column, -self.value)

    def in_columns(self, new_number: Indices) -> "Entries":
        """With each column moved to its `new_number`."""
        return Entries(self.row, new_number[self.column], self.value)

    def row_totals(self, rows: int) -> Floats:
        return np.bincount(self.row, self.value, rows).astype(float)

    def priced(self, prices: Floats, columns: int) -> Floats:
        """What each column uses, at those prices of the rows; for each trial, if there are several."""
        if self.value.ndim == 1:
            return np.bincount(self.column, prices[self.row] * self.value, columns).astype(float)
        total = np.zeros((columns, self.value.shape[1]))
        paid = self.only(prices[self.row] != 0)
        np.add.at(total, paid.column, prices[paid.row, None] * paid.value)
        return total

    def matrix(self, shape: tuple[int, int]) -> csr_array:
        return csr_array((self.value, (self.row, self.column)), shape)

    def merged(self) -> "Entries":
        """Sorted by column and then by row, with one entry in each place and none of 0."""
        if not len(self):
            return self
        place = self.column * (int(self.row.max()) + 1) + self.row
        order = place.argsort(kind="stable")
        place = place[order]
        is_first = np.ones(len(place), bool)
        is_first[1:] = place[1:] != place[:-1]
        first = is_first.nonzero()[0]
        value = np.add.reduceat(self.value[order], first)
        is_nonzero = value != 0 if value.ndim == 1 else value.any(axis=1)
        kept = order[first[is_nonzero]]
        return Entries(self.row[kept], self.column[kept], value[is_nonzero])
