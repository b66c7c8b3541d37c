"""A backtest in words, and as a page."""

from functools import partial
from pathlib import Path

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ..io.files import PathLike, check_output, write_text
from ..io.json_text import format_json
from ..reporting.report.rendering import inline_svg, render_page
from ..reporting.report.style import BLUE, GREY, ORANGE, RED, amounts, axis, legend, name_periods
from .outcome import Backtest
from .wording import TITLES, comparison, verdict, worst_served

SUFFIXES = (".html", ".json")


def write_backtest(result: Backtest, path: PathLike) -> None:
    """Save as an .html page or as .json, by the path's ending."""
    check_output(path, SUFFIXES)
    write_text(path, format_json(result.to_dict()) if Path(path).suffix.lower() == ".json" else _page(result))


def _page(result: Backtest) -> str:
    policies = result.policies
    series = {
        "service": [policy.service_so_far for policy in policies],
        "cost": [policy.period_cost.cumsum() for policy in policies],
        "stock": [np.maximum(policy.net_stock, 0).sum(axis=0) for policy in policies],
    }
    charts = {
        key: Markup(
            inline_svg(
                partial(_plot, result, lines, key == "service"),
                (9, 3) if key == "service" else (4.4, 2.6),
                key,
            )
        )
        for key, lines in series.items()
        if result.periods
    }
    return render_page(
        "backtest.html",
        __package__,
        result=result,
        charts=charts,
        verdict=verdict(result),
        rows=comparison(result),
        worst=worst_served(result, 25),
    )


def _plot(result: Backtest, lines: list, is_level: bool, ax: Axes) -> None:
    for line, title, colour in zip(lines, TITLES, (BLUE, ORANGE), strict=True):
        axis(ax).plot(line, color=colour, label=title, marker="o", markersize=3)
    if is_level:
        ax.axhline(result.instance.service.target or 0, color=RED, linewidth=1.2, label="promised")
        ax.plot(result.aims, color=GREY, linestyle=":", label="each plan's aim")
    else:
        ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(PercentFormatter(1) if is_level else amounts())
    name_periods(ax, result.periods, 8 if is_level else 4)
    legend(ax)
