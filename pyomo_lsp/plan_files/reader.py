"""A plan from a result file or a table."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..io.files import PathLike, read_bytes
from ..io.json_text import parse_json
from ..problem.errors import InputError, blaming, quoted
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.validation import check_version


def read_plan(path: PathLike, instance: Instance, *, decimal: str | None = None) -> Plan:
    """Read the lots for `instance` from a result file, a CSV table or a workbook. Items match by name."""
    if Path(path).suffix.lower().partition("#")[0] in (
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".xls",
        ".ods",
    ):
        from ..tables.cells.table import Dialect
        from .table_reader import read_plan_table

        return read_plan_table(path, instance, Dialect(decimal=decimal))
    with blaming(path):
        return plan_in(parse_json(read_bytes(path)), instance)


def plan_in(data: Any, instance: Instance) -> Plan:
    entries = data.get("items") if isinstance(data, dict) else None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("a plan needs 'items': a list of objects, each with a 'name' and its 'production'")
    check_version(data)
    if not entries:
        raise InputError(f"there is no plan in this file (its status is {quoted(data.get('status'))})")
    shape = (*shop_of(instance).has_route.shape, len(instance.periods))
    lots, setups = np.zeros(shape), np.zeros(shape)
    for k, (name, entry) in enumerate(_by_name(entries, instance.item_names, "item").items()):
        with blaming(f"item {quoted(name)}"):
            for r, part in enumerate(_routes(entry, instance, k)):
                lots[k, r] = _series(part, "production", shape[2])
                setups[k, r] = _series(part, "setup", shape[2]) if "setup" in part else lots[k, r] > 0
    return Plan.by_route(lots, setups)


def _by_name(entries: list[Any], known: Sequence[str], what: str) -> dict[str, Any]:
    unnamed = len(entries) == len(known) and not any("name" in entry for entry in entries)
    by_name: dict[str, Any] = dict.fromkeys(known)
    for name, entry in zip(
        known if unnamed else [str(entry.get("name")) for entry in entries], entries, strict=True
    ):
        if name not in by_name or by_name[name] is not None:
            fault = "repeated" if name in by_name else "not in the instance"
            raise InputError(f"{what} {quoted(name)} is {fault}; remove it")
        by_name[name] = entry
    for name, entry in by_name.items():
        if entry is None:
            raise InputError(f"{what} {quoted(name)} is missing; add it, with lots of 0 if it is not made")
    return by_name


def _routes(entry: dict[str, Any], instance: Instance, k: int) -> list[dict[str, Any]]:
    if not instance.routes or (len(instance.routes[k]) == 1 and "routes" not in entry):
        return [entry]
    routes = entry.get("routes")
    if not isinstance(routes, list) or not all(isinstance(route, dict) for route in routes):
        raise InputError("it needs 'routes': a list of objects, each with a 'name' and its 'production'")
    return list(_by_name(routes, [route.name for route in instance.routes[k]], "route").values())


def _series(entry: dict[str, Any], key: str, periods: int) -> list[float]:
    values = entry.get(key)
    if not isinstance(values, list) or len(values) != periods:
        raise InputError(f"{key} must be a list of {periods} numbers, one per period")
    for t, value in enumerate(values):
        if not (value in (0, 1) if key == "setup" else type(value) in (int, float) and 0 <= value < 1e36):
            rule = "0 or 1" if key == "setup" else "a finite number, 0 or more"
            raise InputError(f"{key}, period {t + 1}: must be {rule}, not {quoted(value)}")
    return values
