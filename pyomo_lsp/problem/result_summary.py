"""A plan at a glance: its cost, its service, and its costliest items."""

from collections.abc import Sequence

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


def service_reached(shop: Shop, figures: Evaluation) -> str:
    """What follows "The plan reaches". A target for each item is kept only if the lowest keeps it."""
    service = shop.instance.service
    reached = f"a {shop.measure.title} of {percent(figures.service_level)}"
    if service.target:
        reached += f", against a target of {percent(service.target)}"
        if service.scope == "separate":
            reached += f" for each item; the lowest reaches {percent(figures.item_service_level.min())}"
    return reached


def diagnosis_lines(message: str, remedies: Sequence[str]) -> list[str]:
    """Break a diagnosis's paragraph before and after each of the remedies that it numbers."""
    lines = []
    rest = message
    for number, remedy in enumerate(remedies, 1):
        before, found, after = rest.partition(f"({number}) {remedy}" if len(remedies) > 1 else remedy)
        if found:
            lines += [before, found]
            rest = after
    return [line.strip() for line in (*lines, rest) if line.strip()]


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
