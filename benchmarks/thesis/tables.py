"""Tables 4.1 to 4.3 as Markdown, with the thesis's figures in brackets."""

from collections.abc import Callable
from math import isnan
from typing import Any

import pandas as pd

from ..record import markdown
from . import published
from .figures import averages, by_segments
from .protocol import MEASURES, SET_A, SET_B, WINDOWS

VARIANTS = ("whole", *(f"H{window}" for window in WINDOWS), "improved", "decomposition")
_SYMBOL = {"beta": "β", "gamma": "γ"}
_ACCURACY = ["Error, %", "Seconds", "Exact error, %", "Above optimum, %", "Over target, points", "At limit"]


def _figure(ours: float, theirs: float | None = None, digits: int = 2) -> str:
    text = "–" if isnan(ours) else f"{ours:z.{digits}f}"
    return text if theirs is None else f"{text} ({theirs:g})"


def _accuracy(row: Any, thesis: tuple[float | None, ...]) -> list[str]:
    no_plan = f", {row.runs - row.plans:.0f} with no plan" if row.plans < row.runs else ""
    return [
        *map(_figure, (row.error, row.seconds), thesis[::2], (2, 1)),
        _figure(row.exact_error),
        _figure(row.excess),
        _figure(row.surplus),
        f"{row.limited:.0f} of {row.runs:.0f}{no_plan}",
    ]


def segments_table(runs: pd.DataFrame) -> str:
    """The thesis's figures are from set A. They stand beside set B only where we have no run on set A."""
    on_a = by_segments(runs, SET_A)
    on_b = by_segments(runs, SET_B)
    beside_b = {segments: row for segments, row in published.TABLE_4_1.items() if segments not in on_a.index}
    rows = [
        [f"{segments}, set {name}", *_accuracy(row, theirs.get(segments, (None,) * 3))]
        for name, ours, theirs in (("A", on_a, published.TABLE_4_1), ("B", on_b, beside_b))
        for segments, row in ours.iterrows()
    ]
    return markdown(["Segments", *_ACCURACY], rows)


def _averaged(
    runs: pd.DataFrame, cells: Callable[[Any, tuple[str, str]], list[str]], first: int
) -> list[list[str]]:
    table = averages(runs, "variant", "measure")
    keys = [(variant, measure) for measure in MEASURES for variant in VARIANTS[first:]]
    return [
        [f"{_SYMBOL[key[1]]} {key[0]}", *cells(table.loc[key], key)] for key in keys if key in table.index
    ]


def accuracy_table(runs: pd.DataFrame) -> str:
    rows = _averaged(runs, lambda row, key: _accuracy(row, published.TABLE_4_2.get(key, (None,) * 3)), 0)
    return markdown(["Method", *_ACCURACY], rows)


def heuristics_table(runs: pd.DataFrame) -> str:
    def cells(row: Any, key: tuple[str, str]) -> list[str]:
        return list(map(_figure, (row.gap, row.saved), published.TABLE_4_3.get(key, (None, None)), (2, 1)))

    return markdown(["Method", "Gap to the whole model, %", "Time saved, %"], _averaged(runs, cells, 1))


def time_tables(runs: pd.DataFrame) -> dict[str, str]:
    """The trends in time alone, on set B."""
    sweep = by_segments(runs, SET_B)
    seconds = averages(runs, "variant", "measure").seconds
    variants = [variant for variant in VARIANTS if variant in seconds]
    return {
        "Time by segments": markdown(
            ["Segments", *map(str, sweep.index)],
            [
                ["Seconds", *(_figure(mean, digits=1) for mean in sweep.seconds)],
                ["Above optimum, %", *map(_figure, sweep.excess)],
            ],
        ),
        "Time by method": markdown(
            ["Seconds", *variants],
            [
                [_SYMBOL[measure], *(_figure(seconds[v, measure], digits=1) for v in variants)]
                for measure in MEASURES
            ],
        ),
    }


def all_tables(runs: pd.DataFrame) -> dict[str, str]:
    return {
        "Table 4.1": segments_table(runs),
        "Table 4.2": accuracy_table(runs),
        "Table 4.3": heuristics_table(runs),
    }
