"""An instance at a glance: its size, its promise, and its first items and resources."""

import numpy as np

from .arrays import Floats
from .errors import listed, quoted
from .formatting import amount, counted, percent
from .shop import Shop
from .summary import Summary, Table

_MOST_NAMES = 3


def instance_summary(shop: Shop) -> Summary:
    periods = shop.instance.periods
    size = f"{counted(shop.items, 'item')}, {counted(shop.periods, 'period')}"
    return Summary(
        title=f"Instance {quoted(shop.instance.name)}: {size} ({periods[0]} to {periods[-1]})",
        sentences=[*_promises(shop), *_structure(shop)],
        tables=[_items(shop), _resources(shop)],
    )


def _promises(shop: Shop) -> list[str]:
    service = shop.instance.service
    sentences = []
    if service.target:
        scope = "for each item" if service.scope == "separate" else "over all items"
        sentences.append(f"It promises a {shop.measure.title} of {percent(service.target)} {scope}.")
    if service.groups:
        sentences.append(f"Groups with a target of their own: {listed(list(service.groups), _MOST_NAMES)}.")
    if shop.instance.cover_demand:
        sentences.append("Each item's supply must cover its total mean demand.")
    return sentences


def _structure(shop: Shop) -> list[str]:
    sentences = []
    if len(shop.bill):
        levels = counted(int(shop.bill.level.max()) + 1, "level")
        sentences.append(f"The bill of materials has {counted(len(shop.bill), 'line')} on {levels}.")
    if carrying := [resource.name for resource in shop.resources if resource.carry_over]:
        sentences.append(f"Setups carry over on {listed(carrying, _MOST_NAMES)}.")
    if shop.instance.stores:
        sentences.append(f"Space is limited in {listed(shop.storage.names, _MOST_NAMES)}.")
    return sentences


def _items(shop: Shop) -> Table:
    instance = shop.instance
    rows = (
        [
            name,
            amount(instance.demand_mean[item].sum()),
            amount(instance.initial_inventory[item]),
            _span(instance.holding_cost[item]),
            _span(shop.setup_cost[item, shop.has_route[item]]),
            str(instance.lead_time[item]),
        ]
        for item, name in enumerate(instance.item_names)
    )
    header = ["Item", "Total demand", "Opening stock", "Holding cost", "Setup cost", "Lead time"]
    return Table.first_of(shop.items, header, rows)


def _resources(shop: Shop) -> Table:
    """One machine without a limit is not worth a row."""
    resources = shop.resources if shop.is_routed or np.isfinite(shop.capacity).any() else ()
    rows = ([resource.name, _span(resource.capacity), _span(resource.overtime)] for resource in resources)
    return Table.first_of(len(resources), ["Resource", "Capacity", "Overtime"], rows)


def _span(values: Floats) -> str:
    """The least and the most, over periods and routes."""
    least = values.min()
    most = values.max()
    if np.isinf(least):
        return "unlimited"
    return amount(least) if least == most else f"{amount(least)} to {amount(most)}"
