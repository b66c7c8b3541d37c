"""The keywords of `import_tables`, `forecast` and `backtest`, grouped by what they are about.

Each field has the name of its keyword, and holds the value as it was given. `Reading` checks them.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from keyword import iskeyword
from typing import Any, Literal, TypeVar, get_args

TableRole = Literal[
    "forecast", "history", "std", "cumulative_std", "items", "stock", "orders", "firm", "routes",
    "capacity", "bom", "stores",
]  # fmt: skip
TABLES: tuple[TableRole, ...] = get_args(TableRole)
"""In the order in which they are read and described."""

_Group = TypeVar("_Group")


def flag(keyword: str) -> str:
    """Messages name a keyword as the command line spells it."""
    return "--" + keyword.rstrip("_").replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Sources:
    """Each table is a path or a data frame. `capacity` may also be a number or a list."""

    forecast: Any = None
    history: Any = None
    std: Any = None
    cumulative_std: Any = None
    items: Any = None
    stock: Any = None
    orders: Any = None
    firm: Any = None
    routes: Any = None
    capacity: Any = None
    bom: Any = None
    stores: Any = None

    def of(self, role: TableRole) -> Any:
        return getattr(self, role)


@dataclass(frozen=True, kw_only=True)
class Notation:
    """These settle how the files write text, numbers and dates, where the files leave it open."""

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    dated_by: str | None = None
    time_zone: str | None = None


@dataclass(frozen=True, kw_only=True)
class Headings:
    """These say which column is which, and which columns and rows to leave out."""

    item_column: str | None = None
    period_column: str | None = None
    mean_column: str | None = None
    std_column: str | None = None
    columns: Mapping[str, str | Iterable[str]] | None = None
    ignore_columns: Iterable[str] = ()
    only: Mapping[str, Any] | None = None
    exclude: Mapping[str, Any] | None = None
    skip_undated: bool = False
    all_rows: bool = False


@dataclass(frozen=True, kw_only=True)
class DemandOptions:
    """These choose the periods, mend faulty demands, and say how uncertain demand is."""

    bucket: str | None = None
    start: Any = None
    horizon: int | None = None
    clip_negative: bool = False
    missing_as_zero: bool = False
    sum_repeats: bool = False
    cv: float | str | None = None
    interval: float | str | None = None


@dataclass(frozen=True, kw_only=True)
class SharedValues:
    """These hold for the items that have no value of their own in a table."""

    holding_cost: float | None = None
    setup_cost: float | None = None
    setup_time: float | None = None
    unit_time: float | None = None
    initial_inventory: float | None = None
    unit_cost: float | None = None
    backlog_cost: float | None = None
    backlog_ratio: float | None = None
    lead_time: float | None = None
    lot_multiple: float | None = None
    min_lot: float | None = None
    max_lot: float | None = None
    safety_stock: float | None = None
    receipts: float | None = None
    min_service: float | str | None = None
    min_alpha: float | str | None = None
    distribution: str | None = None
    description: str | None = None
    yield_: float | str | None = None
    group: str | None = None
    service_weight: float | None = None
    max_cover: float | None = None
    space: float | None = None

    def of(self, key: str) -> Any:
        """This is for code that goes through the item keys. A key without a keyword raises."""
        return getattr(self, f"{key}_" if iskeyword(key) else key)


@dataclass(frozen=True, kw_only=True)
class MachineOptions:
    """These hold for every machine, but for `initial_setup`: an item, or items by machine.

    `overtime` is a number or "unlimited".
    """

    overtime: float | str | None = None
    overtime_cost: float | None = None
    frozen_periods: int | None = None
    carry_over: bool = False
    initial_setup: str | Mapping[str, str] | None = None


@dataclass(frozen=True, kw_only=True)
class ServiceOptions:
    """These are the promise that the plan must keep."""

    target: float | str | None = None
    measure: str = "beta"
    scope: str = "aggregate"
    cover_demand: bool = False
    group_target: Mapping[str, float | str] | None = None


@dataclass(frozen=True, kw_only=True)
class TimeOptions:
    """These are lengths of time, such as "week" or "7.5h", for converting units."""

    capacity_unit: str | None = None
    period_length: str | None = None
    day_length: str | None = None
    shift_length: str | None = None
    working_days: int | None = None
    lead_time_unit: str | None = None


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """This is all that a user can say about her tables."""

    sources: Sources = field(default_factory=Sources)
    notation: Notation = field(default_factory=Notation)
    headings: Headings = field(default_factory=Headings)
    demand: DemandOptions = field(default_factory=DemandOptions)
    shared: SharedValues = field(default_factory=SharedValues)
    machines: MachineOptions = field(default_factory=MachineOptions)
    service: ServiceOptions = field(default_factory=ServiceOptions)
    times: TimeOptions = field(default_factory=TimeOptions)
    name: str | None = None

    @classmethod
    def from_keywords(cls, **keywords: Any) -> "ImportOptions":
        """Sort keywords into their groups. One that no group has is a `TypeError`."""

        def take(group: Callable[..., _Group]) -> _Group:
            names = {own.name for own in fields(group)}  # type: ignore[arg-type]
            return group(**{name: keywords.pop(name) for name in names & keywords.keys()})

        options = cls(
            sources=take(Sources),
            notation=take(Notation),
            headings=take(Headings),
            demand=take(DemandOptions),
            shared=take(SharedValues),
            machines=take(MachineOptions),
            service=take(ServiceOptions),
            times=take(TimeOptions),
            name=keywords.pop("name", None),
        )
        if keywords:
            raise TypeError(f"unknown keywords: {', '.join(keywords)}")
        return options
