"""What can be said of a key of the instance format. The keys themselves are declared in `keys/`.

The command line reads the keys for its flags, and `--help` must be quick. So this file, `keys/`, `fields.py`
and `routing.py` import neither NumPy nor pydantic.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from .arrays import Floats as Floats
    from .arrays import Indices as Indices
else:
    Floats = Indices = Any

_Value = TypeVar("_Value")


class _Marker(Enum):
    REQUIRED = "required"
    LEFT_OUT = "left out"


REQUIRED: Any = _Marker.REQUIRED
"""The `default` of a key that a file must have."""

LEFT_OUT: Any = _Marker.LEFT_OUT
"""The default of a new field of `Instance`. The field then holds what it would for a file without the key."""


class Kind(Enum):
    """What a file may give for a key, in the reference page's words. `schema.py` has the check for each."""

    NAME = "name"
    TEXT = "text"
    SWITCH = "true or false"
    MEASURE = "measure"
    SCOPE = "scope"
    DISTRIBUTION = "distribution"
    NUMBER = "number of any sign"
    AMOUNT = "number"
    SIZE = "number above 0"
    WHOLE_PERIODS = "whole number"
    LEVEL = "share from 0 to 1"
    SHARE = "share above 0, up to 1"
    SERIES = "series"
    LIST = "list"
    LIST_WITH_GAPS = "list of numbers and `null`"
    LABELS = "list of labels"
    AMOUNTS_BY_NAME = "object of numbers by name"
    SIZES_BY_NAME = "object of numbers above 0, by name"
    SHARES_BY_NAME = "object of shares by name"
    SECTION = "objects"

    @cached_property
    def is_by_period(self) -> bool:
        return self in (Kind.SERIES, Kind.LIST, Kind.LIST_WITH_GAPS, Kind.LABELS)

    @cached_property
    def is_fraction(self) -> bool:
        return self in (Kind.LEVEL, Kind.SHARE)

    @cached_property
    def is_numeric(self) -> bool:
        """An instance holds the items' values of such a key in an array, and those of others in a tuple."""
        is_one_number = self in (Kind.NUMBER, Kind.AMOUNT, Kind.SIZE, Kind.WHOLE_PERIODS) or self.is_fraction
        return is_one_number or (self.is_by_period and self is not Kind.LABELS)


class Unit(Enum):
    """What a key's numbers count, which is what the importer converts a column to. Time is a machine's."""

    QUANTITY = "units"
    PERIODS = "periods"
    TIME = "time"
    TIME_PER_UNIT = "time a unit"
    TIME_PER_PERIOD = "time a period"
    MONEY = "money"
    MONEY_PER_UNIT = "money a unit"
    MONEY_PER_UNIT_AND_PERIOD = "money a unit and period"
    MONEY_PER_TIME = "money a unit of time"


class IfMissing(Enum):
    """What the importer does for an item that neither a table nor a flag gives a value."""

    LEAVE_OUT = "leave the key out"
    USE_DEFAULT = "use the key's default, and say so"
    REFUSE = "refuse the tables"


@dataclass(frozen=True)
class Column:
    """How the importer finds and reads a key in a planner's table.

    Headings are words in lower case, without accents, spaces or punctuation. Of several that a table has, the
    first wins. The `rarer_headings` count only in a table that has none of the `headings`.
    """

    headings: str
    rarer_headings: str = ""
    if_missing: IfMissing = IfMissing.LEAVE_OUT
    may_be_blank: bool = True
    zero_is_none: bool = False
    refuses_rivals: bool = False
    """Whether two columns with such headings are an error, in place of the first winning."""
    has_own_reader: bool = False
    """Whether the key is more than a value for each item, so that code of its own reads it."""
    over_steps: Callable[[list[float]], float] = sum
    """If a route may have the key: how the values of the route's steps make its own."""


@dataclass(frozen=True)
class Flag:
    """The flag that gives one value to all items that have none in a table.

    A flag has a twin in Python, so it needs a keyword in `import_tables` and a field in `SharedValues`.
    """

    help: str
    metavar: str = "NUMBER"


@dataclass(frozen=True)
class Parameter:
    """The Pyomo parameter that holds a key's values as they are. It has the key's name unless given one."""

    doc: str
    name: str = ""
    is_mutable: bool = False
    is_sparse: bool = False
    """Whether it has no entry where the key is left out."""


@dataclass(frozen=True, kw_only=True)
class Key:
    """A key of the instance format, declared on the field that holds it: `Annotated[float, Key(...)]`."""

    kind: Kind
    meaning: str
    """For the reference page, in Markdown."""
    version: int
    """The first `format_version` that has the key."""
    default: Any = REQUIRED
    """What a file that leaves the key out is taken to say. None is `null`."""
    null_means: Any = None
    """What the field holds for `null`. With this, a key may be `null` although that is not its default."""
    default_in_words: str = ""
    """For the reference page, where `default` alone would mislead."""
    unit: Unit | None = None
    hint: str | None = None
    """What an editor shows, through the JSON Schema."""
    column: Column | None = None
    flag: Flag | None = None
    parameter: Parameter | None = None
    name: str = ""
    """In files. It is the field's name unless given, as it must be for a Python keyword."""
    field: str = ""
    """Filled in by `declared_on`."""

    @property
    def may_be_null(self) -> bool:
        return self.default is None or self.null_means is not None

    @property
    def absent(self) -> Any:
        """What the field holds where the key is left out; NaN, which equals nothing, if it is required."""
        if self.default is REQUIRED:
            return math.nan
        return self.null_means if self.default is None else self.default


class ItemKey(Key):
    """A key of each item. Its field has the values of all items, along the first axis."""


Keys = Mapping[str, Key]
"""By their names in files."""


def declared_on(holder: Any, sort: type[Key]) -> dict[str, Key]:
    """Collect the keys of one sort, `Key` or `ItemKey`, from the annotations of a dataclass's fields."""
    keys = {}
    for field in fields(holder):
        for note in getattr(field.type, "__metadata__", ()):
            if type(note) is sort:
                name = note.name or field.name
                keys[name] = replace(note, name=name, field=field.name)
    return keys


def shared_by(holder: Any, keys: Keys) -> dict[str, Key]:
    """Pick those of `keys` that a dataclass has too, by having a bare field of the same name."""
    by_field = {key.field: key for key in keys.values()}
    shared = [by_field[field.name] for field in fields(holder) if not hasattr(field.type, "__metadata__")]
    return {key.name: key for key in shared}


def in_order(by_name: Mapping[str, _Value], first: Iterable[str]) -> dict[str, _Value]:
    """Put the names in `first` at the front, in that order. The others follow as they stand."""
    return {name: by_name[name] for name in (*first, *by_name)}


def parameters_of(keys: Keys, prefix: str) -> Iterator[tuple[str, Key, Parameter]]:
    """Give each key that the models hold as it is, with its parameter's name first."""
    for key in keys.values():
        if key.parameter:
            yield prefix + (key.parameter.name or key.field), key, key.parameter
