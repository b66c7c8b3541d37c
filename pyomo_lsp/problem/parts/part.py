"""What the typed classes share: they check their values at once, and convert to and from a file's keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ..arrays import read_only
from ..declaration import Key, Keys, Kind
from ..dialect import in_python_words, python_name
from ..errors import InputError, blaming, quoted
from ..schema import Section
from ..validation import validate_section
from .accepted import UNCHANGED
from .frozen_mapping import FrozenMapping
from .plain_values import by_plain_name, is_blank, is_sequence, means_default, plain_name, plain_value


class Part:
    """One object of an instance file. What concerns several parts is checked by `Instance.build`."""

    _KEYS: ClassVar[Keys]
    _MODEL: ClassVar[type[Section]]
    _NESTED: ClassVar[Mapping[str, "Nested"]] = {}
    """By key: the parts within this one."""
    _NORMAL_FORM: ClassVar[tuple[type, ...]] = ()
    """The class in which an `Instance` holds such a part, if it has one."""

    def __init_subclass__(cls) -> None:
        """Make each part a frozen dataclass. As a decorator, that would hide its `__init__` from Jedi."""
        if "_KEYS" in vars(cls):
            dataclass(frozen=True, init=False, eq=False, repr=False)(cls)

    def _hold(self, **arguments: Any) -> None:
        values = {name: arguments[python_name(name)] for name in self._KEYS}
        what = type(self).__name__.lower()
        with in_python_words(), blaming(_owner(what, values)):
            data = {
                name: plain_value(key, values[name])
                for name, key in self._KEYS.items()
                if name not in self._NESTED and not means_default(key, values[name])
            }
            checked = validate_section(self._MODEL, data)
            for name, key in self._KEYS.items():
                if name in self._NESTED:
                    held = self._NESTED[name].checked(name, values[name])
                else:
                    held = _held(key, getattr(checked, name))
                vars(self)[python_name(name)] = held

    def _arguments(self) -> dict[str, Any]:
        return {python_name(name): getattr(self, python_name(name)) for name in self._KEYS}

    def _changed(self, **changes: Any) -> Self:
        given = {name: value for name, value in changes.items() if value is not UNCHANGED}
        return type(self)(**(self._arguments() | given))

    @classmethod
    def _from_data(cls, data: Mapping[str, Any]) -> Self:
        """`data` is as `Instance.to_dict` gives it."""
        arguments = {
            python_name(name): (
                cls._NESTED[name].from_data(value)
                if name in cls._NESTED
                else _for_null(cls._KEYS[name], value)
            )
            for name, value in data.items()
        }
        return cls(**arguments)

    @classmethod
    def _from_normal_form(cls, held: object) -> Self:
        return cls(**{python_name(name): _as_given(key, held) for name, key in cls._KEYS.items()})

    def _to_data(self) -> dict[str, Any]:
        """Keys at their defaults are left out, since a file may not have some of them together."""
        data = {}
        for name, key in self._KEYS.items():
            held = getattr(self, python_name(name))
            if name in self._NESTED:
                if held:
                    data[name] = self._NESTED[name].to_data(held)
                continue
            value = plain_value(key, held)
            # A file must name the measure of its target.
            if value != key.default or key.kind is Kind.MEASURE:
                data[name] = value
        return data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._to_data() == other._to_data()

    def __hash__(self) -> int:
        return hash((type(self), getattr(self, "name", None)))

    def __repr__(self) -> str:
        """The call that makes it."""
        arguments = []
        for name, value in self._to_data().items():
            shown = repr(getattr(self, name) if name in self._NESTED else _without_points(value))
            if value is None:
                shown = "float('inf')"
            arguments.append(shown if name == "name" else f"{python_name(name)}={shown}")
        return f"{type(self).__name__}({', '.join(arguments)})"


class Nested(NamedTuple):
    """The value of a key that holds parts: a `tuple` of them, a `dict` by name, or with no `shape` one."""

    part: type[Part]
    shape: type | None = None

    def checked(self, name: str, value: Any) -> Any:
        with blaming(name):
            if self.shape is None:
                return None if is_blank(value) else self.one(value)
            if self.shape is dict:
                return FrozenMapping({} if is_blank(value) else self._by_name(value))
            return () if is_blank(value) else self._several(value)

    def _by_name(self, value: Any) -> dict[str, Part]:
        if not isinstance(value, Mapping) or any(isinstance(name, Part) for name in value):
            example = f"{{'press': {self.part.__name__}(…)}}"
            raise InputError(f"must be a dict by name, as in {example}, not {quoted(value)}")
        return {name: self.one(part) for name, part in by_plain_name(value).items()}

    def _several(self, value: Any) -> tuple[Part, ...]:
        if not is_sequence(value):
            raise InputError(f"must be a list, as in [{self.part.__name__}(…)], not {quoted(value)}")
        return tuple(self.one(part) for part in value)

    def one(self, value: Any) -> Part:
        if isinstance(value, self.part):
            return value
        if isinstance(value, self.part._NORMAL_FORM):
            return self.part._from_normal_form(value)
        raise InputError(f"expected lsp.{self.part.__name__}(…), not {quoted(value)}")

    def to_data(self, held: Any) -> Any:
        if self.shape is dict:
            return {name: part._to_data() for name, part in held.items()}
        return [part._to_data() for part in held] if self.shape else held._to_data()

    def from_data(self, data: Any) -> Any:
        if self.shape is dict:
            return {name: self.part._from_data(own) for name, own in data.items()}
        return tuple(map(self.part._from_data, data)) if self.shape else self.part._from_data(data)


def _owner(what: str, values: Mapping[str, Any]) -> str:
    if "name" not in values:
        return what
    try:
        return f"{what} {quoted(plain_name(values['name']))}"
    except InputError:  # the name's own check says what is wrong with it
        return what


def _held(key: Key, checked: Any) -> Any:
    """Numbers by period become an array, so that `item.demand_mean * 1.2` means what it says."""
    if isinstance(checked, list):
        return read_only(np.array(checked, float))
    if isinstance(checked, dict):
        return FrozenMapping(checked)
    checked = _for_null(key, checked)
    is_one_number = key.kind.is_numeric and key.kind is not Kind.WHOLE_PERIODS
    return float(checked) if is_one_number and checked is not None else checked


def _for_null(key: Key, value: Any) -> Any:
    """In a call None is the default. Where a file's `null` is not, it lifts a limit, and is infinity."""
    return key.null_means if value is None and key.default is not None else value


def _as_given(key: Key, normal_form: object) -> Any:
    """An instance spreads one number over all periods."""
    value = getattr(normal_form, key.field)
    is_constant = key.kind is Kind.SERIES and isinstance(value, np.ndarray) and (value == value[0]).all()
    return value[0] if is_constant else value


def _without_points(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_points(number) for number in value]
    if isinstance(value, dict):
        return {name: _without_points(number) for name, number in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
