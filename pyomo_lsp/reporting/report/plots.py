"""The report's charts. Each draws on the Matplotlib axis given, or on a new one, and returns it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted, suggestion
from ...problem.evaluation import Evaluation
from ...problem.instance import shop_of
from ...problem.plan import Plan
from ...problem.result import Result
from ...problem.simulation import Simulation
from ..verdict import busiest_first
from .style import BLUE, GREEN, GREY, ORANGE, RED, amounts, axis, legend, name_periods, name_rows, short

MOST_ITEMS = 25


def plot_schedule(result: Result, ax: Axes | None = None) -> Axes:
    """The lots and receipts of the costliest items; a mark's area is its size against that item's largest."""
    (plan, _), ax, instance = _parts(result), axis(ax), result.instance
    items = np.sort(costliest(result, MOST_ITEMS))
    lots, receipts = plan.production[items], instance.receipts[items]
    is_firm, largest = (
        shop_of(instance).firm_plan.production[items] > 0,
        np.maximum(lots, receipts).max(axis=1),
    )
    area = min(220, 60_000 / lots.shape[1] ** 1.7 + 20)
    marks: dict[str, tuple[Array, dict[str, Any]]] = {
        "lot": (lots * ~is_firm, {"color": BLUE, "linewidths": 0}),
        "firm lot": (lots * is_firm, {"color": ORANGE, "linewidths": 0, "marker": "s"}),
        "receipt": (receipts, {"edgecolors": GREEN, "facecolors": "none", "marker": "D"}),
    }
    for label, (sizes, look) in marks.items():
        rows, periods = np.nonzero(sizes)
        if rows.size or label == "lot":
            ax.scatter(
                periods, rows, s=area * sizes[rows, periods] / largest[rows], zorder=2, label=label, **look
            )
    ax.grid(axis="y", color="#e6e6e6")
    name_rows(ax, instance.item_names, items)
    name_periods(ax, instance.periods, 8)
    if is_firm.any() or receipts.any():
        legend(ax)
    return ax


def plot_load(result: Result, ax: Axes | None = None, *, resource: str | None = None) -> Axes:
    """A resource's run time and setup time against its capacity, with overtime above.

    Default: the busiest.
    """
    (_, figures), ax, shop = _parts(result), axis(ax), shop_of(result.instance)
    names = [own.name for own in shop.resources]
    if resource is not None and resource not in names:
        raise InputError(f"there is no resource {quoted(resource)}; {suggestion(resource, names)}")
    r = busiest_first(result.instance, figures)[0] if resource is None else names.index(resource)
    load, setups, capacity, periods = (
        figures.resource_load[r],
        figures.resource_setup_load[r],
        shop.capacity[r],
        np.arange(shop.periods),
    )
    ax.bar(periods, load - setups, color=BLUE, label="run time")
    ax.bar(periods, setups, bottom=load - setups, color=ORANGE, label="setup time")
    if (over := np.flatnonzero(figures.resource_overtime[r] > 1e-6 * load)).size:
        look: dict[str, Any] = {"facecolor": "none", "edgecolor": RED, "hatch": "////", "linewidth": 0.8}
        ax.bar(over, figures.resource_overtime[r, over], bottom=capacity[over], label="overtime", **look)
    # A capacity far above the load would flatten the bars.
    if (shown := (capacity <= 20 * load.max()) & np.isfinite(capacity)).any():
        edges, line = np.arange(len(periods) + 1) - 0.5, np.where(shown, capacity, np.nan)
        ax.stairs(line, edges, baseline=None, color=RED, linewidth=1.5, label="capacity")
    if result.instance.resources:
        ax.set_title(short(names[r], 30), loc="right", fontsize="medium", parse_math=False)
    ax.yaxis.set_major_formatter(amounts())
    name_periods(ax, result.instance.periods, 8)
    legend(ax)
    return ax


def plot_stock(result: Result, ax: Axes | None = None, *, item: str | None = None) -> Axes:
    """An item's stock less its backlog, with the band that holds 90% of outcomes. Default: the costliest."""
    (plan, _), ax, instance = _parts(result), axis(ax), result.instance
    if item is not None and item not in instance.item_names:
        raise InputError(f"there is no item {quoted(item)}; {suggestion(item, instance.item_names)}")
    k = costliest(result, 1)[0] if item is None else instance.item_names.index(item)
    supply, demand = shop_of(instance).supply(plan)[k], shop_of(instance).demand[k, 1:]
    periods = np.arange(len(supply))
    ax.fill_between(
        periods,
        supply - demand.quantile(0.95),
        supply - demand.quantile(0.05),
        color=BLUE,
        alpha=0.2,
        linewidth=0,
    )
    ax.plot(periods, supply - demand.mean, color=BLUE, marker="o" if len(periods) < 4 else "")
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.set_title(short(instance.item_names[k], 36), loc="left", fontsize="medium", parse_math=False)
    ax.yaxis.set_major_formatter(amounts())
    ax.yaxis.set_major_locator(MaxNLocator(4))
    name_periods(ax, result.instance.periods, 3)
    return ax


def plot_service(result: Result, ax: Axes | None = None) -> Axes:
    """The items with the lowest service levels, against the target and their own floors."""
    (_, figures), ax, instance = _parts(result), axis(ax), result.instance
    items = np.argsort(figures.item_service_level, kind="stable")[:MOST_ITEMS]
    levels, rows = figures.item_service_level[items], np.arange(len(items))
    target = instance.service.target or figures.service_level
    ax.hlines(rows, levels, target, color="#bbbbbb")
    ax.scatter(levels, rows, color=np.where(levels < target - 1e-6, ORANGE, BLUE), zorder=3)
    ax.axvline(target, color=RED, linewidth=1.2, label="target" if instance.service.target else "all items")
    if (has_floor := np.isfinite(instance.min_service[items])).any():
        ax.scatter(
            instance.min_service[items][has_floor],
            rows[has_floor],
            marker="|",
            color=GREY,
            zorder=4,
            label="own floor",
        )
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, target - 0.005), max(right, target + 0.005))
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    name_rows(ax, result.instance.item_names, items)
    legend(ax)
    return ax


def plot_costs(result: Result, ax: Axes | None = None) -> Axes:
    """The parts of cost, for the costliest items."""
    (plan, figures), ax = _parts(result), axis(ax)
    items = costliest(result, MOST_ITEMS)
    instance, shop, left = result.instance, shop_of(result.instance), np.zeros(len(items))
    for label, colour, costs in (
        ("setup", ORANGE, shop.setup_cost * plan.route_setup),
        ("holding", BLUE, instance.holding_cost * figures.expected_inventory),
        ("production", GREEN, shop.unit_cost * plan.route_production),
        ("backlog", RED, instance.backlog_cost * figures.expected_backlog),
    ):
        if costs.any() or label in ("setup", "holding"):
            part = costs[items].reshape(len(items), -1).sum(axis=1)
            ax.barh(np.arange(len(items)), part, left=left, color=colour, label=label)
            left = left + part
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(amounts())
    name_rows(ax, result.instance.item_names, items)
    legend(ax)
    return ax


def plot_spread(simulation: Simulation, ax: Axes | None = None, *, of: str = "cost") -> Axes:
    """A histogram over the scenarios of "cost" or "service"."""
    if of not in ("cost", "service"):
        raise InputError(f"of must be 'cost' or 'service', not {quoted(of)}")
    ax, samples = axis(ax), simulation.costs if of == "cost" else simulation.service_levels
    margin = 0 if np.ptp(samples) > 1e-9 * abs(samples[0]) else 0.01 * abs(samples[0]) or 1
    ax.hist(samples, bins=31, range=(samples.min() - margin, samples.max() + margin), color=BLUE)
    ax.axvline(samples.mean(), color=ORANGE, label="mean")
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(amounts() if of == "cost" else PercentFormatter(1))
    ax.set(xlabel="cost" if of == "cost" else "service level", ylabel="scenarios")
    legend(ax)
    return ax


def plot_frontier(points: Sequence[Result], ax: Axes | None = None) -> Axes:
    """Cost against target for the results of `frontier`, with the proven bound below it."""
    ax = axis(ax)
    for scope, colour in (("aggregate", BLUE), ("separate", ORANGE)):
        curve = [point for point in points if point.instance.service.scope == scope]
        if curve:
            targets = [point.instance.service.target or 0 for point in curve]
            costs, bounds = (
                np.array([getattr(p, key) for p in curve], float) for key in ("cost", "lower_bound")
            )
            ax.plot(targets, costs, marker="o", color=colour, label=scope)
            ax.fill_between(targets, bounds, costs, color=colour, alpha=0.2, linewidth=0)
    for number, target in enumerate(
        point.instance.service.target or 0 for point in points if point.plan is None
    ):
        ax.axvline(target, color=RED, linestyle=":", label="" if number else "no plan")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_major_formatter(amounts())
    ax.set(xlabel="service target", ylabel="cost")
    legend(ax)
    return ax


def costliest(result: Result, count: int) -> Array:
    return np.argsort(-_parts(result)[1].item_cost, kind="stable")[:count]


def _parts(result: Result) -> tuple[Plan, Evaluation]:
    if result.plan is None or result.evaluation is None:
        raise InputError(f"there is no plan to plot; the status is {result.status!r}")
    return result.plan, result.evaluation
