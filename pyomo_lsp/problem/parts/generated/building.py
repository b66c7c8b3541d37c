"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from ... import fields, routing
from ..accepted import UNCHANGED, Labels, Name, Number, Numbers
from ..part import Nested
from ..spelling import suggesting
from .item import Item
from .resource import Resource
from .service import Service
from .store import Store

# In place of `Self`, which Jedi takes for this class and not for `Instance`.
_Instance = TypeVar("_Instance", bound="Building")


class Building:
    """The base class that gives `Instance` its calls with a keyword for each top-level key.

    Only their signatures are generated. They pass all keywords on to two methods that `Instance` has.
    """

    _NESTED: ClassVar[Mapping[str, Nested]] = {
        "items": Nested(Item, tuple),
        "service": Nested(Service),
        "resources": Nested(Resource, tuple),
        "stores": Nested(Store, tuple),
    }

    @classmethod
    @suggesting
    def build(
        cls: type[_Instance],
        items: Iterable[Item],
        *,
        service: Service | fields.Service | None = None,
        name: Name | None = None,
        periods: Labels | None = None,
        capacity: Number | Numbers | None = None,
        cover_demand: bool | np.bool_ | None = False,
        overtime: Number | Numbers | None = 0,
        overtime_cost: Number | Numbers | None = 0,
        frozen_periods: Number | None = 0,
        resources: Iterable[Resource | routing.Resource] | None = None,
        carry_over: bool | np.bool_ | None = False,
        initial_setup: Name | None = None,
        stores: Iterable[Store | routing.Store] | None = None,
    ) -> _Instance:
        """Build an instance from its parts, with the checks of `from_dict`; raises `InputError`.

        `capacity`, `overtime`, `overtime_cost`, `carry_over` and `initial_setup` describe one machine. For
        several, give `resources`, and `routes` for each item. A date in `periods` is written as 2027-03-01.

        - `items`: an `Item` for each product and component.
        - `service`: the promise, a `Service`.
        - `name`: what results and reports call the instance.
        - `periods`: a label for each period. If left out: 1, 2, …
        - `capacity` (time a period): the machine's time, in the unit of `setup_time` and `unit_time`; or
          None. One number, or one for each period. If left out: unlimited.
        - `cover_demand`: if True, each item's supply reaches its total mean demand, so no planned backlog is
          handed on.
        - `overtime` (time a period): how far load may pass `capacity`; infinity is without limit. One number,
          or one for each period.
        - `overtime_cost` (money a unit of time): cost of a unit of load above `capacity`. One number, or one
          for each period.
        - `frozen_periods` (periods): in this many first periods only firm lots start.
        - `resources`: a `Resource` for each of several machines, in place of the one.
        - `carry_over`: if True, the machine stays set up from one period into the next.
        - `initial_setup`: with `carry_over`, the item that the machine is set up for at the start.
        - `stores`: a `Store` for each place with limited space.
        """
        return cls._built(
            items=items,
            service=service,
            name=name,
            periods=periods,
            capacity=capacity,
            cover_demand=cover_demand,
            overtime=overtime,
            overtime_cost=overtime_cost,
            frozen_periods=frozen_periods,
            resources=resources,
            carry_over=carry_over,
            initial_setup=initial_setup,
            stores=stores,
        )

    @suggesting
    def with_changes(
        self: _Instance,
        *parts: Item | Resource | Store | routing.Resource | routing.Store,
        items: Iterable[Item] = UNCHANGED,
        service: Service | fields.Service | None = UNCHANGED,
        name: Name | None = UNCHANGED,
        periods: Labels | None = UNCHANGED,
        capacity: Number | Numbers | None = UNCHANGED,
        cover_demand: bool | np.bool_ | None = UNCHANGED,
        overtime: Number | Numbers | None = UNCHANGED,
        overtime_cost: Number | Numbers | None = UNCHANGED,
        frozen_periods: Number | None = UNCHANGED,
        resources: Iterable[Resource | routing.Resource] | None = UNCHANGED,
        carry_over: bool | np.bool_ | None = UNCHANGED,
        initial_setup: Name | None = UNCHANGED,
        stores: Iterable[Store | routing.Store] | None = UNCHANGED,
    ) -> _Instance:
        """Make a changed copy, with the checks of `from_dict`; raises `InputError`.

        Each of the `parts` takes the place of the one with its name, or else is added. The keywords are those
        of `build`, and replace a whole value.
        """
        return self._changed(
            *parts,
            items=items,
            service=service,
            name=name,
            periods=periods,
            capacity=capacity,
            cover_demand=cover_demand,
            overtime=overtime,
            overtime_cost=overtime_cost,
            frozen_periods=frozen_periods,
            resources=resources,
            carry_over=carry_over,
            initial_setup=initial_setup,
            stores=stores,
        )

    @classmethod
    @abstractmethod
    def _built(cls, **arguments: Any) -> Self:
        """Do the work of `build`."""

    @abstractmethod
    def _changed(self, *parts: object, **arguments: Any) -> Self:
        """Do the work of `with_changes`. A keyword that was not given is `UNCHANGED`."""
