"""Single-item plans: the columns of the master problem."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ....problem.arrays import Array
from ...plant.limits import Charges
from ...plant.plant import made_by


@dataclass(frozen=True)
class Columns:
    """One plan a line. `cost` is infinite where the item has none."""

    item: Array
    setup: Array
    lots: Array
    cost: Array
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

    @cached_property
    def made(self) -> Array:
        return made_by(self.lots)

    def priced(self, charges: Charges) -> Array:
        """Cost, plus what the plan uses of each limit at its price."""
        used = charges.setup[self.item] * self.setup + charges.lot[self.item] * self.lots
        return self.cost + used.sum(axis=(1, 2)) + charges.shortage[self.item] * self.shortage


_NAMES = [field.name for field in fields(Columns)]
