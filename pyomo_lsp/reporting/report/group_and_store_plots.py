"""The report's charts of groups and stores."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...problem.tolerance import TOLERANCE
from ..groups_and_stores import GroupLevel, StoreUse
from .style import BLUE, ORANGE, RED, amounts, axis, draw_capacity, legend, name_periods, name_rows, short

_ROOM_AROUND_LEVELS = 0.005


def plot_groups(groups: Sequence[GroupLevel], ax: Axes) -> None:
    ax = axis(ax)
    rows = np.arange(len(groups))
    levels = np.array([group.level for group in groups])
    targets = np.array([group.target for group in groups], float)
    is_missed = levels < targets - TOLERANCE

    ax.scatter(levels[~is_missed], rows[~is_missed], color=BLUE, zorder=3, label="level")
    if is_missed.any():
        ax.scatter(levels[is_missed], rows[is_missed], color=ORANGE, zorder=3, label="below target")
    if np.isfinite(targets).any():
        ax.scatter(targets, rows, s=200, marker="|", color=RED, zorder=4, label="target")
    left, right = ax.get_xlim()
    ax.set_xlim(left - _ROOM_AROUND_LEVELS, min(right, 1) + _ROOM_AROUND_LEVELS)
    ax.grid(axis="y", color="#e6e6e6")
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    name_rows(ax, [group.name for group in groups], rows)
    legend(ax)


def plot_store(store: StoreUse, periods: Sequence[str], ax: Axes) -> None:
    ax = axis(ax)
    ax.bar(np.arange(len(periods)), store.space, color=BLUE, label="space taken")
    draw_capacity(ax, store.capacity, store.space, store.overflow, excess_label="overflow")
    ax.set_title(short(store.name, 30), loc="right", fontsize="medium", parse_math=False)
    ax.yaxis.set_major_formatter(amounts())
    name_periods(ax, periods, most=8)
    legend(ax)
