"""What the previous plan leaves each machine set up for, when this plan begins."""

from collections.abc import Collection, Sequence

from ..plan_files.reader import RouteName, SavedLots
from ..problem.editing import with_initial_setups
from ..problem.errors import listed, quoted
from ..problem.instance import Instance, shop_of
from ..problem.shop import Shop

_MOST_NAMED = 8


def left_set_up(
    shop: Shop, saved: SavedLots, matches: dict[tuple[int, int], RouteName], start: int
) -> list[str | None]:
    """By resource: the item that it has at the start of that period of the old plan; None if not known.

    `matches` has the old plan's name for each of the shop's items and routes that it knows.
    """
    uses = shop.carry_over
    routes_on: dict[int, list[RouteName]] = {resource: [] for resource in uses.resource.tolist()}
    for item, route, resource in zip(uses.item, uses.route, uses.resource, strict=True):
        if (item, route) in matches:
            routes_on[resource].append(matches[item, route])
    gone = saved.lots.keys() - matches.values()
    return [
        _last_set_up(saved, routes_on[resource], gone, start) if resource in routes_on else None
        for resource in range(len(shop.resources))
    ]


def _last_set_up(
    saved: SavedLots, routes: Sequence[RouteName], gone: Collection[RouteName], start: int
) -> str | None:
    """Look back to the last carry or setup. A route that is gone may have used any machine."""
    for period in range(start, -1, -1):
        if period < start:
            if any(saved.setup[route][period] for route in gone):
                return None
            if items := {route[0] for route in routes if saved.setup[route][period]}:
                return items.pop() if len(items) == 1 else None
        for route in routes:
            if saved.carried[route][period]:
                return route[0]
    return None


def starting_from(
    instance: Instance, left: Sequence[str | None], began_earlier: bool
) -> tuple[Instance, list[str]]:
    """The instance with those initial setups where it has none, and warnings that say what was assumed.

    Unless the previous plan `began_earlier`, it cannot be expected to know more than the instance does.
    """
    shop = shop_of(instance)
    assumed, unknown, overruled = [], [], []
    for resource, item in zip(shop.resources, left, strict=True):
        if resource.initial_setup is None and item is not None:
            assumed.append(f"{quoted(resource.name)} for {quoted(item)}")
        elif resource.initial_setup is None and resource.carry_over:
            unknown.append(resource.name)
        elif item not in (None, resource.initial_setup):
            overruled.append(resource.name)

    warnings = []
    if assumed:
        more = f" and {len(assumed) - _MOST_NAMED:,} more" if len(assumed) > _MOST_NAMED else ""
        warnings.append(
            "--previous: machines are taken to start as that plan leaves them set up: "
            f"{', '.join(assumed[:_MOST_NAMED])}{more}. Where that is not so, give an initial_setup."
        )
        items = [own.initial_setup or item for own, item in zip(shop.resources, left, strict=True)]
        instance = with_initial_setups(instance, items)
    if unknown and began_earlier:
        warnings.append(
            f"--previous: that plan does not tell what it leaves {listed(unknown)} set up for, so no setup "
            "is assumed. If there is one, give it as initial_setup."
        )
    if overruled:
        warnings.append(
            f"--previous: that plan leaves {listed(overruled)} set up for another item than the instance's "
            "initial_setup, which holds."
        )
    return instance, warnings
