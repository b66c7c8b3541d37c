"""A validated lot-sizing instance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .conversion import instance_data, instance_fields, left_out_fields
from .errors import InputError, blaming, quoted, suggestion
from .fields import InstanceFields
from .parsing import parse_fraction, parse_measure, parse_scope
from .shop import Shop
from .validation import validate
from .workability import check_workable


@dataclass(frozen=True, eq=False, repr=False)
class Instance(InstanceFields):
    """Items that share machines. Build one with `from_dict` or `read_instance`.

    The fields are the file's keys, as read-only arrays by item, by period, or of items × periods. What is
    unlimited is infinite, and a `min_service`, `min_alpha` or `safety_stock` that is not set is minus
    infinity. NaN stands for a free lot in `firm_lots`, and for a `cumulative_std` or `setup_cost` that is not
    given. `resources` and `routes` are empty with one machine. An item in no group has "" in `item_groups`.
    """

    def __post_init__(self) -> None:
        for field, value in left_out_fields(self):
            object.__setattr__(self, field, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the newer keys, and so does the shop that it holds."""
        vars(self).update({name: value for name, value in state.items() if name != "_shop"})
        self.__post_init__()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Instance":
        """Validate data in the instance file's format; raises `InputError`."""
        instance = cls(**instance_fields(validate(data)))
        check_workable(instance._shop)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """Give the instance file's content, without the keys that are at their defaults."""
        return instance_data(self)

    def with_service(
        self,
        measure: str | None = None,
        target: float | str | None = None,
        scope: str | None = None,
        cover_demand: bool | None = None,
        groups: Mapping[str, float | str] | None = None,
    ) -> "Instance":
        """Make a copy with another promise; None keeps a setting. `groups` replaces all groups' targets."""
        changes: dict[str, Any] = {}
        for name, value, parse in (
            ("measure", measure, parse_measure),
            ("target", target, parse_fraction),
            ("scope", scope, parse_scope),
        ):
            if value is not None:
                with blaming(name):
                    changes[name] = parse(value)
        if groups is not None:
            with blaming("groups"):
                changes["groups"] = self._group_targets(groups) or None
        service = replace(self.service, **changes)
        covers = self.cover_demand if cover_demand is None else bool(cover_demand)
        if service == self.service and covers == self.cover_demand:
            return self
        return replace(self, service=service, cover_demand=covers)

    def _group_targets(self, groups: Mapping[str, float | str]) -> dict[str, float]:
        if not isinstance(groups, Mapping):
            raise InputError(f"give a level for each group, as in {{'A': 0.98}}, not {quoted(groups)}")
        names = self._shop.groups.names
        targets = {}
        for name, level in groups.items():
            if name not in names:
                fix = suggestion(str(name), names) if names else "give items a 'group'"
                raise InputError(f"no item is in the group {quoted(name)}; {fix}")
            with blaming(quoted(name)):
                targets[name] = parse_fraction(level)
        return targets

    @cached_property
    def _shop(self) -> Shop:
        return Shop(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.name, self.item_names))

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {len(self.item_names)} items, {len(self.periods)} periods)"


def shop_of(instance: Instance) -> Shop:
    """The instance's one normal form, which it keeps. Nothing inside a search asks for it."""
    return instance._shop
