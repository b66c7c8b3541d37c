"""The report's charts. Each draws on the Matplotlib axis given, or on a new one, and returns it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...problem.arguments import check_class, checked_list
from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError, quoted, suggestion
from ...problem.plan import Plan
from ...problem.result import Result
from ...problem.simulation import Simulation
from ...problem.tolerance import TOLERANCE
from ..evaluated_plan import EvaluatedPlan
from ..runs import runs
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    amounts,
    axis,
    draw_capacity,
    legend,
    name_periods,
    name_rows,
    short,
)

MOST_ITEMS = 25
BAND = (0.05, 0.95)
"""The quantiles between which 90% of outcomes lie."""

_RUN_WIDTH = 5  # points
_MOST_MARKED_PERIODS = 3  # a line through so few points is hard to see
_ROOM_AROUND_TARGET = 0.005
_HISTOGRAM_BINS = 31  # odd, so that samples without spread stand in the middle


def plot_schedule(result: Result, ax: Axes | None = None) -> Axes:
    """The lots and receipts of the costliest items; a mark's area is its size against that item's largest.

    A bar joins the lots of a run that lasts across periods. Draws on `ax`, or else on pyplot's current axes,
    and gives those. Raises `InputError` for a result without a plan.
    """
    evaluated = _plottable(result)
    ax = axis(ax)
    instance = result.instance
    items = np.sort(evaluated.costliest_items(MOST_ITEMS))
    lots = evaluated.plan.production[items]
    receipts = instance.receipts[items]
    is_firm = evaluated.shop.firm_plan.production[items] > 0
    largest = np.maximum(lots, receipts).max(axis=1)

    def mark(label: str, sizes: Floats, **look: Any) -> None:
        rows, periods = np.nonzero(sizes)
        areas = _largest_mark(len(instance.periods)) * sizes[rows, periods] / largest[rows]
        ax.scatter(periods, rows, s=areas, zorder=2, label=label, **look)

    mark("lot", np.where(is_firm, 0, lots), color=BLUE, linewidths=0)
    if lots[is_firm].any():
        mark("firm lot", np.where(is_firm, lots, 0), color=ORANGE, linewidths=0, marker="s")
    if receipts.any():
        mark("receipt", receipts, edgecolors=GREEN, facecolors="none", marker="D")
    _draw_runs(ax, evaluated.plan, items)
    ax.grid(axis="y", color="#e6e6e6")
    name_rows(ax, instance.item_names, items)
    name_periods(ax, instance.periods, most=8)
    if len(ax.get_legend_handles_labels()[1]) > 1:
        legend(ax)
    return ax


def _draw_runs(ax: Axes, plan: Plan, items: Indices) -> None:
    """A run from an `initial_setup` comes in from the edge."""
    row_of = {item: row for row, item in enumerate(items.tolist())}
    if bars := [(row_of[run.item], run.first, run.last) for run in runs(plan) if run.item in row_of]:
        rows, firsts, lasts = zip(*bars, strict=True)
        look: dict[str, Any] = {"color": BLUE, "alpha": 0.45, "linewidth": _RUN_WIDTH, "zorder": 1.8}
        ax.hlines(rows, firsts, lasts, label="one run", gid="runs", **look)
    is_bare = np.any((plan.route_setup > 0) & (plan.route_production == 0), axis=1)[items]
    if is_bare.any():
        ax.scatter(*np.nonzero(is_bare.T), marker=">", color=GREY, zorder=3, label="setup without a lot")


def _largest_mark(periods: int) -> float:
    """In square points. The curve keeps marks from touching their neighbours, and from vanishing."""
    least = 20
    most = 220
    with_one_period = 60_000
    shrinkage = 1.7
    return min(most, with_one_period / periods**shrinkage + least)


def plot_load(result: Result, ax: Axes | None = None, *, resource: str | None = None) -> Axes:
    """A resource's run time and setup time against its capacity, with overtime above.

    `resource` is its name; the default is the busiest. Draws on `ax`, or else on pyplot's current axes, and
    gives those. Raises `InputError` for a result without a plan.
    """
    evaluated = _plottable(result)
    ax = axis(ax)
    shop = evaluated.shop
    names = [own.name for own in shop.resources]
    if resource is not None and resource not in names:
        raise InputError(f"there is no resource {quoted(resource)}; {suggestion(resource, names)}")
    shown = evaluated.busiest_resources()[0] if resource is None else names.index(resource)
    load = evaluated.figures.resource_load[shown]
    setup_time = evaluated.figures.resource_setup_load[shown]
    overtime = evaluated.figures.resource_overtime[shown]
    periods = np.arange(shop.periods)

    ax.bar(periods, load - setup_time, color=BLUE, label="run time")
    ax.bar(periods, setup_time, bottom=load - setup_time, color=ORANGE, label="setup time")
    noticeable = np.where(overtime > TOLERANCE * load, overtime, 0)
    draw_capacity(ax, shop.capacity[shown], load, noticeable, excess_label="overtime")
    if shop.is_routed:
        ax.set_title(short(names[shown], 30), loc="right", fontsize="medium", parse_math=False)
    ax.yaxis.set_major_formatter(amounts())
    name_periods(ax, result.instance.periods, most=8)
    legend(ax)
    return ax


def plot_stock(result: Result, ax: Axes | None = None, *, item: str | None = None) -> Axes:
    """An item's stock less its backlog, with the band that holds 90% of outcomes.

    `item` is its name; the default is the costliest. Draws on `ax`, or else on pyplot's current axes, and
    gives those. Raises `InputError` for a result without a plan.
    """
    evaluated = _plottable(result)
    ax = axis(ax)
    names = result.instance.item_names
    if item is not None and item not in names:
        raise InputError(f"there is no item {quoted(item)}; {suggestion(item, names)}")
    shown = evaluated.costliest_items(1)[0] if item is None else names.index(item)
    supply = evaluated.net_supply()[shown]
    demand = evaluated.shop.demand[shown, 1:]
    periods = np.arange(len(supply))

    low_demand, high_demand = (demand.quantile(chance) for chance in BAND)
    ax.fill_between(periods, supply - high_demand, supply - low_demand, color=BLUE, alpha=0.2, linewidth=0)
    marker = "o" if len(periods) <= _MOST_MARKED_PERIODS else ""
    ax.plot(periods, supply - demand.mean, color=BLUE, marker=marker)
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.set_title(short(names[shown], 36), loc="left", fontsize="medium", parse_math=False)
    ax.yaxis.set_major_formatter(amounts())
    ax.yaxis.set_major_locator(MaxNLocator(4))
    name_periods(ax, result.instance.periods, most=3)
    return ax


def plot_service(result: Result, ax: Axes | None = None) -> Axes:
    """The items with the lowest service levels, against the target and their own floors.

    Draws on `ax`, or else on pyplot's current axes, and gives those. Raises `InputError` for a result without
    a plan.
    """
    evaluated = _plottable(result)
    ax = axis(ax)
    instance = result.instance
    items = evaluated.worst_served_items(MOST_ITEMS)
    levels = evaluated.figures.item_service_level[items]
    floors = instance.min_service[items]
    rows = np.arange(len(items))
    target = instance.service.target or evaluated.figures.service_level

    ax.hlines(rows, levels, target, color="#bbbbbb")
    ax.scatter(levels, rows, color=np.where(levels < target - TOLERANCE, ORANGE, BLUE), zorder=3)
    ax.axvline(target, color=RED, linewidth=1.2, label="target" if instance.service.target else "all items")
    has_floor = np.isfinite(floors)
    if has_floor.any():
        ax.scatter(floors[has_floor], rows[has_floor], marker="|", color=GREY, zorder=4, label="own floor")
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, target - _ROOM_AROUND_TARGET), max(right, target + _ROOM_AROUND_TARGET))
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    name_rows(ax, instance.item_names, items)
    legend(ax)
    return ax


def plot_costs(result: Result, ax: Axes | None = None) -> Axes:
    """The parts of cost, for the costliest items.

    Draws on `ax`, or else on pyplot's current axes, and gives those. Raises `InputError` for a result without
    a plan.
    """
    evaluated = _plottable(result)
    ax = axis(ax)
    shop = evaluated.shop
    items = evaluated.costliest_items(MOST_ITEMS)
    left = np.zeros(len(items))
    for label, colour, costs in (
        ("setup", ORANGE, shop.setup_cost * evaluated.plan.route_setup),
        ("holding", BLUE, shop.instance.holding_cost * evaluated.figures.expected_inventory),
        ("production", GREEN, shop.unit_cost * evaluated.plan.route_production),
        ("backlog", RED, shop.instance.backlog_cost * evaluated.figures.expected_backlog),
    ):
        if costs.any() or label in ("setup", "holding"):
            by_item = costs[items].reshape(len(items), -1).sum(axis=1)
            ax.barh(np.arange(len(items)), by_item, left=left, color=colour, label=label)
            left = left + by_item
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(amounts())
    name_rows(ax, shop.instance.item_names, items)
    legend(ax)
    return ax


def plot_spread(simulation: Simulation, ax: Axes | None = None, *, of: str = "cost") -> Axes:
    """A histogram over the scenarios that `simulate` gave, `of` their "cost" or "service".

    Draws on `ax`, or else on pyplot's current axes, and gives those.
    """
    check_class("simulation", simulation, Simulation)
    if of not in ("cost", "service"):
        raise InputError(f"of must be 'cost' or 'service', not {quoted(of)}")
    ax = axis(ax)
    samples = simulation.costs if of == "cost" else simulation.service_levels
    ax.hist(samples, bins=_HISTOGRAM_BINS, range=_histogram_range(samples), color=BLUE)
    ax.axvline(samples.mean(), color=ORANGE, label="mean")
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(amounts() if of == "cost" else PercentFormatter(1))
    ax.set(xlabel="cost" if of == "cost" else "service level", ylabel="scenarios")
    legend(ax)
    return ax


def _histogram_range(samples: Floats) -> tuple[float, float]:
    """With certain demand all samples are alike, and a range without width cannot be split into bins."""
    size = abs(samples[0])
    rounding = 1e-9 * size
    one_percent = 0.01 * size
    margin = 0 if np.ptp(samples) > rounding else one_percent or 1
    return samples.min() - margin, samples.max() + margin


def plot_frontier(points: Sequence[Result], ax: Axes | None = None) -> Axes:
    """Cost against target for the results of `frontier`, with the proven bound below it.

    Draws on `ax`, or else on pyplot's current axes, and gives those.
    """
    points = checked_list("points", points, "give what frontier returns")
    for point in points:
        check_class("points", point, Result)
    ax = axis(ax)
    for scope, colour in (("aggregate", BLUE), ("separate", ORANGE)):
        curve = [point for point in points if point.instance.service.scope == scope]
        if curve:
            targets = [point.instance.service.target or 0 for point in curve]
            costs = np.array([point.cost for point in curve], float)
            bounds = np.array([point.lower_bound for point in curve], float)
            ax.plot(targets, costs, marker="o", color=colour, label=scope)
            ax.fill_between(targets, bounds, costs, color=colour, alpha=0.2, linewidth=0)
    out_of_reach = [point.instance.service.target or 0 for point in points if point.plan is None]
    for number, target in enumerate(out_of_reach):
        ax.axvline(target, color=RED, linestyle=":", label="no plan" if number == 0 else "")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_major_formatter(amounts())
    ax.set(xlabel="service target", ylabel="cost")
    legend(ax)
    return ax


def _plottable(result: Result) -> EvaluatedPlan:
    check_class("result", result, Result)
    if result.plan is None or result.evaluation is None:
        raise InputError(f"there is no plan to plot; the status is {result.status!r}")
    return EvaluatedPlan.of(result)
