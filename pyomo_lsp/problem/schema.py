"""The instance format as pydantic models, made from the declared keys. The JSON Schema comes from these."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    WithJsonSchema,
    create_model,
)

from .declaration import REQUIRED, Key, Keys, Kind, in_order
from .demand import DISTRIBUTIONS
from .dialect import missing, worded
from .errors import InputError, quoted
from .fields import (
    FORMAT_VERSION,
    ITEM_KEYS,
    MACHINE_KEYS,
    RESOURCE_KEYS,
    ROUTE_KEYS,
    SERVICE_KEYS,
    STORE_KEYS,
    TOP_KEYS,
    USE_KEYS,
)
from .measures import MEASURES
from .parsing import SCOPES, parse_distribution, parse_fraction, parse_measure, parse_scope
from .size_caps import MAX_NUMBER, MAX_PERIODS

SERIES_TAGS = ("<number>", "<list>")
"""Pydantic puts one of these into the path of a fault in a series."""

_MOST_WHOLE_PERIODS = 100 * MAX_PERIODS  # far past any horizon, and still small enough to reckon with


def _as_list(value: Any) -> Any:
    """Python callers pass tuples, arrays and series where JSON has lists."""
    if isinstance(value, tuple | range):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") and not isinstance(value, type) else value


def checked_label(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"must be text, not {quoted(value)}")
    try:
        text = str(value)
    except ValueError:  # an integer that is too long to write out
        raise InputError(f"must be text, not {quoted(value)}") from None
    if not text.strip():
        raise InputError("must not be blank")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{quoted(text)} holds half of a Unicode character; type it again") from None
    return text


def _text(value: object) -> str:
    return "" if isinstance(value, str) and not value.strip() else checked_label(value)


def _whole_periods(value: Any) -> int:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and value > _MOST_WHOLE_PERIODS:
        raise InputError(f"must be at most {_MOST_WHOLE_PERIODS:,} periods, not {quoted(value)}")
    if not is_number or not value >= 0:
        raise InputError(f"must be a whole number of periods, 0 or more, not {quoted(value)}")
    if value % 1:
        raise InputError(f"must be a whole number of periods, not {value}; round it up to {math.ceil(value)}")
    return int(float(value))


def _not_zero(value: float) -> float:
    if value == 0:
        raise InputError(f"must be above 0; leave {worded(file='the key', python='it')} out if there is none")
    return value


def _above_zero(value: float) -> float:
    if value <= 0:
        raise InputError(f"must be above 0, not {value:g}; leave it out if none is taken")
    return value


def _parsed(held: type, parse: Callable[[Any], Any], json_schema: dict[str, Any]) -> Any:
    return Annotated[held, BeforeValidator(parse), WithJsonSchema(json_schema)]


_FRACTION_SCHEMA = {
    "anyOf": [
        {"type": "number", "minimum": 0, "maximum": 1},
        {"type": "string", "pattern": r"^[0-9.,]+ ?%?$"},
    ]
}
_Label = Annotated[str, BeforeValidator(checked_label), WithJsonSchema({"type": ["string", "number"]})]
_Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=MAX_NUMBER)]
_Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-MAX_NUMBER, le=MAX_NUMBER)]
_Size = Annotated[
    _Number, AfterValidator(_above_zero), WithJsonSchema({"type": "number", "exclusiveMinimum": 0})
]
_Share = Annotated[float, BeforeValidator(parse_fraction), WithJsonSchema(_FRACTION_SCHEMA)]
_Amounts = Annotated[list[_Amount], Field(strict=True, min_length=1, fail_fast=True)]
_Series = Annotated[
    Annotated[_Amount, Tag("<number>")] | Annotated[_Amounts, Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<number>"),
    BeforeValidator(_as_list),
]
_TYPES: dict[Kind, Any] = {
    Kind.NAME: _Label,
    Kind.TEXT: Annotated[str, BeforeValidator(_text)],
    Kind.SWITCH: Annotated[bool, Field(strict=True)],
    Kind.MEASURE: _parsed(str, parse_measure, {"enum": list(MEASURES)}),
    Kind.SCOPE: _parsed(str, parse_scope, {"enum": list(SCOPES)}),
    Kind.DISTRIBUTION: _parsed(str, parse_distribution, {"enum": list(DISTRIBUTIONS)}),
    Kind.NUMBER: _Number,
    Kind.AMOUNT: _Amount,
    Kind.SIZE: Annotated[_Amount, AfterValidator(_not_zero)],
    Kind.WHOLE_PERIODS: _parsed(int, _whole_periods, {"type": "integer", "minimum": 0}),
    Kind.LEVEL: _parsed(float, partial(parse_fraction, zero=True), _FRACTION_SCHEMA),
    Kind.SHARE: _Share,
    Kind.SERIES: _Series,
    Kind.LIST: Annotated[_Amounts, BeforeValidator(_as_list)],
    Kind.LIST_WITH_GAPS: Annotated[
        list[_Amount | None], Field(strict=True, fail_fast=True), BeforeValidator(_as_list)
    ],
    Kind.LABELS: Annotated[list[_Label], Field(fail_fast=True), BeforeValidator(_as_list)],
    Kind.AMOUNTS_BY_NAME: dict[_Label, _Amount],
    Kind.SIZES_BY_NAME: dict[_Label, _Size],
    Kind.SHARES_BY_NAME: dict[_Label, _Share],
}


class Section(BaseModel):
    """One object of an instance file, checked. Its attributes are its keys, by their names in files."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def with_keys(keys: Keys, first: Sequence[str] = (), **sections: Any) -> Callable[[Any], Any]:
    """Give a `Section` a field for each key, beside any that it has itself.

    `sections` has the type of each key of the kind SECTION. The keys in `first` are checked and listed first.
    """

    def completed(bare: Any) -> Any:
        fields: dict[str, Any] = {name: (own.annotation, own) for name, own in bare.model_fields.items()}
        for name, key in keys.items():
            fields[name] = _field(key, sections[name] if key.kind is Kind.SECTION else _TYPES[key.kind])
        return create_model(
            bare.__name__,
            __config__=bare.model_config,
            __doc__=bare.__doc__,
            __module__=bare.__module__,
            **in_order(fields, first),
        )

    return completed


def _field(key: Key, annotation: Any) -> tuple[Any, Any]:
    default = ... if key.default is REQUIRED else key.default
    return annotation | None if key.may_be_null else annotation, Field(default, description=key.hint)


# The released schema lists the keys in these orders, and of two faults a message names the earlier one.
# A new key needs no place here: it comes after these.
_ITEM_ORDER = (
    "setup_time", "unit_time", "name", "description", "demand_mean", "demand_std", "cumulative_std",
    "distribution", "holding_cost", "setup_cost", "unit_cost", "backlog_cost", "initial_inventory",
    "receipts", "lead_time", "firm_lots", "lot_multiple", "min_lot", "max_lot", "min_service",
    "safety_stock", "min_alpha", "routes",
)  # fmt: skip
_TOP_ORDER = (
    *MACHINE_KEYS, "schema_address", "format_version", "name", "periods", "resources", "service",
    "cover_demand", "frozen_periods",
)  # fmt: skip


@with_keys(SERVICE_KEYS)
class ServiceData(Section):
    """The promised service level."""


@with_keys(USE_KEYS)
class UseData(Section):
    """What a lot takes of a resource."""


@with_keys(ROUTE_KEYS, uses=dict[_Label, UseData])
class RouteData(Section):
    """One way to make an item, or to buy it if it uses nothing. What it leaves out is the item's."""


@with_keys(ITEM_KEYS, first=_ITEM_ORDER, routes=Annotated[list[RouteData], Field(fail_fast=True)])
class ItemData(Section):
    """One product. A series is one number for all periods, or a list with one per period."""


@with_keys(RESOURCE_KEYS, first=list(MACHINE_KEYS))
class ResourceData(Section):
    """A machine, a crew or anything else that has a capacity."""


@with_keys(STORE_KEYS)
class StoreData(Section):
    """A warehouse, a cold room or anything else whose space limits stock."""


_Version: Any = Literal[tuple(range(1, FORMAT_VERSION + 1))]


@with_keys(
    TOP_KEYS,
    first=_TOP_ORDER,
    resources=Annotated[list[ResourceData], Field(min_length=1, fail_fast=True)],
    service=ServiceData,
    stores=Annotated[list[StoreData], Field(fail_fast=True)],
)
class InstanceData(Section):
    """Items that share machines under uncertain demand."""

    model_config = ConfigDict(title="pyomo_lsp instance")

    schema_address: str | None = Field(None, alias="$schema")
    format_version: _Version = 1
    items: list[ItemData] = Field(min_length=1, fail_fast=True)


def first_with_demand(parsed: InstanceData) -> ItemData:
    """Its `demand_mean` sets the number of periods."""
    for item in parsed.items:
        if item.demand_mean is not None:
            return item
    raise InputError(f"item {quoted(parsed.items[0].name)}: {missing('demand_mean')}")
