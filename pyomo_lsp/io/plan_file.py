"""A plan from a result file or a table."""

from pathlib import Path
from typing import Any

from ..problem.errors import InputError, quoted
from ..problem.instance import Instance
from ..problem.plan import Plan
from ..problem.validation import check_version
from .files import PathLike, blaming, read_bytes
from .json_text import parse_json


def read_plan(path: PathLike, instance: Instance, *, decimal: str | None = None) -> Plan:
    """Read the lots for `instance` from a result file, a CSV table or a workbook. Items match by name."""
    if Path(path).suffix.lower().partition("#")[0] in (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls"):
        from .tables.plan_reader import read_plan_table
        from .tables.table import Dialect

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
    unnamed = len(entries) == len(instance.item_names) and not any("name" in entry for entry in entries)
    names = instance.item_names if unnamed else [str(entry.get("name")) for entry in entries]
    by_name: dict[str, Any] = dict.fromkeys(instance.item_names)
    for name, entry in zip(names, entries, strict=True):
        if name not in by_name or by_name[name] is not None:
            raise InputError(
                f"item {quoted(name)} is {'repeated' if name in by_name else 'not in the instance'}; "
                "remove it"
            )
        by_name[name] = entry
    lots, setups = [], []
    for name, entry in by_name.items():
        if entry is None:
            raise InputError(f"item {quoted(name)} is missing; add it, with lots of 0 if it is not made")
        with blaming(f"item {quoted(name)}"):
            lots.append(_series(entry, "production", len(instance.periods)))
            setups.append(
                _series(entry, "setup", len(instance.periods))
                if "setup" in entry
                else [lot > 0 for lot in lots[-1]]
            )
    return Plan(lots, setups)


def _series(entry: dict[str, Any], key: str, periods: int) -> list[float]:
    values = entry.get(key)
    if not isinstance(values, list) or len(values) != periods:
        raise InputError(f"{key} must be a list of {periods} numbers, one per period")
    for t, value in enumerate(values):
        if not (value in (0, 1) if key == "setup" else type(value) in (int, float) and 0 <= value < 1e36):
            rule = "0 or 1" if key == "setup" else "a finite number, 0 or more"
            raise InputError(f"{key}, period {t + 1}: must be {rule}, not {quoted(value)}")
    return values
