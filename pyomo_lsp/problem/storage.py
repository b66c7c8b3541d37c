"""The stores, and the space that stock takes in them."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Mask
from .fields import InstanceFields
from .tolerance import TOLERANCE, shortfall


@dataclass(frozen=True)
class Storage:
    """`capacity` and `overflow_cost` are stores × periods, as is any `space`. `size` is stores × items."""

    names: tuple[str, ...]
    capacity: Floats
    overflow_cost: Floats
    """Infinite where the capacity is hard."""
    size: Floats
    """The space that a unit takes."""

    @classmethod
    def of(cls, instance: InstanceFields) -> "Storage":
        stores = instance.stores
        shape = (len(stores), len(instance.periods))
        number_of = {store.name: number for number, store in enumerate(stores)}
        size = np.zeros((len(stores), len(instance.item_names)))
        for item, sizes in enumerate(instance.space if stores else ()):
            for name, space in sizes.items():
                size[number_of[name], item] = space
        return cls(
            names=tuple(number_of),
            capacity=np.array([store.capacity for store in stores], float).reshape(shape),
            overflow_cost=np.array([store.overflow_cost for store in stores], float).reshape(shape),
            size=size,
        )

    @property
    def is_hard(self) -> Mask:
        return np.isinf(self.overflow_cost)

    @property
    def least_magnitude(self) -> Floats:
        """Stores × 1: what tolerances are a share of, in a store that has next to no room.

        Uncertain demand always leaves a trace of expected stock, which even such a store must hold.
        """
        return np.minimum(self.size.max(axis=1, keepdims=True, initial=0), 1)

    def space(self, stock: Floats) -> Floats:
        """What the expected stock takes, which is items × periods."""
        return self.size @ stock

    def cost(self, space: Floats) -> float:
        """Of overflow."""
        price = np.where(self.is_hard, 0.0, self.overflow_cost)
        return float((price * shortfall(space, self.capacity)).sum())

    def excess(self, space: Floats) -> Floats:
        """By how much a hard capacity is broken."""
        excess = shortfall(space, self.capacity, TOLERANCE)
        return np.where(self.is_hard & (excess > TOLERANCE * self.least_magnitude), excess, 0.0)
