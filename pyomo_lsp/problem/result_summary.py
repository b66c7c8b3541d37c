"""A plan at a glance: its cost, its service, and its costliest items."""

import numpy as np

from .evaluation import COST_PARTS, Evaluation
from .formatting import amount, percent
from .plan import Plan
from .shop import Shop
from .summary import Table

_NEGLIGIBLE = 1e-9  # of the cost; a machine that is exactly full shows such overtime through rounding


def cost_sentence(figures: Evaluation) -> str:
    paid = {part.removesuffix("_cost"): getattr(figures, part) for part in COST_PARTS}
    dust = _NEGLIGIBLE * figures.cost
    parts = ", ".join(f"{part} {amount(cost)}" for part, cost in paid.items() if cost > dust)
    return f"The plan costs {amount(figures.cost)}{': ' if parts else ''}{parts}."


def service_sentence(shop: Shop, figures: Evaluation) -> str:
    service = shop.instance.service
    reached = f"It reaches a {shop.measure.title} of {percent(figures.service_level)}"
    if not service.target:
        return f"{reached}."
    for_whom = " for each item" if service.scope == "separate" else ""
    return f"{reached}, against a target of {percent(service.target)}{for_whom}."


def costliest_items(shop: Shop, plan: Plan, figures: Evaluation) -> Table:
    """A component that is only used has no demand to serve, and so no level."""
    rows = (
        [
            shop.instance.item_names[item],
            f"{np.count_nonzero(plan.route_production[item]):,}",
            amount(plan.production[item].sum()),
            amount(figures.item_cost[item]),
            "" if shop.is_only_used[item] else percent(figures.item_service_level[item]),
        ]
        for item in np.argsort(-figures.item_cost, kind="stable")
    )
    return Table.first_of(shop.items, ["Item", "Lots", "Quantity", "Cost", "Service"], rows)


def groups_with_targets(shop: Shop, figures: Evaluation) -> Table:
    targets = shop.instance.service.groups or {}
    levels = figures.group_service_level
    rows = ([name, percent(target), percent(levels[name])] for name, target in targets.items())
    return Table.first_of(len(targets), ["Group", "Target", "Service"], rows)
