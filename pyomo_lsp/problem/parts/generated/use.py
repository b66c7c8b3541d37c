"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from typing import Self

from ... import fields, routing, schema
from ...arrays import Floats
from ..accepted import UNCHANGED, Number, Numbers
from ..part import Part
from ..spelling import suggesting


class Use(Part):
    """The time that a route's lot takes on one resource.

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

    - `setup_time` (time): capacity that a setup takes. One number, or one for each period.
    - `unit_time` (time a unit): capacity that a unit takes. One number, or one for each period.
    """

    setup_time: float | Floats
    unit_time: float | Floats

    _KEYS = fields.USE_KEYS
    _MODEL = schema.UseData
    _NORMAL_FORM = (routing.Use,)

    @suggesting
    def __init__(
        self,
        *,
        setup_time: Number | Numbers | None = 0,
        unit_time: Number | Numbers | None = 1,
    ) -> None:
        self._hold(
            setup_time=setup_time,
            unit_time=unit_time,
        )

    @suggesting
    def with_changes(
        self,
        *,
        setup_time: Number | Numbers | None = UNCHANGED,
        unit_time: Number | Numbers | None = UNCHANGED,
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
            setup_time=setup_time,
            unit_time=unit_time,
        )
