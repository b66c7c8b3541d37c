"""Version 1 of the instance format, as pydantic models. The JSON Schema comes from these."""

from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, WithJsonSchema

from .errors import InputError, quoted, suggestion
from .levels import parse_fraction
from .limits import MAX_NUMBER
from .measures import MEASURES

FORMAT_VERSION = 1
SCOPES = ("aggregate", "separate")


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


def _word(value: object, known: dict[str, str]) -> str:
    word = str(value).strip().lower()
    if word not in known:
        raise InputError(f"{quoted(value)} is not known; {suggestion(word, dict.fromkeys(known.values()))}")
    return known[word]


def parse_measure(value: object) -> str:
    return _word(value, {word: name for name, measure in MEASURES.items() for word in (name, measure.symbol)})


def parse_scope(value: object) -> str:
    return _word(value, {scope: scope for scope in SCOPES})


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


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid")


class ServiceData(_Section):
    """The promised service level."""

    measure: Annotated[str, BeforeValidator(parse_measure), WithJsonSchema({"enum": list(MEASURES)})]
    target: Target = Field(description="In (0, 1]. 1 means no shortage at all and needs certain demand.")
    scope: Annotated[str, BeforeValidator(parse_scope), WithJsonSchema({"enum": list(SCOPES)})] = "aggregate"


class ItemData(_Section):
    """One product. A series is one number for all periods, or a list with one per period."""

    name: Label
    demand_mean: Annotated[Amounts, BeforeValidator(_plain)]
    demand_std: Series = Field(description="Standard deviation of demand; 0 is certain demand.")
    holding_cost: Series = Field(description="Per unit in stock at the end of a period.")
    setup_cost: Series
    setup_time: Series = Field(0, description="Capacity that a setup takes.")
    unit_time: Series = Field(1, description="Capacity that one unit takes.")
    initial_inventory: Number = Field(0, description="Negative for an opening backlog.")
    min_service: Floor | None = Field(None, description="The item's own floor, on top of the target.")


class InstanceData(_Section):
    """Items that share one machine under uncertain demand."""

    model_config = ConfigDict(title="pyomo_lsp instance")

    schema_address: str | None = Field(None, alias="$schema")
    format_version: Literal[1] = 1
    name: Label | None = None
    periods: Annotated[list[Label], Field(fail_fast=True), BeforeValidator(_plain)] | None = None
    capacity: Series | None = Field(None, description="Machine time per period; null is unlimited.")
    service: ServiceData
    cover_demand: bool = Field(False, strict=True, description="End without planned backlog.")
    items: list[ItemData] = Field(min_length=1, fail_fast=True)
