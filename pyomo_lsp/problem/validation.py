"""Check instance data, and word each fault with its item, key and fix."""

from collections import Counter
from collections.abc import Mapping, Sized
from typing import Any

from pydantic import ValidationError

from .errors import InputError, quoted, suggestion
from .limits import MAX_NUMBER, check_size
from .schema import FORMAT_VERSION, InstanceData, ItemData, ServiceData

SERIES = ("demand_mean", "demand_std", "holding_cost", "setup_cost", "setup_time", "unit_time")

_CAUSES = {
    "float_type": "must be a number, not {value}",
    "finite_number": "must be a finite number, not {value}",
    "less_than_equal": f"must be at most {MAX_NUMBER:g}, not {{value}}; use larger units",
    "list_type": "must be a list in [ ], not {value}",
    "too_short": "must not be empty",
    "model_type": "must be an object with keys in {{ }}, not {value}",
    "bool_type": "must be true or false, not {value}",
    "string_type": "must be text, not {value}",
}


def validate(data: object) -> InstanceData:
    if not isinstance(data, Mapping):
        raise InputError(f"an instance is an object with the keys 'service' and 'items', not {quoted(data)}")
    check_version(data)
    _check_size_first(data.get("items"))
    try:
        parsed = InstanceData.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows up as a missing one; the misspelling is the cause.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(_describe(faults[0], data)) from None
    _check_lengths(parsed)
    name, count = Counter(item.name for item in parsed.items).most_common(1)[0]
    if count > 1:
        raise InputError(f"item name {quoted(name)} is repeated; give each item a name of its own")
    return parsed


def check_version(data: Mapping[str, Any]) -> None:
    version = data.get("format_version", FORMAT_VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"format_version must be {FORMAT_VERSION}, not {quoted(version)}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {quoted(version)} is newer than this release reads ({FORMAT_VERSION}); "
            "upgrade pyomo-lsp"
        )


def _check_size_first(items: object) -> None:
    """Refuse an oversized instance before spending time and memory on its numbers."""
    if isinstance(items, list) and items:
        demand = items[0].get("demand_mean") if isinstance(items[0], Mapping) else None
        check_size(len(items), len(demand) if isinstance(demand, list | tuple) else 1)


def _check_lengths(parsed: InstanceData) -> None:
    first = parsed.items[0]
    horizon = len(first.demand_mean)
    check_size(len(parsed.items), horizon)

    def check(place: str, values: object) -> None:
        if isinstance(values, Sized) and len(values) != horizon:
            raise InputError(
                f"{place} has {len(values)} values, but demand_mean of item {quoted(first.name)} has "
                f"{horizon}; give one per period"
            )

    check("periods", parsed.periods)
    check("capacity", parsed.capacity)
    for item in parsed.items:
        for key in SERIES:
            check(f"item {quoted(item.name)}: {key}", getattr(item, key))


def _describe(fault: Any, data: Mapping[str, Any]) -> str:
    path = [step for step in fault["loc"] if step not in ("<number>", "<list>")]
    owner, section = "", InstanceData.model_fields
    if path[0] == "items" and len(path) > 1:
        item = data["items"][path[1]] if isinstance(data["items"], list | tuple) else None
        named = isinstance(item, Mapping) and "name" in item
        owner = f"item {quoted(item['name']) if item and named else path[1] + 1}: "
        path, section = path[2:], ItemData.model_fields
    elif path[0] == "service" and len(path) > 1:
        owner, path, section = "service: ", path[1:], ServiceData.model_fields
    kind, value = fault["type"], quoted(fault["input"])
    if kind == "extra_forbidden":
        known = [key for key in section if key != "schema_address"]
        return f"{owner}unknown key {quoted(path[0])}; {suggestion(str(path[0]), known)}"
    if kind == "missing":
        hint = " (0 for certain demand)" if path[0] == "demand_std" else ""
        return f"{owner}the key {path[0]!r} is missing; add it{hint}"
    if kind == "value_error":
        cause = str(fault["ctx"]["error"])
    elif kind == "greater_than_equal":
        least = fault["ctx"]["ge"]
        cause = f"must be {least:g} or more, not {'the negative ' if least == 0 else ''}{value}"
    else:
        cause = _CAUSES[kind].format(value=value) if kind in _CAUSES else f"{fault['msg']}, not {value}"
    place = ", ".join(f"period {step + 1}" if isinstance(step, int) else str(step) for step in path)
    return f"{owner}{place}{': ' if place else ''}{cause}"
