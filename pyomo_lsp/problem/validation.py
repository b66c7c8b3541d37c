"""Check instance data, and word each fault with its item, key and fix."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from .consistency import check_consistency
from .errors import InputError, quoted, suggestion
from .schema import FORMAT_VERSION, InstanceData, ItemData, ResourceData, RouteData, ServiceData, UseData
from .size_caps import MAX_NUMBER, check_routing, check_size

_PARTS: dict[Any, tuple[str, Any]] = {
    "items": ("item", ItemData),
    "resources": ("resource", ResourceData),
    "routes": ("route", RouteData),
    "uses": ("resource", UseData),
}
_CAUSES = {
    "float_type": "must be a number, not {value}",
    "finite_number": "must be a finite number, not {value}",
    "less_than_equal": f"must be at most {MAX_NUMBER:g}, not {{value}}; use larger units",
    "list_type": "must be a list in [ ], not {value}",
    "too_short": "must not be empty",
    "model_type": "must be an object with keys in {{ }}, not {value}",
    "dict_type": "must be an object with keys in {{ }}, not {value}",
    "bool_type": "must be true or false, not {value}",
    "string_type": "must be text, not {value}",
}


def validate(data: object) -> InstanceData:
    if not isinstance(data, Mapping):
        raise InputError(f"an instance is an object with the keys 'service' and 'items', not {quoted(data)}")
    check_version(data)
    _check_size_first(data.get("items"), data.get("resources"))
    try:
        parsed = InstanceData.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows up as a missing one; the misspelling is the cause.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(_describe(faults[0], data)) from None
    check_consistency(parsed)
    return parsed


def check_version(data: Mapping[str, Any]) -> None:
    version = data.get("format_version", FORMAT_VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"format_version must be 1 or {FORMAT_VERSION}, not {quoted(version)}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {quoted(version)} is newer than this release reads ({FORMAT_VERSION}); "
            "upgrade pyomo-lsp"
        )


def _check_size_first(items: object, resources: object) -> None:
    """Refuse an oversized instance before spending time and memory on its numbers."""

    def length(owner: object, key: str) -> int:
        value = owner.get(key) if isinstance(owner, Mapping) else None
        return len(value) if isinstance(value, list | tuple) else 1

    if isinstance(items, list) and items:
        periods = length(items[0], "demand_mean")
        check_size(len(items), periods)
        if isinstance(resources, list):
            check_routing(
                len(resources), len(items), max(length(item, "routes") for item in items), 1, periods
            )


def _owner(path: list[Any], data: Any) -> tuple[str, list[Any], Any]:
    """The item, route or resource that a path leads into, the rest of the path, and the keys known there."""
    owner, section = "", InstanceData.model_fields
    if path[0] == "service" and len(path) > 1:
        return "service: ", path[1:], ServiceData.model_fields
    while len(path) > 1 and path[0] in _PARTS:
        (what, model), key = _PARTS[path[0]], path[1]
        holder = data.get(path[0]) if isinstance(data, Mapping) else None
        data = holder[key] if isinstance(holder, list | tuple) else None
        name = quoted(data["name"]) if isinstance(data, Mapping) and "name" in data else None
        owner += f"{what} {name or (key + 1 if isinstance(key, int) else quoted(key))}: "
        path, section = path[2:], model.model_fields
    return owner, path, section


def _describe(fault: Any, data: Mapping[str, Any]) -> str:
    owner, path, section = _owner([step for step in fault["loc"] if step not in ("<number>", "<list>")], data)
    kind, value = fault["type"], quoted(fault["input"])
    if kind == "extra_forbidden":
        known = [key for key in section if key != "schema_address"]
        return f"{owner}unknown key {quoted(path[0])}; {suggestion(str(path[0]), known)}"
    if kind == "missing":
        return f"{owner}the key {path[0]!r} is missing; add it"
    if kind == "value_error":
        cause = str(fault["ctx"]["error"])
    elif kind == "greater_than_equal":
        least = fault["ctx"]["ge"]
        cause = f"must be {least:g} or more, not {'the negative ' if least == 0 else ''}{value}"
    else:
        cause = _CAUSES[kind].format(value=value) if kind in _CAUSES else f"{fault['msg']}, not {value}"
    place = ", ".join(f"period {step + 1}" if isinstance(step, int) else str(step) for step in path)
    return f"{owner}{place}{': ' if place else ''}{cause}"
