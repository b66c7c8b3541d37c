"""What a planner should look at: each item's record, and the plan's exceptions."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..problem.advice import never_made
from ..problem.arrays import Array, divided
from ..problem.evaluation import Evaluation
from ..problem.formatting import amount, percent
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.tolerance import TOLERANCE, shortfall

_FULL = 0.995


def records(instance: Instance, plan: Plan, figures: Evaluation) -> dict[str, Array]:
    """The rows of an MRP record, each of items × periods.

    Those that say nothing for this plant are left out.
    """
    shop = shop_of(instance)
    supply, demand, firm = shop.supply(plan), shop.demand.mean[:, 1:], shop.firm_plan.production
    rows = {
        "forecast": instance.demand_mean,
        "receipts": instance.receipts,
        "planned lots": plan.production,
        "of which firm": np.minimum(firm, plan.production) if firm.any() else None,
        "lots due": shop.arrivals.of(plan.production) if instance.lead_time.any() else None,
        "projected stock": shortfall(supply, demand) - shortfall(demand, supply),
        "expected backlog": figures.expected_backlog,
    }
    return {name: values for name, values in rows.items() if values is not None}


@dataclass(frozen=True)
class Notice:
    """`subject` is an item or a resource, and `period` the first in which it happens."""

    kind: str
    subject: str
    period: str
    quantity: float | None
    detail: str


def exceptions(instance: Instance, plan: Plan, figures: Evaluation) -> list[Notice]:
    """The worst first."""
    broken = [Notice("limit broken", "", "", None, violation) for violation in figures.violations]
    return [*broken, *_short_items(instance, plan, figures), *_busy_resources(instance, figures)]


def _short_items(instance: Instance, plan: Plan, figures: Evaluation) -> Iterator[Notice]:
    """By the mean forecast; those that are furthest behind their own demand come first."""
    shop, unmade = shop_of(instance), dict.fromkeys(never_made(shop_of(instance), plan, figures))
    short = shortfall(shop.demand.mean[:, 1:], shop.supply(plan), TOLERANCE)
    share = divided(short.sum(axis=1), shop.demand.mean[:, -1], np.inf)
    others = [k for k in np.argsort(-share, kind="stable").tolist() if short[k].any() and k not in unmade]
    for k in (*unmade, *others):
        periods = np.flatnonzero(short[k])
        detail = (
            f"Up to {amount(short[k].max())} behind the forecast, in "
            f"{_periods(instance, periods)}; its service level is {percent(figures.item_service_level[k])}."
        )
        kind = "never made" if k in unmade else "runs short"
        yield Notice(
            kind, instance.item_names[k], instance.periods[periods[0]], float(short[k].max()), detail
        )


def _busy_resources(instance: Instance, figures: Evaluation) -> Iterator[Notice]:
    shop, overtime = shop_of(instance), figures.resource_overtime
    overtime = np.where(overtime > TOLERANCE * figures.resource_load, overtime, 0)
    cost = (overtime * shop.overtime_cost).sum(axis=1)
    for r in np.lexsort((-overtime.sum(axis=1), -cost)):
        if (periods := np.flatnonzero(overtime[r])).size:
            total = float(overtime[r].sum())
            detail = (
                f"{amount(total)} above capacity, in {_periods(instance, periods)}, at a cost of "
                f"{amount(cost[r])}."
            )
            yield Notice("overtime", shop.resources[r].name, instance.periods[periods[0]], total, detail)
    is_full = (figures.resource_load >= _FULL * shop.capacity) & (shop.capacity > 0) & (overtime == 0)
    for r in np.argsort(-is_full.sum(axis=1), kind="stable"):
        if (periods := np.flatnonzero(is_full[r])).size:
            detail = f"No capacity to spare in {_periods(instance, periods)}."
            yield Notice("machine full", shop.resources[r].name, instance.periods[periods[0]], None, detail)


def _periods(instance: Instance, periods: Array) -> str:
    labels = [instance.periods[t] for t in periods[:3]]
    return ", ".join(labels) + (
        f" and {len(periods) - 3} more periods"
        if len(periods) > 4
        else f", {instance.periods[periods[-1]]}" * (len(periods) == 4)
    )
