"""Resources, and the routes that load them."""

from collections.abc import Mapping
from dataclasses import dataclass

from .arrays import Array


@dataclass(frozen=True, eq=False)
class Resource:
    """Arrays by period. What is unlimited is infinite."""

    name: str
    capacity: Array
    overtime: Array
    overtime_cost: Array


@dataclass(frozen=True, eq=False)
class Use:
    setup_time: Array
    unit_time: Array


@dataclass(frozen=True, eq=False)
class Route:
    """One way to make an item. What is None is the item's. A free lot is NaN in `firm_lots`."""

    name: str
    uses: Mapping[str, Use]
    setup_cost: Array | None
    unit_cost: Array | None
    min_lot: float | None
    max_lot: float | None
    firm_lots: Array | None
