"""Check instance data, and word each fault with its item, key and fix."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic import ValidationError

from .consistency import check_consistency
from .dialect import missing, spelt, worded
from .errors import InputError, listed, quoted
from .fields import FORMAT_VERSION
from .schema import (
    SERIES_TAGS,
    InstanceData,
    ItemData,
    ResourceData,
    RouteData,
    Section,
    ServiceData,
    StoreData,
    UseData,
)
from .size_caps import MAX_NUMBER, check_bill, check_routing, check_size
from .unknown_keys import key_suggestion

# For each key that holds several sections: what a message calls one, and its model.
_SECTIONS: dict[Any, tuple[str, Any]] = {
    "items": ("item", ItemData),
    "resources": ("resource", ResourceData),
    "routes": ("route", RouteData),
    "stores": ("store", StoreData),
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
_CAUSES_IN_PYTHON = _CAUSES | {
    "list_type": "must be a list, an array or a Series, not {value}",
    "dict_type": "must be a dict or a Series, by name, not {value}",
    "bool_type": "must be True or False, not {value}",
}
_MOST_KEYS = 12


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
        raise InputError(_describe(faults[0], _place(_path(faults[0]), data))) from None
    check_consistency(parsed)
    return parsed


def validate_section(model: type[Section], data: Mapping[str, Any]) -> Section:
    """Check the values of one item, route or other section. The caller says which it is."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(_describe(fault, _Place("", model, _path(fault)))) from None


def check_version(data: Mapping[str, Any]) -> None:
    version = data.get("format_version", FORMAT_VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        older = ", ".join(map(str, range(1, FORMAT_VERSION)))
        raise InputError(f"format_version must be {older} or {FORMAT_VERSION}, not {quoted(version)}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {quoted(version)} is newer than this release reads ({FORMAT_VERSION}); "
            "upgrade pyomo-lsp"
        )


def _check_size_first(items: object, resources: object) -> None:
    """Refuse an oversized instance before spending time and memory on its numbers."""
    if not isinstance(items, list) or not items:
        return
    with_demand = (
        item for item in items if isinstance(item, Mapping) and item.get("demand_mean") is not None
    )
    periods = _length(next(with_demand, None), "demand_mean")
    check_size(len(items), periods)
    check_bill(lines=sum(map(_lines_of_bill, items)), periods=periods)
    if isinstance(resources, list):
        routes = max(_length(item, "routes") for item in items)
        check_routing(resources=len(resources), items=len(items), routes=routes, uses=1, periods=periods)


def _lines_of_bill(item: object) -> int:
    if not isinstance(item, Mapping):
        return 0
    routes = item.get("routes")
    owners = [item, *routes] if isinstance(routes, list) else [item]
    bills = (owner.get("components") for owner in owners if isinstance(owner, Mapping))
    return sum(len(bill) for bill in bills if isinstance(bill, Mapping))


def _length(section: object, key: str) -> int:
    """The data is not checked yet, so anything but a list counts as 1."""
    value = section.get(key) if isinstance(section, Mapping) else None
    return len(value) if isinstance(value, list | tuple) else 1


class _Place(NamedTuple):
    """A fault lies in the section that `owner` names, such as "item 'lid': ", at the end of `path`."""

    owner: str
    model: Any
    path: list[Any]


def _place(path: list[Any], data: Any) -> _Place:
    if path[0] == "service" and len(path) > 1:
        return _Place("service: ", ServiceData, path[1:])
    owner = ""
    model = InstanceData
    while len(path) > 1 and path[0] in _SECTIONS:
        key, index, *path = path
        what, model = _SECTIONS[key]
        sections = data.get(key) if isinstance(data, Mapping) else None
        data = sections[index] if isinstance(sections, list | tuple) else None
        owner += f"{what} {_section_name(data, index)}: "
    return _Place(owner, model, path)


def _section_name(section: object, index: int | str) -> str:
    if isinstance(section, Mapping) and "name" in section:
        return quoted(section["name"])
    return str(index + 1) if isinstance(index, int) else quoted(index)


def _path(fault: Any) -> list[Any]:
    return [step for step in fault["loc"] if step not in SERIES_TAGS]


def _describe(fault: Any, place: _Place) -> str:
    owner, model, path = place
    if fault["type"] == "extra_forbidden":
        known = [key for key in model.model_fields if key != "schema_address"]
        fix = key_suggestion(str(path[0]), known) or f"use one of {listed(known, _MOST_KEYS)}"
        return f"{owner}unknown key {quoted(path[0])}; {fix}"
    if fault["type"] == "missing":
        return f"{owner}{missing(path[0])}"
    within = ", ".join([*map(spelt, path[:1]), *map(_step_within_a_key, path[1:])])
    return f"{owner}{within}: {_cause(fault)}" if within else f"{owner}{_cause(fault)}"


def _step_within_a_key(step: int | str) -> str:
    if isinstance(step, int):
        return f"period {step + 1}"
    return "as a name" if step == "[key]" else step  # pydantic's mark for a fault in a dict's key


def _cause(fault: Any) -> str:
    value = quoted(fault["input"])
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    if fault["type"] == "greater_than_equal":
        least = fault["ctx"]["ge"]
        return f"must be {least:g} or more, not {'the negative ' if least == 0 else ''}{value}"
    if (kind := fault["type"]) in _CAUSES:
        return worded(file=_CAUSES[kind], python=_CAUSES_IN_PYTHON[kind]).format(value=value)
    return f"{fault['msg']}, not {value}"
