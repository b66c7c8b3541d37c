"""Last time's plan, lined up with this time's instance by item name, route name and period label."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..plan_files.reader import ResultSource, RouteName, SavedLots, read_saved_lots
from ..problem.arrays import Array, Floats, Indices, Mask
from ..problem.editing import with_firm_lots
from ..problem.errors import InputError, blaming, listed
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Change
from ..problem.shop import Shop
from ..problem.tolerance import TOLERANCE
from ..problem.workability import check_workable
from .firm_components import lack_of_components
from .left_set_up import left_set_up

_SAME_LOT = 1e-9  # the share by which two lots may differ through rounding alone


@dataclass(frozen=True)
class PreviousPlan:
    """`lots`, `setup` and `carried` are items × routes × periods, and NaN where the old plan says nothing.

    `shared_periods` are those of the shop's periods that the old plan has too. `dropped` are its lots there
    of items and routes that are gone. `left_set_up` has, for each resource, the item that the old plan has it
    set up for when this one begins, if that is known. `began_earlier` is false for a plan of the same start.
    """

    shop: Shop
    lots: Floats
    setup: Floats
    carried: Floats
    shared_periods: Indices
    dropped: list[Change]
    left_set_up: list[str | None]
    began_earlier: bool

    @classmethod
    def read(cls, source: ResultSource, instance: Instance) -> "PreviousPlan":
        shop = shop_of(instance)
        with blaming(source if isinstance(source, str | os.PathLike) else "previous"):
            saved = read_saved_lots(source)
            now, then = _shared_periods(instance.periods, saved.periods)
            _check_overlap(saved, instance.item_names, now)

        matches = _matches(shop, saved)
        matched = set(matches.values())

        def lined_up(by_name: Mapping[RouteName, Array]) -> Floats:
            table = np.full(shop.firm_lots.shape, np.nan)
            for (item, route), name in matches.items():
                table[item, route, now] = by_name[name][then]
            return table

        dropped = [
            Change(name, instance.periods[period], before=float(lot), after=0.0, route=route_name)
            for (name, route_name), old in saved.lots.items()
            if (name, route_name) not in matched
            for period, lot in zip(now, old[then], strict=True)
            if lot
        ]
        begins_within = now[0] == 0
        unknown: list[str | None] = [None] * len(shop.resources)
        return cls(
            shop,
            lots=lined_up(saved.lots),
            setup=lined_up(saved.setup),
            carried=lined_up(saved.carried),
            shared_periods=now,
            dropped=dropped,
            left_set_up=left_set_up(shop, saved, matches, start=then[0]) if begins_within else unknown,
            began_earlier=bool(then[0] > 0),
        )

    def frozen(self, instance: Instance, periods: int) -> tuple[Instance, list[str]]:
        """The instance with the old lots of its first periods firm, and warnings. Its own firm lots stay."""
        shop = self.shop
        is_early = np.arange(shop.periods) < periods
        old = np.where(is_early, self.lots, np.nan)
        firm = np.where(np.isnan(shop.firm_lots), old, shop.firm_lots)
        firm.flags.writeable = False

        warnings = []
        if names := self._items_with(np.isnan(firm) & is_early & shop.has_route[..., None]):
            warnings.append(
                f"--freeze: some lots of {listed(names)} stay free, as the previous plan lacks them."
            )
        if names := self._items_with(np.abs(firm - old) > TOLERANCE * firm):
            warnings.append(
                f"--freeze: some lots of {listed(names)} keep the instance's own firm lots, which differ "
                "from the previous plan's."
            )
        frozen = with_firm_lots(instance, firm)
        with blaming("--freeze"):
            check_workable(shop_of(frozen))
            # What the instance's own firm lots lack is no fault of the freeze, and is left to the diagnosis.
            if (lack := lack_of_components(shop_of(frozen))) and not lack_of_components(shop):
                raise InputError(f"{lack}; freeze fewer periods, or give a smaller lot in firm_lots")
        return frozen, warnings

    def _items_with(self, lots: Mask) -> list[str]:
        return [self.shop.instance.item_names[item] for item in np.flatnonzero(lots.any(axis=(1, 2)))]

    def changes(self, plan: Plan) -> list[Change]:
        """How the plan differs from this one in the periods that both have, soonest first."""
        instance = self.shop.instance
        before = np.nan_to_num(self.lots)
        after = plan.route_production
        is_shared = np.isin(np.arange(self.shop.periods), self.shared_periods)
        differs = is_shared & (np.abs(after - before) > _SAME_LOT * np.maximum(after, before))
        changed = [
            Change(
                item=instance.item_names[item],
                period=instance.periods[period],
                before=float(before[item, route, period]),
                after=float(after[item, route, period]),
                route=self.shop.route_names(item)[route],
            )
            for period, item, route in np.argwhere(differs.transpose(2, 0, 1))
        ]
        position = {label: period for period, label in enumerate(instance.periods)}
        return sorted(changed + self.dropped, key=lambda change: position[change.period])


def _matches(shop: Shop, saved: SavedLots) -> dict[tuple[int, int], RouteName]:
    """The old plan's name for each of the shop's items and routes that it has."""
    matches: dict[tuple[int, int], RouteName] = {}
    for item, name in enumerate(shop.instance.item_names):
        route_names = shop.route_names(item)
        for route, route_name in enumerate(route_names):
            if (name, route_name) in saved.lots:
                matches[item, route] = name, route_name
            elif len(route_names) == 1 and (name, None) in saved.lots:  # it was planned without routes
                matches[item, route] = name, None
    return matches


def _shared_periods(labels: Sequence[str], old_labels: Sequence[str]) -> tuple[Indices, Indices]:
    """The positions of the periods that both have: among `labels`, and among `old_labels`."""
    new = _positions(labels)
    old = _positions(old_labels)
    shared = [key for key in new if key in old]
    return np.array([new[key] for key in shared], int), np.array([old[key] for key in shared], int)


def _positions(labels: Sequence[str]) -> dict[tuple[str, int], int]:
    """A label may be repeated, so a period is known by its label and by how often that has come before."""
    seen: Counter[str] = Counter()
    positions = {}
    for period, label in enumerate(labels):
        positions[label, seen[label]] = period
        seen[label] += 1
    return positions


def _check_overlap(saved: SavedLots, item_names: Sequence[str], shared_periods: Indices) -> None:
    old_names = [name for name, _ in saved.lots]
    if not shared_periods.size:
        strangers = f"periods ({saved.periods[0]} to {saved.periods[-1]})"
    elif set(old_names).isdisjoint(item_names):
        strangers = f"items ({listed(old_names, 3)})"
    else:
        return
    raise InputError(f"none of its {strangers} is in this instance; they are matched by name")
