"""A validated lot-sizing instance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .arrays import Array
from .conversion import instance_data, instance_fields
from .errors import blaming
from .levels import parse_fraction
from .routing import Resource, Route
from .schema import parse_measure, parse_scope
from .shop import check_workable
from .validation import validate


@dataclass(frozen=True)
class Service:
    measure: str
    target: float | None
    scope: str


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Items that share machines. Build one with `from_dict` or `read_instance`.

    The fields are the file's keys, as read-only arrays by item, by period, or of items × periods. What is
    unlimited is infinite, and a `min_service`, `min_alpha` or `safety_stock` that is not set is minus
    infinity. NaN stands for a free lot in `firm_lots`, and for a `cumulative_std` or `setup_cost` that is not
    given. `resources` and `routes` are empty with one machine.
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
    descriptions: tuple[str, ...]
    distributions: tuple[str, ...]
    cumulative_std: Array
    unit_cost: Array
    backlog_cost: Array
    receipts: Array
    lead_time: Array
    firm_lots: Array
    lot_multiple: Array
    min_lot: Array
    max_lot: Array
    safety_stock: Array
    min_alpha: Array
    overtime: Array
    overtime_cost: Array
    frozen_periods: int
    resources: tuple[Resource, ...]
    routes: tuple[tuple[Route, ...], ...]

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """Validate data in the instance file's format; raises `InputError`."""
        fields = instance_fields(validate(data))
        instance = cls(**{**fields, "service": Service(**fields["service"])})
        check_workable(instance)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The instance file's content, without the keys that are at their defaults."""
        return instance_data(vars(self))

    def with_service(
        self,
        measure: str | None = None,
        target: float | str | None = None,
        scope: str | None = None,
        cover_demand: bool | None = None,
    ) -> "Instance":
        """A copy with another promise; None keeps a setting."""
        changes: dict[str, Any] = {}
        for key, value, parse in (
            ("measure", measure, parse_measure),
            ("target", target, parse_fraction),
            ("scope", scope, parse_scope),
        ):
            with blaming(key):
                changes[key] = getattr(self.service, key) if value is None else parse(value)
        service, covers = (
            Service(**changes),
            self.cover_demand if cover_demand is None else bool(cover_demand),
        )
        is_same = (service, covers) == (self.service, self.cover_demand)
        return self if is_same else replace(self, service=service, cover_demand=covers)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.name, self.item_names))

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {len(self.item_names)} items, {len(self.periods)} periods)"
