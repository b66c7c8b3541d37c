"""The report's charts. Each draws on the Matplotlib axis given, or on a new one, and returns it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted, suggestion
from ...problem.evaluation import Evaluation
from ...problem.levels import amount
from ...problem.plan import Plan
from ...problem.result import Result
from ...problem.shop import shop_of
from ...problem.simulation import Simulation

BLUE, ORANGE, RED, GREY = "#2f6690", "#e09f3e", "#b23a48", "#444444"
MOST_ITEMS = 25


def plot_schedule(result: Result, ax: Axes | None = None) -> Axes:
    """The lots of the costliest items; a dot's area is the lot against that item's largest."""
    (plan, _), ax = _parts(result), _axis(ax)
    items = np.sort(costliest(result, MOST_ITEMS))
    lots = plan.production[items]
    rows, periods = np.nonzero(lots)
    area = min(220, 60_000 / lots.shape[1] ** 1.7 + 20)
    ax.scatter(
        periods,
        rows,
        s=area * lots[rows, periods] / lots.max(axis=1)[rows],
        color=BLUE,
        linewidths=0,
        zorder=2,
    )
    ax.grid(axis="y", color="#e6e6e6")
    _name_rows(ax, result, items)
    _name_periods(ax, result, 8)
    return ax


def plot_load(result: Result, ax: Axes | None = None) -> Axes:
    """Run time and setup time in each period, against capacity."""
    (_, figures), ax = _parts(result), _axis(ax)
    capacity, periods = result.instance.capacity, np.arange(len(figures.load))
    running = figures.load - figures.setup_load
    ax.bar(periods, running, color=BLUE, label="run time")
    ax.bar(periods, figures.setup_load, bottom=running, color=ORANGE, label="setup time")
    # A capacity far above the load would flatten the bars.
    if (shown := capacity <= 20 * figures.load.max()).any():
        edges = np.arange(len(periods) + 1) - 0.5
        ax.stairs(
            np.where(shown, capacity, np.nan),
            edges,
            baseline=None,
            color=RED,
            linewidth=1.5,
            label="capacity",
        )
    ax.yaxis.set_major_formatter(_amounts())
    _name_periods(ax, result, 8)
    _legend(ax)
    return ax


def plot_stock(result: Result, ax: Axes | None = None, *, item: str | None = None) -> Axes:
    """An item's stock less its backlog, with the band that holds 90% of outcomes. Default: the costliest."""
    (plan, _), ax, instance = _parts(result), _axis(ax), result.instance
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
    ax.set_title(_short(instance.item_names[k], 36), loc="left", fontsize="medium", parse_math=False)
    ax.yaxis.set_major_formatter(_amounts())
    ax.yaxis.set_major_locator(MaxNLocator(4))
    _name_periods(ax, result, 3)
    return ax


def plot_service(result: Result, ax: Axes | None = None) -> Axes:
    """The items with the lowest service levels, against the target and their own floors."""
    (_, figures), ax, instance = _parts(result), _axis(ax), result.instance
    items = np.argsort(figures.item_service_level, kind="stable")[:MOST_ITEMS]
    levels, rows, target = figures.item_service_level[items], np.arange(len(items)), instance.service.target
    ax.hlines(rows, levels, target, color="#bbbbbb")
    ax.scatter(levels, rows, color=np.where(levels < target - 1e-6, ORANGE, BLUE), zorder=3)
    ax.axvline(target, color=RED, linewidth=1.2, label="target")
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
    _name_rows(ax, result, items)
    _legend(ax)
    return ax


def plot_costs(result: Result, ax: Axes | None = None) -> Axes:
    """Setup and holding cost of the costliest items."""
    (plan, figures), ax = _parts(result), _axis(ax)
    items = costliest(result, MOST_ITEMS)
    setups, rows = (result.instance.setup_cost * plan.setup).sum(axis=1)[items], np.arange(len(items))
    ax.barh(rows, setups, color=ORANGE, label="setup")
    ax.barh(rows, figures.item_cost[items] - setups, left=setups, color=BLUE, label="holding")
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(_amounts())
    _name_rows(ax, result, items)
    _legend(ax)
    return ax


def plot_spread(simulation: Simulation, ax: Axes | None = None, *, of: str = "cost") -> Axes:
    """A histogram over the scenarios of "cost" or "service"."""
    if of not in ("cost", "service"):
        raise InputError(f"of must be 'cost' or 'service', not {quoted(of)}")
    ax, samples = _axis(ax), simulation.costs if of == "cost" else simulation.service_levels
    margin = 0 if np.ptp(samples) > 1e-9 * abs(samples[0]) else 0.01 * abs(samples[0]) or 1
    ax.hist(samples, bins=31, range=(samples.min() - margin, samples.max() + margin), color=BLUE)
    ax.axvline(samples.mean(), color=ORANGE, label="mean")
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(_amounts() if of == "cost" else PercentFormatter(1))
    ax.set(xlabel="cost" if of == "cost" else "service level", ylabel="scenarios")
    _legend(ax)
    return ax


def plot_frontier(points: Sequence[Result], ax: Axes | None = None) -> Axes:
    """Cost against target for the results of `frontier`, with the proven bound below it."""
    ax = _axis(ax)
    for scope, colour in (("aggregate", BLUE), ("separate", ORANGE)):
        curve = [point for point in points if point.instance.service.scope == scope]
        if curve:
            targets = [point.instance.service.target for point in curve]
            costs, bounds = (
                np.array([getattr(p, key) for p in curve], float) for key in ("cost", "lower_bound")
            )
            ax.plot(targets, costs, marker="o", color=colour, label=scope)
            ax.fill_between(targets, bounds, costs, color=colour, alpha=0.2, linewidth=0)
    for number, target in enumerate(point.instance.service.target for point in points if point.plan is None):
        ax.axvline(target, color=RED, linestyle=":", label="" if number else "no plan")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.set_major_formatter(_amounts())
    ax.set(xlabel="service target", ylabel="cost")
    _legend(ax)
    return ax


def costliest(result: Result, count: int) -> Array:
    return np.argsort(-_parts(result)[1].item_cost, kind="stable")[:count]


def _parts(result: Result) -> tuple[Plan, Evaluation]:
    if result.plan is None or result.evaluation is None:
        raise InputError(f"there is no plan to plot; the status is {result.status!r}")
    return result.plan, result.evaluation


def _axis(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _amounts() -> Any:
    return FuncFormatter(lambda value, _: amount(value))


def _short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= most else f"{text[: most - 7]}…{text[-6:]}"


def _name_rows(ax: Axes, result: Result, items: Array) -> None:
    ax.set_yticks(
        range(len(items)), [_short(result.instance.item_names[k], 22) for k in items], parse_math=False
    )
    ax.set_ylim(len(items) - 0.4, -0.6)


def _name_periods(ax: Axes, result: Result, most: int) -> None:
    labels = [_short(label, 12) for label in result.instance.periods]
    room = most * 10 // (max(map(len, labels)) + 2) + 1
    ticks = range(0, len(labels), -(-len(labels) // room))
    ax.set_xticks(ticks, [labels[t] for t in ticks], parse_math=False)
    ax.set_xlim(-0.6, len(labels) - 0.4)


def _legend(ax: Axes) -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0.1)
