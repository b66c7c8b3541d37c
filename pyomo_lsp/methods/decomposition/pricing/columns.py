"""Plans of single items: the columns of the master problem."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....problem.arrays import Floats, Indices, Mask
from ....solvers.sparse import Entries
from ...plant.linking_rows import Charges, LinkingRows
from ...plant.schedule import cumulative_production
from ...plant.terms import SO_FAR, Quantities, Quantity, production_quantities
from .kernels.arguments import NO_SETUP


@dataclass(frozen=True)
class Columns:
    """One plan a line. `cost` is infinite where the item has none.

    Cost, stock and shortage are those of the pricing's tables. `quantities` always has setups, lots and total
    shortage, and the figures by period only if some linking row has terms in them.
    """

    item: Indices
    cost: Floats
    quantities: Quantities

    def __len__(self) -> int:
        return len(self.item)

    def __getitem__(self, lines: Indices | Mask | slice) -> "Columns":
        quantities = {quantity: values[lines] for quantity, values in self.quantities.items()}
        return Columns(self.item[lines], self.cost[lines], quantities)

    @staticmethod
    def joined(parts: list["Columns"]) -> "Columns":
        if len(parts) == 1:
            return parts[0]
        return Columns(
            item=np.concatenate([part.item for part in parts]),
            cost=np.concatenate([part.cost for part in parts]),
            quantities={
                quantity: np.concatenate([part.quantities[quantity] for part in parts])
                for quantity in parts[0].quantities
            },
        )

    @property
    def setup(self) -> Mask:
        return self.quantities[Quantity.SETUP]

    @property
    def lots(self) -> Floats:
        return self.quantities[Quantity.LOT]

    @property
    def total_shortage(self) -> Floats:
        return self.quantities[Quantity.TOTAL_SHORTAGE]

    @cached_property
    def cumulative(self) -> Floats:
        return cumulative_production(self.lots)

    @property
    def keys(self) -> list[bytes]:
        """The same for the same plans."""
        lots = np.where(self.setup, self.lots, NO_SETUP).reshape(len(self), -1)
        return [line.tobytes() for line in np.column_stack([self.item, lots])]

    @property
    def first_of_each(self) -> Indices:
        """The lines of the plans that have not come before."""
        first: dict[bytes, int] = {}
        for line, key in enumerate(self.keys):
            first.setdefault(key, line)
        return np.array(list(first.values()), int)

    def use(self, rows: LinkingRows) -> Entries:
        """Of the linking rows, with a column for each plan."""
        if rows.terms.keys().isdisjoint(SO_FAR):
            return rows.of_plans(self.item, self.quantities)
        return rows.of_plans(self.item, {**self.quantities, **production_quantities(self.lots)})

    def priced(self, charges: Charges) -> Floats:
        """Cost, plus what the plan uses of each row at its price."""
        priced = self.cost.copy()
        for quantity, charge in charges.items():
            paid = charge[self.item] * self.quantities[quantity]
            priced += paid.sum(axis=tuple(range(1, paid.ndim)))
        return priced
