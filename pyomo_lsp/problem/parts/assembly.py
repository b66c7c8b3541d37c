"""From the arguments of `Instance.build` and `with_changes` to the content of an instance file."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..declaration import Key
from ..dialect import python_name
from ..errors import InputError, quoted
from ..fields import TOP_KEYS
from .accepted import UNCHANGED
from .part import Nested
from .plain_values import means_default, plain_value


def with_arguments(
    data: Mapping[str, Any], arguments: Mapping[str, Any], nested: Mapping[str, Nested]
) -> dict[str, Any]:
    """Set a file's keys. Those at their defaults are left out, since it may not have some together."""
    changed = {name: value for name, value in data.items() if name != "format_version"}
    for name in ("items", *TOP_KEYS):
        value = arguments[python_name(name)]
        if value is UNCHANGED:
            continue
        changed.pop(name, None)
        if name in nested:
            if parts := nested[name].checked(name, value):
                changed[name] = nested[name].to_data(parts)
        elif not means_default(key := TOP_KEYS[name], value):
            plain = plain_value(key, value)
            if not _is_default(key, plain):
                changed[name] = plain
    return {"items": [], **changed}


def _is_default(key: Key, plain: Any) -> bool:
    """It is not checked yet, so `==` alone would take False for 0, and fail on an array."""
    if isinstance(plain, bool) or isinstance(key.default, bool):
        return plain is key.default
    return isinstance(plain, int | float | str | None) and plain == key.default


def with_parts(
    data: Mapping[str, Any], parts: Iterable[object], nested: Mapping[str, Nested]
) -> dict[str, Any]:
    """Put each part in the place of the one with its name, or else after the others."""
    key_of = {own.part: name for name, own in nested.items() if own.shape is tuple}
    by_name = {key: {entry["name"]: entry for entry in data.get(key, ())} for key in key_of.values()}
    for part in parts:
        key = next(
            (key for sort, key in key_of.items() if isinstance(part, (sort, *sort._NORMAL_FORM))), None
        )
        if key is None:
            raise InputError(
                f"give an Item, a Resource or a Store by position, and anything else by its keyword, not "
                f"{quoted(part)}"
            )
        entry = nested[key].one(part)._to_data()
        by_name[key][entry["name"]] = entry
    return {**data, **{key: list(entries.values()) for key, entries in by_name.items() if entries}}
