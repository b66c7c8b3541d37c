"""Resources, the routes that load them, and stores.

A bare field here has the key of the same name in `keys/`: that of the one machine, or of the item.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Annotated

from .declaration import Floats, Key, Kind


@dataclass(frozen=True, eq=False)
class Resource:
    """A machine or a crew has these arrays by period. What is unlimited is infinite."""

    name: Annotated[str, Key(kind=Kind.NAME, meaning="unique among the resources", version=2)]
    capacity: Floats
    overtime: Floats
    overtime_cost: Floats
    carry_over: bool = False
    initial_setup: str | None = None


@dataclass(frozen=True, eq=False)
class Use:
    """A lot takes this much of one resource, by period."""

    setup_time: Floats
    unit_time: Floats


@dataclass(frozen=True, eq=False)
class Route:
    """One way to make an item. What is None is the item's. A free lot is NaN in `firm_lots`."""

    name: Annotated[str, Key(kind=Kind.NAME, meaning="unique among the item's routes", version=2)]
    uses: Annotated[
        Mapping[str, Use],
        Key(
            kind=Kind.SECTION,
            meaning="by the name of each resource that a lot loads, what it takes there",
            version=2,
            default={},
            hint="By resource; all are loaded at once.",
        ),
    ]
    setup_cost: Floats | None
    unit_cost: Floats | None
    min_lot: float | None
    max_lot: float | None
    firm_lots: Floats | None
    components: Mapping[str, float] | None = None


@dataclass(frozen=True, eq=False)
class Store:
    """A warehouse, cold room or tank has these arrays by period. A hard limit's overflow costs infinity."""

    name: Annotated[str, Key(kind=Kind.NAME, meaning="unique among the stores", version=3)]
    capacity: Annotated[
        Floats,
        Key(kind=Kind.SERIES, meaning="its room, in the unit of the items' `space`", version=3),
    ]
    overflow_cost: Annotated[
        Floats,
        Key(
            kind=Kind.SERIES,
            meaning="cost of a unit of space above `capacity` at the end of a period",
            version=3,
            default=None,
            null_means=inf,
            default_in_words="`capacity` is hard",
            hint="Per unit of space above capacity; without it, capacity is hard.",
        ),
    ]
