"""Save a backtest, as JSON or as a page with charts."""

from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ..io.files import PathLike, check_output, write_text
from ..io.json_text import format_json
from ..problem.arguments import check_class
from ..problem.arrays import Floats
from ..reporting.report.rendering import inline_svg, render_page
from ..reporting.report.style import BLUE, GREY, ORANGE, RED, amounts, axis, legend, name_periods
from .outcome import Backtest
from .wording import TITLES, comparison, components, groups, verdict, worst_served

SUFFIXES = (".html", ".json")

_MOST_ITEMS = 25

# In inches.
_WIDE = (9, 3)
_NARROW = (4.4, 2.6)


def write_backtest(result: Backtest, path: PathLike) -> None:
    """Save what `backtest` gave as an .html page or as .json, by the path's ending.

    Raises `InputError` for another ending, or if the file cannot be written.
    """
    check_class("result", result, Backtest)
    check_output(path, SUFFIXES)
    is_json = Path(path).suffix.lower() == ".json"
    write_text(path, format_json(result.to_dict()) if is_json else _page(result))


def _page(result: Backtest) -> str:
    return render_page(
        "backtest.html",
        __package__,
        result=result,
        charts=_charts(result) if result.periods else {},
        verdict=verdict(result),
        rows=comparison(result),
        groups=groups(result, _MOST_ITEMS),
        worst=worst_served(result, _MOST_ITEMS),
        components=components(result, _MOST_ITEMS) if result.periods else [],
    )


def _charts(result: Backtest) -> dict[str, str]:
    costs = [policy.period_cost.cumsum() for policy in result.policies]
    stocks = [policy.on_hand.sum(axis=0) for policy in result.policies]
    return {
        "service": inline_svg(partial(_plot_service, result), _WIDE, prefix="service"),
        "cost": inline_svg(partial(_plot_costs, result, costs), _NARROW, prefix="cost"),
        "stock": inline_svg(partial(_plot_amounts, result, stocks), _NARROW, prefix="stock"),
    }


def _plot_service(result: Backtest, ax: Axes) -> None:
    _plot_policies([policy.service_so_far for policy in result.policies], ax)
    if target := result.instance.service.target:
        ax.axhline(target, color=RED, linewidth=1.2, label="promised")
        ax.plot(result.aims, color=GREY, linestyle=":", label="each plan's aim")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    name_periods(ax, result.periods, most=8)
    legend(ax)


def _plot_costs(result: Backtest, lines: list[Floats], ax: Axes) -> None:
    if (same_service := result.mrp_cost_at_same_service) is not None:
        ax.plot(len(result.periods) - 1, same_service, "D", color=ORANGE)
    _plot_amounts(result, lines, ax)


def _plot_amounts(result: Backtest, lines: list[Floats], ax: Axes) -> None:
    _plot_policies(lines, ax)
    ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(amounts())
    name_periods(ax, result.periods, most=4)
    legend(ax)


def _plot_policies(lines: list[Floats], ax: Axes) -> None:
    for line, title, colour in zip(lines, TITLES, (BLUE, ORANGE), strict=True):
        axis(ax).plot(line, color=colour, label=title, marker="o", markersize=3)
