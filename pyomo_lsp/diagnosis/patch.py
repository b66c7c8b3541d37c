"""The JSON Patch (RFC 6902) that turns one instance's data into another's."""

from collections.abc import Iterator
from typing import Any

Operation = dict[str, Any]

_LISTS_OF_SECTIONS = ("items", "resources", "routes", "stores")


def patch_between(before: dict[str, Any], after: dict[str, Any]) -> list[Operation]:
    """One operation for each key that differs, so that a planner can read it. A series is replaced whole.

    Both have the same items, routes, resources and stores, in the same order.
    """
    return list(_operations("", before, after))


def _operations(path: str, before: dict[str, Any], after: dict[str, Any]) -> Iterator[Operation]:
    for key in before:
        if key not in after:
            yield {"op": "remove", "path": _pointer(path, key)}
    for key, value in after.items():
        place = _pointer(path, key)
        if key not in before:
            yield {"op": "add", "path": place, "value": value}
        elif value == before[key]:
            continue
        elif isinstance(value, dict):
            yield from _operations(place, before[key], value)
        elif key in _LISTS_OF_SECTIONS:
            for position, (old, new) in enumerate(zip(before[key], value, strict=True)):
                yield from _operations(f"{place}/{position}", old, new)
        else:
            yield {"op": "replace", "path": place, "value": value}


def _pointer(path: str, key: str) -> str:
    escaped = key.replace("~", "~0").replace("/", "~1")
    return f"{path}/{escaped}"
