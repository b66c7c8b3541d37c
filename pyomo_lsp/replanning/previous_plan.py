"""Last time's plan, lined up with this time's instance by item name, route name and period label."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..problem.arrays import Array
from ..problem.errors import InputError, blaming, listed, quoted
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Change, Result
from ..problem.shop import check_workable
from ..problem.size_caps import MAX_FILE_BYTES, MAX_NUMBER
from ..problem.tolerance import TOLERANCE
from ..problem.validation import check_version


@dataclass(frozen=True)
class Previous:
    """`lots` is items × routes × periods, and NaN where the old plan says nothing.

    `dropped` are its lots, in periods that both have, of items and routes that are gone.
    """

    lots: Array
    dropped: list[Change]
    periods: Array

    @classmethod
    def of(cls, source: Any, instance: Instance) -> "Previous":
        """From a `Result`, a result file's content, or its path."""
        with blaming(source if isinstance(source, str | os.PathLike) else "previous"):
            labels, old = _lots_in(_content(source))
            position = {key: t for t, key in enumerate(_numbered(labels))}
            pairs = [
                (t, position[key]) for t, key in enumerate(_numbered(instance.periods)) if key in position
            ]
            if not pairs or {name for name, _ in old}.isdisjoint(instance.item_names):
                what = (
                    f"items ({listed([name for name, _ in old], 3)})"
                    if pairs
                    else f"periods ({labels[0]} to {labels[-1]})"
                )
                raise InputError(f"none of its {what} is in this instance; they are matched by name")
        (now, then), lots = np.array(pairs).T, np.full(shop_of(instance).firm_lots.shape, np.nan)
        for k, name in enumerate(instance.item_names):
            routes = [route.name for route in instance.routes[k]] if instance.routes else [None]
            for r, route in enumerate(routes):
                key = name, None if len(routes) == 1 and (name, route) not in old else route
                if key in old:
                    lots[k, r, now] = old.pop(key)[then]
        dropped = [
            Change(name, instance.periods[t], float(own[s]), 0.0, route)
            for (name, route), own in old.items()
            for t, s in pairs
            if own[s]
        ]
        return cls(lots, dropped, now)

    def frozen(self, instance: Instance, periods: int) -> tuple[Instance, list[str]]:
        """With the first periods' lots firm, unless the instance has firm ones of its own
        there; and warnings.
        """
        shop, is_early = shop_of(instance), np.arange(len(instance.periods)) < periods
        old, is_free = np.where(is_early, self.lots, np.nan), np.isnan(shop.firm_lots)
        firm, warnings = np.where(is_free, old, shop.firm_lots), []
        firm.flags.writeable = False
        for wrong, fault in (
            (
                np.isnan(firm) & is_early & shop.has_route[..., None],
                "stay free, as the previous plan lacks them",
            ),
            (
                np.abs(firm - old) > TOLERANCE * firm,
                "keep the instance's own firm lots, which differ from the previous plan's",
            ),
        ):
            if names := [instance.item_names[k] for k in np.flatnonzero(wrong.any(axis=(1, 2)))]:
                warnings.append(f"--freeze: some lots of {listed(names)} {fault}.")
        if instance.routes:
            own = (
                tuple(replace(route, firm_lots=firm[k, r]) for r, route in enumerate(line))
                for k, line in enumerate(instance.routes)
            )
            instance = replace(instance, routes=tuple(own))
        else:
            instance = replace(instance, firm_lots=firm[:, 0])
        with blaming("--freeze"):
            check_workable(shop_of(instance))
        return instance, warnings

    def changes(self, instance: Instance, plan: Plan) -> list[Change]:
        """In the periods that both plans have, soonest first."""
        before, after = np.nan_to_num(self.lots), plan.route_production
        differs = (np.abs(after - before) > 1e-9 * np.maximum(after, before)) & np.isin(
            np.arange(after.shape[2]), self.periods
        )
        changed = [
            Change(
                instance.item_names[k],
                instance.periods[t],
                float(before[k, r, t]),
                float(after[k, r, t]),
                instance.routes[k][r].name if instance.routes else None,
            )
            for t, k, r in np.argwhere(differs.transpose(2, 0, 1))
        ]
        order = {label: t for t, label in enumerate(instance.periods)}
        return sorted(changed + self.dropped, key=lambda change: order[change.period])


def _numbered(labels: Any) -> list[tuple[str, int]]:
    """A label may be repeated."""
    return [(label, labels[:t].count(label)) for t, label in enumerate(labels)]


def _content(source: Any) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source.to_dict() if isinstance(source, Result) else source
    try:
        if Path(source).stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        return json.loads(Path(source).read_bytes())
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path") from None
    except (json.JSONDecodeError, UnicodeError, RecursionError):
        raise InputError("this is not a result file; give the .json that solve saved") from None


def _lots_in(data: Any) -> tuple[list[str], dict[tuple[str, str | None], Array]]:
    if not (isinstance(data, Mapping) and "status" in data and isinstance(data.get("items"), list)):
        raise InputError("this is not a result; give the .json that solve saved, or its Result")
    check_version(dict(data))
    if not data["items"]:
        raise InputError(f"there is no plan in it (its status is {quoted(data['status'])})")
    try:
        lots = {
            (str(item["name"]), None if part is item else str(part["name"])): np.array(
                part["production"], float
            )
            for item in data["items"]
            for part in item.get("routes") or [item]
        }
        labels = [str(label) for label in data.get("periods") or range(1, len(next(iter(lots.values()))) + 1)]
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError("each of its items needs a 'name' and a list of numbers as 'production'") from None
    for (name, _), own in lots.items():
        if own.shape != (len(labels),) or not ((own >= 0) & (own <= MAX_NUMBER)).all():
            raise InputError(f"item {quoted(name)}: production must be {len(labels)} numbers, 0 or more")
    return labels, lots
