"""The one way in for saved plans.

`read_plan` wants a plan for exactly one instance, and refuses any other. `read_saved_lots` takes whatever a
result holds, since last time's plan has other periods and may have other items.
"""

import json
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..io.file_kinds import WORKBOOK_SUFFIXES
from ..io.files import PathLike, read_bytes
from ..io.json_text import parse_json
from ..problem.arguments import check_path
from ..problem.arrays import Floats, Mask
from ..problem.editing import with_initial_setups
from ..problem.errors import InputError, blaming, quoted
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Result
from ..problem.shop import Shop
from ..problem.size_caps import MAX_FILE_BYTES, MAX_NUMBER
from ..problem.validation import check_version

Entry = dict[str, Any]
"""An item or a route, as a result file has it."""

RouteName = tuple[str, str | None]
"""An item's name, and that of one of its routes."""

ResultSource = Result | Mapping[str, Any] | PathLike
"""A result, a result file's content, or its path."""

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
_LARGEST_LOT = 1e36  # the most that a `Plan` takes


def read_plan(path: PathLike, instance: Instance, *, decimal: str | None = None) -> Plan:
    """Give the `Plan` for `instance` in a result file, a CSV table or a workbook. Items match by name.

    `decimal` is "point" or "comma", for a table that leaves it open. Raises `InputError` if the file is
    faulty, or has other items or periods. An edit that does not count is a `UserWarning`.
    """
    check_path("path", path)
    plan, _ = read_plan_as_made(path, instance, decimal=decimal)
    return plan


def read_plan_as_made(
    path: PathLike,
    instance: Instance,
    *,
    decimal: str | None = None,
    remark: Callable[[str], None] | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> tuple[Plan, Instance]:
    """Also give the instance `as_planned_again`. `remark` is told how a workbook was read."""
    shop = shop_of(instance)
    suffix, _, _sheet = Path(path).suffix.lower().partition("#")
    if suffix in _TABLE_SUFFIXES:
        from .saved_table import read_saved_table

        lots, first_carries = read_saved_table(path, shop, decimal, remark, warn)
        if first_carries is not None:
            instance = _set_up_for(instance, first_carries)
        return _completed(shop_of(instance), lots), instance
    with blaming(path):
        content = parse_json(read_bytes(path))
        plan = plan_in(content, shop)
    return plan, as_planned_again(instance, content, plan)


def as_planned_again(instance: Instance, content: Mapping[str, Any], plan: Plan) -> Instance:
    """With the initial setups that a result took from its previous plan, and that the instance lacks."""
    if content.get("changes") is None:
        return instance
    return _set_up_for(instance, plan.route_carried[:, :, 0] > 0)


def _set_up_for(instance: Instance, routes: Mask) -> Instance:
    """Each machine without an initial setup gets that of its route among those items × routes."""
    shop = shop_of(instance)
    own = [resource.initial_setup for resource in shop.resources]
    names = list(own)
    uses = shop.carry_over
    is_carried = routes[uses.item, uses.route]
    for item, resource in zip(uses.item[is_carried], uses.resource[is_carried], strict=True):
        names[resource] = own[resource] or instance.item_names[item]
    return instance if names == own else with_initial_setups(instance, names)


def _completed(shop: Shop, lots: Floats, setup: Floats | None = None, carried: Floats | None = None) -> Plan:
    """The setups and carries that are not given, or are NaN, are those that cost least and fit."""
    if shop.carry_over.is_used:
        from ..methods.cheapest_setups import with_cheapest_setups  # most plans can spare a solver's imports

        return with_cheapest_setups(shop, lots, setup=setup, carried=carried)
    if setup is None or carried is None:
        return Plan.by_route(lots)
    return Plan.by_route(lots, np.where(np.isnan(setup), lots > 0, setup), np.nan_to_num(carried))


def plan_in(content: Any, shop: Shop) -> Plan:
    """The plan in a result file's content, which must have each of the shop's items and routes once."""
    if not (isinstance(content, dict) and _is_entries(content.get("items"))):
        raise InputError("a plan needs 'items': a list of objects, each with a 'name' and its 'production'")
    entries = _item_entries(content, called="this file")
    names = shop.instance.item_names
    lots = np.zeros(shop.firm_lots.shape)
    setups = np.zeros(shop.firm_lots.shape)
    carried = np.zeros(shop.firm_lots.shape)
    for item, entry in enumerate(_in_order(entries, names, "item")):
        with blaming(f"item {quoted(names[item])}"):
            for route, part in enumerate(_route_entries(entry, shop.route_names(item))):
                lots[item, route] = _series(part, "production", shop.periods)
                setups[item, route] = _series(part, "setup", shop.periods) if "setup" in part else np.nan
                if "carried" in part:
                    carried[item, route] = _series(part, "carried", shop.periods)
                elif "setup" not in part:
                    carried[item, route] = np.nan
    return _completed(shop, lots, setups, carried)


@dataclass(frozen=True)
class SavedLots:
    """A result's lots over its own `periods`, by item name and route name. One machine has no route name.

    `setup` and `carried` have the same keys. Where the result gives neither, each lot has a setup.
    """

    periods: list[str]
    lots: dict[RouteName, Floats]
    setup: dict[RouteName, Mask]
    carried: dict[RouteName, Mask]


def read_saved_lots(source: ResultSource) -> SavedLots:
    """Read a result's lots without the instance that it was solved from."""
    content = _content_of(source)
    if not (isinstance(content, Mapping) and "status" in content and isinstance(content.get("items"), list)):
        raise InputError("this is not a result; give the .json that solve saved, or its Result")
    entries = _item_entries(content, called="it")
    try:
        parts = _parts_by_name(entries)
        lots = {name: np.array(part["production"], float) for name, part in parts.items()}
        first_lots = next(iter(lots.values()))
        periods = [str(label) for label in content.get("periods") or range(1, len(first_lots) + 1)]
        if not periods:
            raise ValueError
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError("each of its items needs a 'name' and a list of numbers as 'production'") from None
    for (name, _), series in lots.items():
        is_in_range = (series >= 0) & (series <= MAX_NUMBER)
        if series.shape != (len(periods),) or not is_in_range.all():
            raise InputError(f"item {quoted(name)}: production must be {len(periods)} numbers, 0 or more")
    never = np.zeros(len(periods), bool)
    carried = {name: _flags(name, part, "carried", never) for name, part in parts.items()}
    setup = {
        name: _flags(name, part, "setup", (lots[name] > 0) & ~carried[name]) for name, part in parts.items()
    }
    return SavedLots(periods, lots, setup, carried)


def _flags(name: RouteName, part: Entry, key: str, default: Mask) -> Mask:
    with blaming(f"item {quoted(name[0])}"):
        return np.array(_series(part, key, len(default)), bool) if key in part else default


def _content_of(source: ResultSource) -> Any:
    if isinstance(source, Result):
        return source.to_dict()
    if not isinstance(source, str | os.PathLike):
        return source
    try:
        if Path(source).stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        # Not `parse_json`, whose advice is for files that people edit. Here every fault has one cure.
        return json.loads(Path(source).read_bytes())
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path") from None
    except (ValueError, RecursionError):
        raise InputError("this is not a result file; give the .json that solve saved") from None


def _item_entries(content: Mapping[str, Any], called: str) -> list[Entry]:
    """Refuse a later format, and a result without a plan."""
    check_version(dict(content))
    if not content["items"]:
        raise InputError(f"there is no plan in {called} (its status is {quoted(content.get('status'))})")
    return content["items"]


def _parts_by_name(entries: list[Entry]) -> dict[RouteName, Entry]:
    parts: dict[RouteName, Entry] = {}
    for entry in entries:
        name = str(entry["name"])
        if routes := entry.get("routes"):
            for route in routes:
                parts[name, str(route["name"])] = route
        else:
            parts[name, None] = entry
    return parts


def _is_entries(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _in_order(entries: list[Entry], names: Sequence[str | None], what: str) -> list[Entry]:
    """One entry for each name. If none has a name, they are taken to be in order already."""
    if len(entries) == len(names) and not any("name" in entry for entry in entries):
        return entries
    known = set(names)
    by_name: dict[str | None, Entry] = {}
    for entry in entries:
        name = str(entry.get("name"))
        if name not in known:
            raise InputError(f"{what} {quoted(name)} is not in the instance; remove it")
        if name in by_name:
            raise InputError(f"{what} {quoted(name)} is repeated; remove it")
        by_name[name] = entry
    if missing := [name for name in names if name not in by_name]:
        raise InputError(f"{what} {quoted(missing[0])} is missing; add it, with lots of 0 if it is not made")
    return [by_name[name] for name in names]


def _route_entries(item: Entry, names: list[str | None]) -> list[Entry]:
    """An item's totals stand for its only route, unless both the shop and the file name that route."""
    if len(names) == 1 and (names[0] is None or "routes" not in item):
        return [item]
    if not _is_entries(item.get("routes")):
        raise InputError("it needs 'routes': a list of objects, each with a 'name' and its 'production'")
    return _in_order(item["routes"], names, "route")


def _series(entry: Entry, key: str, periods: int) -> list[float]:
    values = entry.get(key)
    if not isinstance(values, list) or len(values) != periods:
        raise InputError(f"{key} must be a list of {periods} numbers, one per period")
    is_valid, rule = (_is_lot, "a finite number, 0 or more") if key == "production" else (_is_flag, "0 or 1")
    for period, value in enumerate(values, start=1):
        if not is_valid(value):
            raise InputError(f"{key}, period {period}: must be {rule}, not {quoted(value)}")
    return values


def _is_flag(value: Any) -> bool:
    return value in (0, 1)


def _is_lot(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < _LARGEST_LOT
