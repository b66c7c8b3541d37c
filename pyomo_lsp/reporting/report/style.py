"""What the charts have in common."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ...problem.arguments import check_class
from ...problem.arrays import Floats, Indices
from ...problem.formatting import amount

BLUE = "#2f6690"
ORANGE = "#e09f3e"
RED = "#b23a48"
GREEN = "#4c956c"
GREY = "#444444"

_MOST_CAPACITY_PER_LOAD = 20  # a capacity far above the load would flatten the bars

# In letters.
_LONGEST_NAME = 22
_LONGEST_LABEL = 12
_USUAL_LABEL = 8
_BETWEEN_LABELS = 2
_ENDING = 6  # is kept of a long text, as names often differ only there


def axis(ax: Axes | None) -> Axes:
    """The axis given, or a new one, in the report's look."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    check_class("ax", ax, Axes)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def amounts() -> FuncFormatter:
    return FuncFormatter(lambda value, _: amount(value))


def short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    if len(text) <= most:
        return text
    return f"{text[: most - _ENDING - 1]}…{text[-_ENDING:]}"


def name_rows(ax: Axes, names: Sequence[str], items: Indices) -> None:
    ax.set_yticks(range(len(items)), [short(names[item], _LONGEST_NAME) for item in items], parse_math=False)
    ax.set_ylim(len(items) - 0.4, -0.6)


def name_periods(ax: Axes, periods: Sequence[str], most: int) -> None:
    """Label evenly spaced periods. The axis has room for `most` labels of the usual length."""
    labels = [short(label, _LONGEST_LABEL) for label in periods]
    width = most * (_USUAL_LABEL + _BETWEEN_LABELS)
    fitting = width // (max(map(len, labels)) + _BETWEEN_LABELS) + 1
    ticks = range(0, len(labels), math.ceil(len(labels) / fitting))
    ax.set_xticks(ticks, [labels[period] for period in ticks], parse_math=False)
    ax.set_xlim(-0.6, len(labels) - 0.4)


def draw_capacity(ax: Axes, capacity: Floats, used: Floats, excess: Floats, excess_label: str) -> None:
    """A line over the bars of what is `used`, with the `excess` hatched above it. All are by period."""
    over = np.flatnonzero(excess)
    if over.size:
        hatched: dict[str, Any] = {"facecolor": "none", "edgecolor": RED, "hatch": "////", "linewidth": 0.8}
        ax.bar(over, excess[over], bottom=capacity[over], label=excess_label, **hatched)
    is_in_sight = np.isfinite(capacity) & (capacity <= _MOST_CAPACITY_PER_LOAD * used.max())
    if is_in_sight.any():
        edges = np.arange(len(capacity) + 1) - 0.5
        line = np.where(is_in_sight, capacity, np.nan)
        ax.stairs(line, edges, baseline=None, color=RED, linewidth=1.5, label="capacity")


def legend(ax: Axes) -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, frameon=False, borderaxespad=0.1)
