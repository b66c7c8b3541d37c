"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from typing import Self

import numpy as np

from ... import fields, routing, schema
from ...arrays import Floats
from ..accepted import UNCHANGED, Name, Number, Numbers
from ..part import Part
from ..spelling import suggesting


class Resource(Part):
    """A machine, a crew or anything else with a capacity.

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

    - `name`: unique among the resources.
    - `capacity` (time a period): the machine's time, in the unit of `setup_time` and `unit_time`; or None.
      One number, or one for each period. If left out: unlimited.
    - `overtime` (time a period): how far load may pass `capacity`; infinity is without limit. One number, or
      one for each period.
    - `overtime_cost` (money a unit of time): cost of a unit of load above `capacity`. One number, or one for
      each period.
    - `carry_over`: if True, the machine stays set up from one period into the next.
    - `initial_setup`: with `carry_over`, the item that the machine is set up for at the start.
    """

    name: str
    capacity: float | Floats | None
    overtime: float | Floats
    overtime_cost: float | Floats
    carry_over: bool
    initial_setup: str | None

    _KEYS = fields.RESOURCE_KEYS
    _MODEL = schema.ResourceData
    _NORMAL_FORM = (routing.Resource,)

    @suggesting
    def __init__(
        self,
        name: Name,
        *,
        capacity: Number | Numbers | None = None,
        overtime: Number | Numbers | None = 0,
        overtime_cost: Number | Numbers | None = 0,
        carry_over: bool | np.bool_ | None = False,
        initial_setup: Name | None = None,
    ) -> None:
        self._hold(
            name=name,
            capacity=capacity,
            overtime=overtime,
            overtime_cost=overtime_cost,
            carry_over=carry_over,
            initial_setup=initial_setup,
        )

    @suggesting
    def with_changes(
        self,
        *,
        name: Name = UNCHANGED,
        capacity: Number | Numbers | None = UNCHANGED,
        overtime: Number | Numbers | None = UNCHANGED,
        overtime_cost: Number | Numbers | None = UNCHANGED,
        carry_over: bool | np.bool_ | None = UNCHANGED,
        initial_setup: Name | None = UNCHANGED,
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
            name=name,
            capacity=capacity,
            overtime=overtime,
            overtime_cost=overtime_cost,
            carry_over=carry_over,
            initial_setup=initial_setup,
        )
