"""Single-item plans: the columns of the master problem."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...problem.loss import Array


@dataclass(frozen=True)
class Columns:
    """One plan a line. `level` is the position of each period's `supply` in the item's grid."""

    item: Array
    setup: Array
    level: Array
    supply: Array
    cost: Array
    load: Array
    shortage: Array

    def __len__(self) -> int:
        return len(self.item)

    def __getitem__(self, index: Any) -> "Columns":
        return Columns(*(getattr(self, name)[index] for name in _NAMES))

    @staticmethod
    def join(parts: list["Columns"]) -> "Columns":
        if len(parts) == 1:
            return parts[0]
        return Columns(*(np.concatenate([getattr(part, name) for part in parts]) for name in _NAMES))

    def priced(self, prices: Array) -> Array:
        """Cost, plus what the plan uses of each limit at its price."""
        periods = self.load.shape[1]
        shortage_price = prices[periods] + prices[periods + 1 + self.item]
        return self.cost + np.einsum("ct,t->c", self.load, prices[:periods]) + shortage_price * self.shortage


_NAMES = [field.name for field in fields(Columns)]
