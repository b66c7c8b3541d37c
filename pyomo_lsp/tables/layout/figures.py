"""Tables with several figures for an item and period, such as forecast, budget and last year's sales."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from ..cells.cell import text_of
from ..cells.statistics import is_statistic
from ..cells.table import Table
from ..cells.units import plain
from ..cells.vocabulary import ROLES, word
from .layout import Layout
from .names import numbered

_MOST_FIGURES, _LEAST_SAMPLES = 2000, 5
_FORECAST = re.compile(r"forecast|fcst|prognos|prevision|pronostico")
_ANOTHER = re.compile(r"last|prev(?!is)|prior|old|\b[lp]y\b|error|accuracy|bias|std|dev|vorjahr|n-1|anterior")
_NOT_SALES = re.compile(
    rf"{_FORECAST.pattern}|budget|presupuesto|last year|prior year|vorjahr|^(plan|target)$"
)


def is_figure(table: Table, column: int) -> bool:
    """Whether a column says what each row's numbers are, by its heading or by its words."""
    named = [name for role in ("figure", "sample") for name in table.dialect.columns.get(role, [])]
    if table.words[column] in (*ROLES["figure"], *ROLES["sample"], *map(word, named)):
        return True
    if table.words[column] in ROLES["description"] or (table.headings[column] and not table.words[column]):
        return False
    values = set(table.cells[:, column])
    return len(values) <= 30 and any(_NOT_SALES.search(plain(text_of(value))) for value in values)


def by_figure(layout: Layout, name: str | None, roles: Sequence[str]) -> tuple[Layout, str | None]:
    """A long layout with a column for each figure, and the one that is demand: `name`, or one for `roles`."""
    table, (source, figures, figure) = layout.table, _figures(layout)
    if not figures:
        return layout, name
    about = "the header's second row" if source is None else f"column {table.title(source)}"
    wanted = [name] if name else [own for role in roles for own in table.dialect.columns.get(role, [])]
    main, is_demand = _main_figure(figures, wanted, roles), True
    if main is None and sum(map(is_statistic, figures)) > 1:
        main, is_demand = list(map(is_statistic, figures)).index(True), False
    if main is None or len(figures) > _MOST_FIGURES:
        fix = (
            f'--mean-column "{figures[0]}"'
            if source is None
            else f'--only "{table.headings[source]}={figures[0]}"'
        )
        raise InputError(
            f"{table.name}: {about} holds several figures for an item and period ({listed(figures)}), which "
            f"must not be added up; say which is the demand, as in {fix}"
        )
    dropped, columns = [] if source is None else [source], layout.column
    if columns is None:
        numbers = [c for c in table.spare_columns() if c != source and table.words[c] and table.is_numeric(c)]
        usual = [c for c in numbers if any(table.words[c] in ROLES[role] for role in (*roles, "quantity"))]
        usual = [c for c in numbers if name and table.words[c] == word(name)] or usual or numbers
        if not usual:
            raise InputError(f"{table.name}: no column beside {about} holds numbers; add the demand")
        columns = np.full(len(layout.row), usual[0])
    kept, others = _aligned(layout, figure, main, len(figures))
    cells = {
        own: (np.where(at < 0, -1, layout.row[at]), columns[at])
        for own, at in zip(figures, others, strict=True)
    }
    table.spread(layout.row[kept], [*dropped, *set(columns.tolist())], cells)
    table.remarks.append(f"The figures in {about} are read as columns: {listed(figures)}.")
    if lost := sorted(set(layout.item.tolist()) - set(layout.item[kept].tolist())):
        names = listed([layout.names[k] for k in lost])
        table.warnings.append(f"items without a row for {quoted(figures[main])} are ignored: {names}.")
    layout = replace(layout.records(kept), row=np.arange(len(kept)), column=None)
    layout = layout.only(np.unique(layout.item).tolist(), np.unique(layout.period).tolist())
    return layout, figures[main] if is_demand else None


def _figures(layout: Layout) -> tuple[int | None, list[str], Array]:
    """The column that names them, their names, and each record's figure. No names if there is only one."""
    table = layout.table
    if table.figures and layout.column is not None:
        return None, *numbered([table.figures[c] for c in layout.column.tolist()])
    distinct = len(np.unique(layout.cell))
    for column in table.spare_columns() if distinct < len(layout.row) else ():
        if is_figure(table, column):
            names, of_row = numbered(table.texts(column))
            if len(np.unique(layout.cell * len(names) + of_row[layout.row])) > distinct:
                is_counted = len(names) >= _LEAST_SAMPLES and all(name.isdigit() for name in names)
                is_sample = table.words[column] in ROLES["sample"] or table.is_named("sample")
                if is_sample or (is_counted and table.words[column] == "scenario"):
                    names = [f"sample {n + 1}" for n in range(len(names))]
                return column, names, of_row[layout.row]
    return None, [], np.empty(0, int)


def _main_figure(figures: list[str], wanted: list[str], roles: Sequence[str]) -> int | None:
    words = list(map(word, figures))
    tests = [
        [word(figure) in map(word, wanted) for figure in figures],
        *([own in ROLES[role] for own in words] for role in roles),
    ]
    if roles[0] == "mean":
        is_forecast = [bool(_FORECAST.search(plain(f)) and not _ANOTHER.search(plain(f))) for f in figures]
        tests = [tests[0], tests[1], is_forecast]
    return next((test.index(True) for test in tests if sum(test) == 1), None)


def _aligned(layout: Layout, figure: Array, main: int, count: int) -> tuple[Array, list[Array]]:
    """The main figure's records; and for each figure, the record that goes with each of those, or −1."""
    key = layout.cell * count + figure
    order = np.argsort(key, kind="stable")
    turn = np.empty(len(key), int)
    turn[order] = np.arange(len(key)) - np.searchsorted(key[order], key[order])
    line = np.unique(layout.cell * (turn.max() + 1) + turn, return_inverse=True)[1]
    records = np.full((count, line.max() + 1), -1)
    records[figure, line] = np.arange(len(key))
    kept = np.flatnonzero(figure == main)
    return kept, list(records[:, line[kept]])
