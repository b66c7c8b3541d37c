"""What the charts have in common."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ...problem.arrays import Array
from ...problem.formatting import amount

BLUE, ORANGE, RED, GREEN, GREY = "#2f6690", "#e09f3e", "#b23a48", "#4c956c", "#444444"


def axis(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def amounts() -> Any:
    return FuncFormatter(lambda value, _: amount(value))


def short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= most else f"{text[: most - 7]}…{text[-6:]}"


def name_rows(ax: Axes, names: Sequence[str], items: Array) -> None:
    ax.set_yticks(range(len(items)), [short(names[k], 22) for k in items], parse_math=False)
    ax.set_ylim(len(items) - 0.4, -0.6)


def name_periods(ax: Axes, periods: Sequence[str], most: int) -> None:
    labels = [short(label, 12) for label in periods]
    room = most * 10 // (max(map(len, labels)) + 2) + 1
    ticks = range(0, len(labels), -(-len(labels) // room))
    ax.set_xticks(ticks, [labels[t] for t in ticks], parse_math=False)
    ax.set_xlim(-0.6, len(labels) - 0.4)


def legend(ax: Axes) -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, borderaxespad=0.1)
