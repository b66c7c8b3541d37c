"""Figure 4.1, and cost against time for every method."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from . import published
from .figures import averages, by_segments
from .protocol import MEASURES, SET_A, SET_B


def plot_segments(runs: pd.DataFrame, path: Path) -> None:
    """Set A is the thesis's own, but is shown only where set B was not swept."""
    name, ours = "B", by_segments(runs, SET_B)
    if ours.empty:
        name, ours = "A", by_segments(runs, SET_A)
    figure = Figure((9, 3.4), layout="constrained")
    theirs = pd.DataFrame.from_dict(published.TABLE_4_1, "index", columns=["error", "deviation", "seconds"])
    labels = {"error": "Error against simulation, %", "seconds": "Seconds (different machines)"}
    for axis, (key, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        axis.plot(theirs[key], "s--", color="grey", label="thesis, set A")
        axis.plot(ours[key], "o-", label=f"this package, set {name}")
        if (limited := ours[key][ours.limited > 0]).size:
            axis.plot(limited, "x", color="crimson", markersize=10, label="runs hit the limit")
        axis.set(xlabel="Segments", ylabel=label, yscale="log")
    axis.legend()
    figure.savefig(path, dpi=110)


def plot_methods(runs: pd.DataFrame, path: Path) -> None:
    table = averages(runs[~runs.variant.str.startswith("L")], "measure", "variant")
    figure = Figure((9, 3.4), layout="constrained")
    for axis, measure in zip(figure.subplots(1, 2, sharex=True, sharey=True), MEASURES, strict=True):
        points = table.loc[measure]
        axis.axhline(0, color="lightgrey")
        for (name, point), marker in zip(points.iterrows(), "osD^v*P", strict=False):
            axis.plot(point.seconds, point.gap, marker, label=name)
        axis.set(title=measure, xlabel="Mean seconds", ylabel="Cost above the whole model, %", xscale="log")
    axis.legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=110)
