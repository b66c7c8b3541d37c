"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from collections.abc import Mapping
from typing import ClassVar, Self

from ... import fields, routing, schema
from ...arrays import Floats
from ..accepted import UNCHANGED, ByName, Name, Number, Numbers, NumbersWithGaps
from ..part import Nested, Part
from ..spelling import suggesting
from .use import Use


class Route(Part):
    """One way to make an item, or to buy it if it uses nothing. What it leaves out is the item's.

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

    - `name`: unique among the item's routes.
    - `uses`: a `Use` by the name of each resource that a lot loads.
    - `setup_cost` (money): cost of making the item in a period at all. One number, or one for each period.
    - `unit_cost` (money a unit): cost of a unit made. One number, or one for each period.
    - `min_lot` (units): the least that a lot may be, unless it is 0.
    - `max_lot` (units): the most that a lot may be.
    - `firm_lots` (units): a number fixes that period's lot, and None leaves it free. It pays and loads like
      any lot, but is exempt from the three lot rules.
    - `components`: how much of each other item a unit takes when it is started.
    """

    name: str
    uses: Mapping[str, Use]
    setup_cost: float | Floats | None
    unit_cost: float | Floats | None
    min_lot: float | None
    max_lot: float | None
    firm_lots: Floats | None
    components: Mapping[str, float] | None

    _KEYS = fields.ROUTE_KEYS
    _MODEL = schema.RouteData
    _NORMAL_FORM = (routing.Route,)
    _NESTED: ClassVar[Mapping[str, Nested]] = {"uses": Nested(Use, dict)}

    @suggesting
    def __init__(
        self,
        name: Name,
        *,
        uses: Mapping[str, Use] | None = None,
        setup_cost: Number | Numbers | None = None,
        unit_cost: Number | Numbers | None = None,
        min_lot: Number | None = None,
        max_lot: Number | None = None,
        firm_lots: NumbersWithGaps | None = None,
        components: ByName[Number] | None = None,
    ) -> None:
        self._hold(
            name=name,
            uses=uses,
            setup_cost=setup_cost,
            unit_cost=unit_cost,
            min_lot=min_lot,
            max_lot=max_lot,
            firm_lots=firm_lots,
            components=components,
        )

    @suggesting
    def with_changes(
        self,
        *,
        name: Name = UNCHANGED,
        uses: Mapping[str, Use] | None = UNCHANGED,
        setup_cost: Number | Numbers | None = UNCHANGED,
        unit_cost: Number | Numbers | None = UNCHANGED,
        min_lot: Number | None = UNCHANGED,
        max_lot: Number | None = UNCHANGED,
        firm_lots: NumbersWithGaps | None = UNCHANGED,
        components: ByName[Number] | None = UNCHANGED,
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
            name=name,
            uses=uses,
            setup_cost=setup_cost,
            unit_cost=unit_cost,
            min_lot=min_lot,
            max_lot=max_lot,
            firm_lots=firm_lots,
            components=components,
        )
