"""Tables 4.1 to 4.3 as Markdown, with the thesis's figures in brackets."""

from collections.abc import Callable
from math import isnan
from typing import Any

import pandas as pd

from ..record import markdown
from . import published
from .figures import averages, by_segments
from .protocol import MEASURES, SET_B, WINDOWS

VARIANTS = ("whole", *(f"H{window}" for window in WINDOWS), "improved", "decomposition")
_SYMBOL = {"beta": "β", "gamma": "γ"}
_SERVICE = ["Exact error, %", "Service over target, points", "Below target", "At limit"]


def _figure(ours: float, theirs: float | None = None, digits: int = 2) -> str:
    text = "–" if isnan(ours) else f"{ours:z.{digits}f}"
    return text if theirs is None else f"{text} ({theirs:g})"


def _accuracy(row: Any, thesis: tuple[float | None, ...]) -> list[str]:
    no_plan = f", {row.runs - row.plans:.0f} with no plan" if row.plans < row.runs else ""
    return [
        *map(_figure, (row.error, row.deviation, row.seconds), thesis, (3, 3, 1)),
        _figure(row.exact_error, digits=3),
        _figure(row.surplus, digits=3),
        f"{row.missed:.0f}",
        f"{row.limited:.0f} of {row.runs:.0f}{no_plan}",
    ]


def segments_table(runs: pd.DataFrame) -> str:
    rows = [[str(n), *_accuracy(row, published.TABLE_4_1[n])] for n, row in by_segments(runs).iterrows()]
    return markdown(["Segments", "Error, %", "SD", "Seconds", *_SERVICE], rows)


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
    return markdown(["Method", "Error, %", "SD", "Seconds", *_SERVICE], rows)


def heuristics_table(runs: pd.DataFrame) -> str:
    def cells(row: Any, key: tuple[str, str]) -> list[str]:
        return list(map(_figure, (row.gap, row.saved), published.TABLE_4_3.get(key, (None, None)), (2, 1)))

    return markdown(["Method", "Gap to the whole model, %", "Time saved, %"], _averaged(runs, cells, 1))


def by_problem_set(runs: pd.DataFrame, figures: dict[str, int], first: int) -> str:
    """`figures` gives each one's digits. A star marks each run that hit its time limit."""
    table = averages(runs, "family", "measure", "variant")

    def cell(key: tuple[str, str, str]) -> str:
        if key not in table.index:
            return ""
        row = table.loc[key]
        return " / ".join(_figure(row[name], digits=n) for name, n in figures.items()) + "\\*" * int(
            row.limited
        )

    rows = [
        [f"{family} {_SYMBOL[measure]}", *(cell((family, measure, variant)) for variant in VARIANTS[first:])]
        for family in SET_B
        for measure in MEASURES
    ]
    return markdown(["Set", *VARIANTS[first:]], [row for row in rows if any(row[1:])])


def all_tables(runs: pd.DataFrame) -> dict[str, str]:
    return {
        "Table 4.1": segments_table(runs),
        "Table 4.2, averages": accuracy_table(runs),
        "Table 4.2: error / SD / seconds": by_problem_set(
            runs, {"error": 2, "deviation": 2, "seconds": 1}, 0
        ),
        "Table 4.3, averages": heuristics_table(runs),
        "Table 4.3: gap / time saved": by_problem_set(runs, {"gap": 2, "saved": 0}, 1),
    }
