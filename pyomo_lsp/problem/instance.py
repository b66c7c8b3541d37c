"""A validated lot-sizing instance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .errors import InputError
from .levels import parse_fraction
from .loss import Array, Demand
from .measures import MEASURES, Measure
from .schema import FORMAT_VERSION, ItemData, parse_measure, parse_scope
from .validation import SERIES, validate


@dataclass(frozen=True)
class Service:
    measure: str
    target: float
    scope: str


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Items that share one machine. Build one with `from_dict` or `read_instance`.

    Item data are read-only arrays of items × periods. Unlimited `capacity` is infinite,
    and an item without a floor has a `min_service` of minus infinity.
    """

    name: str
    item_names: tuple[str, ...]
    periods: tuple[str, ...]
    capacity: Array
    service: Service
    cover_demand: bool
    demand_mean: Array
    demand_std: Array
    holding_cost: Array
    setup_cost: Array
    setup_time: Array
    unit_time: Array
    initial_inventory: Array
    min_service: Array

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """Validate data in the instance file's format; raises `InputError`."""
        parsed = validate(data)
        horizon = len(parsed.items[0].demand_mean)
        arrays: dict[str, Array] = {key: np.empty((len(parsed.items), horizon)) for key in SERIES}
        for key, array in arrays.items():
            for row, item in zip(array, parsed.items, strict=True):
                row[:] = getattr(item, key)
        arrays["capacity"] = np.full(horizon, np.inf if parsed.capacity is None else parsed.capacity, float)
        arrays["initial_inventory"] = np.array([item.initial_inventory for item in parsed.items], float)
        floors = [-np.inf if item.min_service is None else item.min_service for item in parsed.items]
        arrays["min_service"] = np.array(floors, float)
        for array in arrays.values():
            array.flags.writeable = False
        return cls(
            name=parsed.name or "instance",
            item_names=tuple(item.name for item in parsed.items),
            periods=tuple(parsed.periods or _numbered(horizon)),
            service=Service(**parsed.service.model_dump()),
            cover_demand=parsed.cover_demand,
            **arrays,
        )

    def to_dict(self) -> dict[str, Any]:
        """The instance file's content, without the keys that are at their defaults."""
        data: dict[str, Any] = {"format_version": FORMAT_VERSION, "name": self.name}
        if self.periods != _numbered(len(self.periods)):
            data["periods"] = list(self.periods)
        if np.isfinite(self.capacity).all():
            data["capacity"] = _compact(self.capacity)
        data["service"] = {"measure": self.service.measure, "target": self.service.target}
        if self.service.scope != "aggregate":
            data["service"]["scope"] = self.service.scope
        if self.cover_demand:
            data["cover_demand"] = True
        data["items"] = [self._item_dict(k) for k in range(len(self.item_names))]
        return data

    def with_service(
        self, measure: str | None = None, target: float | str | None = None, scope: str | None = None
    ) -> "Instance":
        """A copy with another promise; None keeps a setting."""
        changes: dict[str, Any] = {}
        for key, value, parse in (
            ("measure", measure, parse_measure),
            ("target", target, parse_fraction),
            ("scope", scope, parse_scope),
        ):
            try:
                changes[key] = getattr(self.service, key) if value is None else parse(value)
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
        return replace(self, service=Service(**changes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.name, self.item_names))

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {len(self.item_names)} items, {len(self.periods)} periods)"

    def _item_dict(self, k: int) -> dict[str, Any]:
        item: dict[str, Any] = {"name": self.item_names[k], "demand_mean": _tidy(self.demand_mean[k])}
        for key in (*SERIES[1:], "initial_inventory"):
            value = _compact(np.atleast_1d(getattr(self, key)[k]))
            if value != ItemData.model_fields[key].default:
                item[key] = value
        if self.min_service[k] >= 0:
            item["min_service"] = float(self.min_service[k])
        return item

    # The rest is for the package's own layers.

    @property
    def _measure(self) -> Measure:
        return MEASURES[self.service.measure]

    @cached_property
    def _demand(self) -> Demand:
        """Cumulative demand; column 0 is "before the first period"."""
        return Demand(self.demand_mean, self.demand_std).cumulative()

    @cached_property
    def _weight(self) -> Array:
        """Each item's denominator in the service level."""
        return self._measure.weight(self.demand_mean).sum(axis=1)

    @cached_property
    def _floor(self) -> Array:
        """The level that each item must reach on its own; minus infinity where there is none."""
        own = self.service.target if self.service.scope == "separate" else -np.inf
        return np.where(self._weight > 0, np.maximum(self.min_service, own), -np.inf)

    @cached_property
    def _has_aggregate_target(self) -> bool:
        return self.service.scope == "aggregate" and bool(self._weight.any())

    @cached_property
    def _never_short(self) -> Array:
        """The items that may have no shortage at all."""
        return (self._floor == 1) | (self._has_aggregate_target and self.service.target == 1)

    @cached_property
    def _least_supply(self) -> Array:
        """The supply that `cover_demand` and levels of 1 demand in each period."""
        mean = self._demand.mean[:, 1:]
        needed = self._never_short[:, None] & ((self.demand_mean > 0) | (not self._measure.counts_once))
        needed[:, -1] |= self.cover_demand
        return np.maximum.accumulate(np.where(needed, mean, -np.inf), axis=1)

    @cached_property
    def _largest_lot(self) -> Array:
        return largest_lot(self.capacity, self.setup_time, self.unit_time)


def largest_lot(capacity: Array, setup_time: Array, unit_time: Array) -> Array:
    """The most that an item can make with the machine to itself."""
    room = capacity - setup_time
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(room < 0, 0.0, np.where(unit_time > 0, room / unit_time, np.inf))


def _numbered(horizon: int) -> tuple[str, ...]:
    return tuple(str(t + 1) for t in range(horizon))


def _tidy(values: Array) -> list[float]:
    return [int(value) if value.is_integer() and abs(value) < 1e15 else value for value in values.tolist()]


def _compact(values: Array) -> float | list[float]:
    return _tidy(values[:1])[0] if (values == values[0]).all() else _tidy(values)
