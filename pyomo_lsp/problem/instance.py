"""A validated lot-sizing instance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from .arguments import check_class
from .conversion import instance_data, instance_fields, left_out_fields
from .dialect import in_python_words
from .errors import InputError, blaming, quoted, suggestion
from .fields import InstanceFields
from .frames import chosen, data_frame
from .instance_frames import INSTANCE_TABLES, InstanceTable
from .instance_summary import instance_summary
from .parsing import parse_fraction, parse_measure, parse_scope
from .parts.assembly import with_arguments, with_parts
from .parts.generated.building import Building
from .parts.generated.item import Item
from .parts.generated.resource import Resource
from .parts.generated.store import Store
from .parts.spelling import pointing_to_build
from .shop import Shop
from .summary import Summarised, Summary
from .validation import validate
from .workability import check_workable

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Instance(InstanceFields, Building, Summarised):
    """Items that share machines. Make one with `build`, `from_dict`, `read_instance` or `import_tables`.

    It cannot be changed; `with_changes` and `with_service` make changed copies. It prints as a summary.

    The fields are the file's keys, as read-only arrays by item, by period, or of items × periods. What is
    unlimited is infinite, and a `min_service`, `min_alpha` or `safety_stock` that is not set is minus
    infinity. NaN stands for a free lot in `firm_lots`, and for a `cumulative_std` or `setup_cost` that is not
    given. `resources` and `routes` are empty with one machine. An item in no group has "" in `item_groups`.

    `service`, `resources`, `routes` and `stores` hold plain records, which are not the typed parts of the
    same names. `item`, `resource` and `store` give those, and `with_service` changes the promise.
    """

    def __post_init__(self) -> None:
        for field, value in left_out_fields(self):
            object.__setattr__(self, field, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the newer keys, and so does the shop that it holds."""
        vars(self).update({name: value for name, value in state.items() if name != "_shop"})
        self.__post_init__()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Validate data in the instance file's format; raises `InputError`."""
        instance = cls(**instance_fields(validate(data)))
        check_workable(instance._shop)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """Give the instance file's content, without the keys that are at their defaults."""
        return instance_data(self)

    def to_dataframe(self, table: InstanceTable = "items") -> "pd.DataFrame":
        """Give one of the instance's tables as a pandas data frame.

        - `"items"`: a row for each item, with its `total_demand` and a column for each key.
        - `"demand"`: by item and period, the mean, the deviations and the `receipts`.
        - `"resources"`, `"stores"`: by name and period, the capacity and what it costs to pass it.
        - `"routes"`: a row for each resource that a route uses, with its times, costs and lot sizes.
        - `"bill"`: each line's `parent`, `route`, `component` and `quantity`.

        In a table without periods, a value that changes from period to period is its mean. What is not set is
        NaN.
        """
        return data_frame(chosen(table, INSTANCE_TABLES)(self._shop))

    @cached_property
    def items(self) -> tuple[Item, ...]:
        """The items, as `build` takes them."""
        return tuple(Item._from_data(entry) for entry in self.to_dict()["items"])

    def item(self, name: str) -> Item:
        """Give the item with this name, to read it or for `with_changes`; raises `InputError`."""
        return self.items[_position("item", name, self.item_names)]

    def resource(self, name: str) -> Resource:
        """Give one of the `resources`, to read it or for `with_changes`; raises `InputError`."""
        names = [resource.name for resource in self.resources]
        return Resource._from_normal_form(self.resources[_position("resource", name, names)])

    def store(self, name: str) -> Store:
        """Give one of the `stores`, to read it or for `with_changes`; raises `InputError`."""
        names = [store.name for store in self.stores]
        return Store._from_normal_form(self.stores[_position("store", name, names)])

    @classmethod
    def _built(cls, **arguments: Any) -> Self:
        with in_python_words():
            return cls.from_dict(with_arguments({}, arguments, cls._NESTED))

    def _changed(self, *parts: object, **arguments: Any) -> Self:
        with in_python_words():
            data = with_arguments(self.to_dict(), arguments, self._NESTED)
            return self.from_dict(with_parts(data, parts, self._NESTED))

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

    def _summary(self) -> Summary:
        return instance_summary(self._shop)


# The dataclass writes the constructor, so there is none to decorate.
Instance.__init__ = pointing_to_build(Instance.__init__)  # type: ignore[method-assign]


def _position(what: str, name: str, names: Sequence[str]) -> int:
    if not isinstance(name, str) or name not in names:
        fix = suggestion(str(name), names) if names else f"the instance lists no {what}s"
        raise InputError(f"there is no {what} {quoted(name)}; {fix}")
    return names.index(name)


def shop_of(instance: Instance) -> Shop:
    """The instance's one normal form, which it keeps. Nothing inside a search asks for it."""
    check_class("instance", instance, Instance)
    return instance._shop
