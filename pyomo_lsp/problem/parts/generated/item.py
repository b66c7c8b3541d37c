"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from collections.abc import Iterable, Mapping
from typing import ClassVar, Literal, Self

from ... import fields, schema
from ...arrays import Floats
from ..accepted import UNCHANGED, ByName, Name, Number, Numbers, NumbersWithGaps, Share
from ..part import Nested, Part
from ..spelling import suggesting
from .route import Route


class Item(Part):
    """Something that is made or bought, and then sold or used.

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

    - `name`: unique among the items.
    - `demand_mean` (units): mean demand from outside the plant; its length sets the number of periods. If
      left out: none, but some item must have it.
    - `demand_std` (units): the standard deviation of each period's demand; 0 if it is certain. One number, or
      one for each period. It is required with `demand_mean`, or `cumulative_std`.
    - `holding_cost` (money a unit and period): cost of a unit in stock at the end of a period. One number, or
      one for each period.
    - `setup_cost` (money): cost of making the item in a period at all. One number, or one for each period. It
      is required, unless every route has its own.
    - `setup_time` (time): capacity that a setup takes. One number, or one for each period.
    - `unit_time` (time a unit): capacity that a unit takes. One number, or one for each period.
    - `initial_inventory` (units): opening stock; negative for opening backlog.
    - `min_service`: the item's own floor in the same measure, on top of the target.
    - `description`: shown beside the name.
    - `distribution`: `normal`, `gamma` or `count`.
    - `cumulative_std` (units): in place of `demand_std`: the deviation of demand up to each period.
    - `unit_cost` (money a unit): cost of a unit made. One number, or one for each period.
    - `backlog_cost` (money a unit and period): cost of a unit of expected backlog at the end of a period. One
      number, or one for each period.
    - `receipts` (units): open orders, by the period in which they arrive. They use no capacity and cost
      nothing. One number, or one for each period.
    - `lead_time` (periods): from a lot's start until it can be sold.
    - `firm_lots` (units): a number fixes that period's lot, and None leaves it free. It pays and loads like
      any lot, but is exempt from the three lot rules. If left out: all free.
    - `lot_multiple` (units): every lot is a whole multiple of this; 1 gives whole units. If left out:
      continuous.
    - `min_lot` (units): the least that a lot may be, unless it is 0.
    - `max_lot` (units): the most that a lot may be.
    - `safety_stock` (units): supply is at least this far above mean demand. One number, or one for each
      period.
    - `min_alpha`: the least chance of no backlog at the end of a period.
    - `routes`: with `resources`, a `Route` for each way to make the item.
    - `components`: how much of each other item a unit takes when it is started.
    - `yield_`: the share of a lot that arrives. Lots, their rules, loads, unit costs and components count
      what is started.
    - `group`: its group, such as an ABC class or a product family.
    - `service_weight`: what a unit of its demand and shortage counts for in its group's level and the
      plant's. With the price, a level is a share of revenue.
    - `max_cover` (periods): a lot may arrive only if all supply so far is used within this many more periods.
    - `space`: the space that a unit of expected stock takes in each store.
    """

    name: str
    demand_mean: Floats | None
    demand_std: float | Floats | None
    holding_cost: float | Floats
    setup_cost: float | Floats | None
    setup_time: float | Floats
    unit_time: float | Floats
    initial_inventory: float
    min_service: float | None
    description: str | None
    distribution: str
    cumulative_std: Floats | None
    unit_cost: float | Floats
    backlog_cost: float | Floats
    receipts: float | Floats
    lead_time: int
    firm_lots: Floats | None
    lot_multiple: float | None
    min_lot: float
    max_lot: float | None
    safety_stock: float | Floats | None
    min_alpha: float | None
    routes: tuple[Route, ...]
    components: Mapping[str, float] | None
    yield_: float
    group: str | None
    service_weight: float
    max_cover: int | None
    space: Mapping[str, float] | None

    _KEYS = fields.ITEM_KEYS
    _MODEL = schema.ItemData
    _NESTED: ClassVar[Mapping[str, Nested]] = {"routes": Nested(Route, tuple)}

    @suggesting
    def __init__(
        self,
        name: Name,
        *,
        demand_mean: Numbers | None = None,
        demand_std: Number | Numbers | None = None,
        holding_cost: Number | Numbers,
        setup_cost: Number | Numbers | None = None,
        setup_time: Number | Numbers | None = 0,
        unit_time: Number | Numbers | None = 1,
        initial_inventory: Number | None = 0,
        min_service: Share | None = None,
        description: str | None = None,
        distribution: Literal["normal", "gamma", "count"] | str | None = "normal",
        cumulative_std: Numbers | None = None,
        unit_cost: Number | Numbers | None = 0,
        backlog_cost: Number | Numbers | None = 0,
        receipts: Number | Numbers | None = 0,
        lead_time: Number | None = 0,
        firm_lots: NumbersWithGaps | None = None,
        lot_multiple: Number | None = None,
        min_lot: Number | None = 0,
        max_lot: Number | None = None,
        safety_stock: Number | Numbers | None = None,
        min_alpha: Share | None = None,
        routes: Iterable[Route] | None = None,
        components: ByName[Number] | None = None,
        yield_: Share | None = 1,
        group: str | None = None,
        service_weight: Number | None = 1,
        max_cover: Number | None = None,
        space: ByName[Number] | None = None,
    ) -> None:
        self._hold(
            name=name,
            demand_mean=demand_mean,
            demand_std=demand_std,
            holding_cost=holding_cost,
            setup_cost=setup_cost,
            setup_time=setup_time,
            unit_time=unit_time,
            initial_inventory=initial_inventory,
            min_service=min_service,
            description=description,
            distribution=distribution,
            cumulative_std=cumulative_std,
            unit_cost=unit_cost,
            backlog_cost=backlog_cost,
            receipts=receipts,
            lead_time=lead_time,
            firm_lots=firm_lots,
            lot_multiple=lot_multiple,
            min_lot=min_lot,
            max_lot=max_lot,
            safety_stock=safety_stock,
            min_alpha=min_alpha,
            routes=routes,
            components=components,
            yield_=yield_,
            group=group,
            service_weight=service_weight,
            max_cover=max_cover,
            space=space,
        )

    @suggesting
    def with_changes(
        self,
        *,
        name: Name = UNCHANGED,
        demand_mean: Numbers | None = UNCHANGED,
        demand_std: Number | Numbers | None = UNCHANGED,
        holding_cost: Number | Numbers = UNCHANGED,
        setup_cost: Number | Numbers | None = UNCHANGED,
        setup_time: Number | Numbers | None = UNCHANGED,
        unit_time: Number | Numbers | None = UNCHANGED,
        initial_inventory: Number | None = UNCHANGED,
        min_service: Share | None = UNCHANGED,
        description: str | None = UNCHANGED,
        distribution: Literal["normal", "gamma", "count"] | str | None = UNCHANGED,
        cumulative_std: Numbers | None = UNCHANGED,
        unit_cost: Number | Numbers | None = UNCHANGED,
        backlog_cost: Number | Numbers | None = UNCHANGED,
        receipts: Number | Numbers | None = UNCHANGED,
        lead_time: Number | None = UNCHANGED,
        firm_lots: NumbersWithGaps | None = UNCHANGED,
        lot_multiple: Number | None = UNCHANGED,
        min_lot: Number | None = UNCHANGED,
        max_lot: Number | None = UNCHANGED,
        safety_stock: Number | Numbers | None = UNCHANGED,
        min_alpha: Share | None = UNCHANGED,
        routes: Iterable[Route] | None = UNCHANGED,
        components: ByName[Number] | None = UNCHANGED,
        yield_: Share | None = UNCHANGED,
        group: str | None = UNCHANGED,
        service_weight: Number | None = UNCHANGED,
        max_cover: Number | None = UNCHANGED,
        space: ByName[Number] | None = UNCHANGED,
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
            name=name,
            demand_mean=demand_mean,
            demand_std=demand_std,
            holding_cost=holding_cost,
            setup_cost=setup_cost,
            setup_time=setup_time,
            unit_time=unit_time,
            initial_inventory=initial_inventory,
            min_service=min_service,
            description=description,
            distribution=distribution,
            cumulative_std=cumulative_std,
            unit_cost=unit_cost,
            backlog_cost=backlog_cost,
            receipts=receipts,
            lead_time=lead_time,
            firm_lots=firm_lots,
            lot_multiple=lot_multiple,
            min_lot=min_lot,
            max_lot=max_lot,
            safety_stock=safety_stock,
            min_alpha=min_alpha,
            routes=routes,
            components=components,
            yield_=yield_,
            group=group,
            service_weight=service_weight,
            max_cover=max_cover,
            space=space,
        )
