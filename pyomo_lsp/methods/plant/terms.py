"""The left-hand sides of the linking rows, stored so that memory and time follow the number of terms."""

from collections.abc import Mapping
from enum import Enum
from functools import cached_property
from math import prod

import numpy as np
from scipy.sparse import csr_array

from ...problem.arrays import Array, Floats, Indices, Mask, ragged
from ...solvers.sparse import Entries


class Quantity(Enum):
    """What a linking row can have terms in. Each is a function of one item's plan alone."""

    SETUP = "setup"
    LOT = "lot"
    CUMULATIVE = "cumulative production"
    ROUTE_CUMULATIVE = "cumulative production on one route"
    STOCK = "expected stock"
    SHORTAGE = "expected shortage"
    TOTAL_SHORTAGE = "expected shortage over the horizon"

    def shape(self, items: int, routes: int, periods: int) -> tuple[int, ...]:
        if self in BY_ROUTE:
            return items, routes, periods
        return (items,) if self is Quantity.TOTAL_SHORTAGE else (items, periods)


BY_ROUTE = (Quantity.SETUP, Quantity.LOT, Quantity.ROUTE_CUMULATIVE)

SO_FAR = (Quantity.CUMULATIVE, Quantity.ROUTE_CUMULATIVE)
PRODUCTION = (Quantity.LOT, *SO_FAR)
"""Those that are linear in the lots."""

CURVED = (Quantity.STOCK, Quantity.SHORTAGE, Quantity.TOTAL_SHORTAGE)
"""Those that are not linear in the lots."""

Quantities = Mapping[Quantity, Array]
"""Some plans' quantities, each in its shape with a line for each plan. What is left out counts as 0."""


def production_quantities(lots: Floats) -> dict[Quantity, Array]:
    """All of `PRODUCTION`, from lots by plan, route and period."""
    by_route = lots.cumsum(axis=2)
    return {
        Quantity.LOT: lots,
        Quantity.CUMULATIVE: by_route.sum(axis=1),
        Quantity.ROUTE_CUMULATIVE: by_route,
    }


class Terms:
    """All rows' terms in one quantity. A *variable* is a flat position in that quantity's `shape`."""

    def __init__(self, shape: tuple[int, ...], matrix: csr_array) -> None:
        self.shape = shape
        self._matrix = matrix  # variables × rows

    @classmethod
    def of(cls, shape: tuple[int, ...], rows: int, entries: Entries) -> "Terms":
        """The entries' columns are variables."""
        places = (entries.column.astype(np.int32), entries.row.astype(np.int32))
        matrix = csr_array((entries.value, places), shape=(prod(shape), rows), dtype=float)
        matrix.eliminate_zeros()
        return cls(shape, matrix)

    def __len__(self) -> int:
        return int(self._matrix.nnz)

    @property
    def entries(self) -> Entries:
        """Every term, with its variable as the column."""
        matrix = self._matrix
        variables = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
        return Entries(matrix.indices.astype(int), variables, matrix.data)

    def of_variables(self, variables: Indices) -> Entries:
        """Their terms. The column of each is its variable's position in `variables`."""
        matrix = self._matrix
        column, at = ragged(matrix.indptr[variables], matrix.indptr[variables + 1])
        return Entries(matrix.indices[at].astype(int), column, matrix.data[at])

    def of_plans(self, items: Indices, values: Array) -> Entries:
        """What plans of single `items` use, with a column for each plan. `values` has a line for each."""
        per_item = prod(self.shape[1:])
        flat = values.reshape(len(items), per_item)
        plan, position = flat.nonzero()
        entries = self.of_variables(items[plan] * per_item + position)
        return entries.times(flat[plan, position]).in_columns(plan)

    def coefficients(self, variables: Indices, rows: Indices) -> Floats:
        """For each pair; 0 where it has no term."""
        return self._matrix[variables, rows] if len(rows) else np.empty(0)

    def use(self, values: Array) -> Floats:
        """Of each row, if the variables have those values."""
        return self._transposed @ values.ravel()

    def charges(self, prices: Floats) -> Floats:
        """For a unit of each variable, at those prices of the rows."""
        return (self._matrix @ prices).reshape(self.shape)

    def count_by_row(self) -> Indices:
        return np.bincount(self._matrix.indices, minlength=self._matrix.shape[1])

    def rows_with_negative_terms(self) -> Indices:
        return self._matrix.indices[self._matrix.data < 0]

    def has_negative_term(self) -> Mask:
        """For each variable."""
        has_one = np.zeros(prod(self.shape), bool)
        has_one[self._matrix.indptr.searchsorted(np.flatnonzero(self._matrix.data < 0), "right") - 1] = True
        return has_one.reshape(self.shape)

    def of_items(self, items: Indices) -> "Terms":
        per_item = prod(self.shape[1:])
        variables = (items[:, None] * per_item + np.arange(per_item)).ravel()
        return Terms((len(items), *self.shape[1:]), self._matrix[variables])

    def among(self, rows: int) -> "Terms":
        """The same terms, where there are now more rows."""
        matrix = self._matrix
        return Terms(
            self.shape, csr_array((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], rows))
        )

    @cached_property
    def _transposed(self) -> csr_array:
        return self._matrix.T
