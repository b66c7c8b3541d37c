"""The instance format, as pydantic models. The JSON Schema comes from these."""

import math
from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    WithJsonSchema,
)

from .demand import DISTRIBUTIONS
from .errors import InputError, quoted
from .measures import MEASURES
from .parsing import SCOPES, parse_distribution, parse_fraction, parse_measure, parse_scope
from .size_caps import MAX_NUMBER, MAX_PERIODS

FORMAT_VERSION = 2


def _plain(value: Any) -> Any:
    """Python callers pass tuples, arrays and series where JSON has lists."""
    if isinstance(value, tuple | range):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _label(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"must be text, not {quoted(value)}")
    text = str(value)
    if not text.strip():
        raise InputError("must not be blank")
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{quoted(text)} holds half of a Unicode character; type it again") from None
    return text


def _whole_periods(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= value <= 100 * MAX_PERIODS:  # type: ignore[operator]
        raise InputError(f"must be a whole number of periods, 0 or more, not {quoted(value)}")
    if value % 1:
        raise InputError(f"must be a whole number of periods, not {value}; round it up to {math.ceil(value)}")
    return int(float(value))


def _not_zero(value: float) -> float:
    if value == 0:
        raise InputError("must be above 0; leave the key out if there is none")
    return value


def _text(value: object) -> str:
    return "" if isinstance(value, str) and not value.strip() else _label(value)


_LEVEL = {
    "anyOf": [
        {"type": "number", "minimum": 0, "maximum": 1},
        {"type": "string", "pattern": r"^[0-9.,]+ ?%?$"},
    ]
}
Label = Annotated[str, BeforeValidator(_label), WithJsonSchema({"type": ["string", "number"]})]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-MAX_NUMBER, le=MAX_NUMBER)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=MAX_NUMBER)]
Amounts = Annotated[list[Amount], Field(strict=True, min_length=1, fail_fast=True)]
Series = Annotated[
    Annotated[Amount, Tag("<number>")] | Annotated[Amounts, Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<number>"),
    BeforeValidator(_plain),
]
Target = Annotated[float, BeforeValidator(parse_fraction), WithJsonSchema(_LEVEL)]
Floor = Annotated[
    float, BeforeValidator(lambda value: parse_fraction(value, zero=True)), WithJsonSchema(_LEVEL)
]


Size = Annotated[Amount, AfterValidator(_not_zero)]
Periods = Annotated[int, BeforeValidator(_whole_periods), WithJsonSchema({"type": "integer", "minimum": 0})]
FirmLots = Annotated[list[Amount | None], Field(strict=True, fail_fast=True), BeforeValidator(_plain)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class ServiceData(_Section):
    """The promised service level."""

    measure: Annotated[str, BeforeValidator(parse_measure), WithJsonSchema({"enum": list(MEASURES)})] = "beta"
    target: Target | None = Field(
        None, description="In (0, 1]. 1 means no shortage at all and needs certain demand."
    )
    scope: Annotated[str, BeforeValidator(parse_scope), WithJsonSchema({"enum": list(SCOPES)})] = "aggregate"


class UseData(_Section):
    """What a lot takes of a resource."""

    setup_time: Series = Field(0, description="Capacity that a setup takes.")
    unit_time: Series = Field(1, description="Capacity that one unit takes.")


class RouteData(_Section):
    """One way to make an item, or to buy it if it uses nothing. What it leaves out is the item's."""

    name: Label
    uses: dict[Label, UseData] = Field({}, description="By resource; all are loaded at once.")
    setup_cost: Series | None = None
    unit_cost: Series | None = None
    min_lot: Amount | None = None
    max_lot: Size | None = None
    firm_lots: FirmLots | None = None


class ItemData(UseData):
    """One product. A series is one number for all periods, or a list with one per period."""

    name: Label
    description: Annotated[str, BeforeValidator(_text)] | None = None
    demand_mean: Annotated[Amounts, BeforeValidator(_plain)]
    demand_std: Series | None = Field(None, description="Standard deviation of demand; 0 is certain demand.")
    cumulative_std: Annotated[Amounts, BeforeValidator(_plain)] | None = Field(
        None, description="Standard deviation of demand up to each period, in place of demand_std."
    )
    distribution: Annotated[
        str, BeforeValidator(parse_distribution), WithJsonSchema({"enum": list(DISTRIBUTIONS)})
    ] = "normal"
    holding_cost: Series = Field(description="Per unit in stock at the end of a period.")
    setup_cost: Series | None = Field(None, description="Needed unless every route has its own.")
    unit_cost: Series = Field(0, description="Per unit made.")
    backlog_cost: Series = Field(0, description="Per unit of backlog at the end of a period.")
    initial_inventory: Number = Field(0, description="Negative for an opening backlog.")
    receipts: Series = Field(0, description="Open orders, by the period in which they arrive.")
    lead_time: Periods = Field(0, description="Periods from a lot's start until it can be sold.")
    firm_lots: FirmLots | None = Field(None, description="A number fixes that lot; null leaves it free.")
    lot_multiple: Size | None = Field(None, description="Every lot is a whole multiple of this.")
    min_lot: Amount = 0
    max_lot: Size | None = None
    min_service: Floor | None = Field(None, description="The item's own floor, on top of the target.")
    safety_stock: Series | None = Field(None, description="Supply stays this far above mean demand.")
    min_alpha: Floor | None = Field(None, description="The least chance of no backlog at a period's end.")
    routes: Annotated[list[RouteData], Field(fail_fast=True)] | None = None


class MachineData(_Section):
    capacity: Series | None = Field(None, description="Time per period; null is unlimited.")
    overtime: Series | None = Field(0, description="How far load may pass capacity; null is without limit.")
    overtime_cost: Series = Field(0, description="Per unit of load above capacity.")


class ResourceData(MachineData):
    """A machine, a crew or anything else that has a capacity."""

    name: Label


class InstanceData(MachineData):
    """Items that share machines under uncertain demand."""

    model_config = ConfigDict(title="pyomo_lsp instance")

    schema_address: str | None = Field(None, alias="$schema")
    format_version: Literal[1, 2] = 1
    name: Label | None = None
    periods: Annotated[list[Label], Field(fail_fast=True), BeforeValidator(_plain)] | None = None
    resources: Annotated[list[ResourceData], Field(min_length=1, fail_fast=True)] | None = None
    service: ServiceData | None = None
    cover_demand: bool = Field(False, strict=True, description="End without planned backlog.")
    frozen_periods: Periods = Field(0, description="In this many first periods only firm lots start.")
    items: list[ItemData] = Field(min_length=1, fail_fast=True)


VERSION_1_KEYS = {
    *("format_version", "name", "periods", "capacity", "service", "cover_demand", "items"),
    *("demand_mean", "demand_std", "holding_cost", "setup_cost", "setup_time", "unit_time"),
    *("initial_inventory", "min_service"),
}
