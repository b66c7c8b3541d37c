"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from typing import Self

from ... import fields, routing, schema
from ...arrays import Floats
from ..accepted import UNCHANGED, Name, Number, Numbers
from ..part import Part
from ..spelling import suggesting


class Store(Part):
    """A warehouse or anything else whose space limits stock.

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

    - `name`: unique among the stores.
    - `capacity`: its room, in the unit of the items' `space`. One number, or one for each period.
    - `overflow_cost`: cost of a unit of space above `capacity` at the end of a period. One number, or one for
      each period. If left out: `capacity` is hard.
    """

    name: str
    capacity: float | Floats
    overflow_cost: float | Floats | None

    _KEYS = fields.STORE_KEYS
    _MODEL = schema.StoreData
    _NORMAL_FORM = (routing.Store,)

    @suggesting
    def __init__(
        self,
        name: Name,
        *,
        capacity: Number | Numbers,
        overflow_cost: Number | Numbers | None = None,
    ) -> None:
        self._hold(
            name=name,
            capacity=capacity,
            overflow_cost=overflow_cost,
        )

    @suggesting
    def with_changes(
        self,
        *,
        name: Name = UNCHANGED,
        capacity: Number | Numbers = UNCHANGED,
        overflow_cost: Number | Numbers | None = UNCHANGED,
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
            name=name,
            capacity=capacity,
            overflow_cost=overflow_cost,
        )
