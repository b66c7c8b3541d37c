"""Read tables with several figures for an item and period, such as forecast, budget and last year's sales."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError, listed, quoted
from ..cells.cell import text_of
from ..cells.figure_words import FORECAST, is_forecast, is_gross_requirement
from ..cells.grid import Picked
from ..cells.measures import are_units_and_money, likeliest_demand
from ..cells.statistics import is_statistic
from ..cells.table import Table
from ..cells.units import plain
from ..cells.vocabulary import ROLES, word
from .layout import Layout
from .names import numbered

_MOST_FIGURES = 2000
_MOST_WITHOUT_A_HEADING = 30  # a column with more distinct words names something else
_MOST_MEASURES = 6  # among more words, one for units and one for money may be chance
_LEAST_SAMPLES = 5  # fewer numbered scenarios are cases to choose from
_NOT_SALES = re.compile(
    rf"{FORECAST.pattern}|budget|presupuesto|last year|prior year|vorjahr|^(plan|target)$"
    r"|^gross req|bruttobedarf|besoins? brut"
)


@dataclass(frozen=True)
class _Figures:
    """These are the figures' names, and each record's figure. Without a `column`, the header names them."""

    names: list[str]
    of_record: Indices
    column: int | None = None

    def source(self, table: Table) -> str:
        return "the header's second row" if self.column is None else f"column {table.title(self.column)}"


def is_figure(table: Table, column: int) -> bool:
    """Tell whether a column says what each row's numbers are, by its heading or by its words."""
    own = table.words[column]
    named = [word(name) for role in ("figure", "sample") for name in table.dialect.columns.get(role, [])]
    if own == "rep" and own not in named:  # R numbers its replicates so, but order lines name a salesperson
        return table.is_numeric(column) and not table.has_usual("quantity")
    if own in (*ROLES["figure"], *ROLES["sample"], *named):
        return True
    is_ignored = table.headings[column] and not own
    if own in ROLES["description"] or is_ignored:
        return False
    cells = set(table.cells[:, column])
    if len(cells) <= _MOST_MEASURES and _name_measures(list(map(text_of, cells))):
        return True
    return len(cells) <= _MOST_WITHOUT_A_HEADING and any(_NOT_SALES.search(plain(text_of(c))) for c in cells)


def _name_measures(texts: list[str]) -> bool:
    """Product groups may be called "Wall units" and "Value range", so one word must be a usual heading."""
    return are_units_and_money(texts) and any(
        word(text) in (*ROLES["quantity"], *ROLES["mean"]) for text in texts
    )


def by_figure(layout: Layout, name: str | None, roles: Sequence[str]) -> tuple[Layout, str | None]:
    """Make a long layout with a column for each figure, and give the heading of the one that is demand.

    That is `name`, or one that suits `roles`. It is None if there are only statistics, such as quantiles.
    """
    figures = _figures(layout)
    if figures is None:
        return layout, name
    table = layout.table
    wanted = [name] if name else [own for role in roles for own in table.dialect.columns.get(role, [])]
    ignored = set(map(word, table.dialect.ignored))
    demand = demand_figure(["" if word(own) in ignored else own for own in figures.names], wanted, roles)
    statistics = [n for n, own in enumerate(figures.names) if is_statistic(own)]
    main = statistics[0] if demand is None and len(statistics) > 1 else demand
    if main is None or len(figures.names) > _MOST_FIGURES:
        raise _unclear(table, figures)
    columns = layout.column
    if columns is None:
        columns = np.full(len(layout.row), _number_column(table, figures, name, roles))
    return _spread(layout, figures, main, columns), None if demand is None else figures.names[demand]


def _figures(layout: Layout) -> _Figures | None:
    """Give None if there is only one figure."""
    table = layout.table
    if table.figures and layout.column is not None:
        names, of_record = numbered([table.figures[c] for c in layout.column.tolist()])
        return _Figures(names, of_record)
    if not layout.has_repeats:
        return None
    for column in table.spare_columns():
        if not is_figure(table, column):
            continue
        names, of_row = numbered(table.texts(column))
        of_record = of_row[layout.row]
        tells_repeats_apart = len(np.unique(layout.cell * len(names) + of_record)) > layout.filled_cells
        if tells_repeats_apart:
            if _are_samples(table, column, names):
                names = [f"sample {n + 1}" for n in range(len(names))]
            return _Figures(names, of_record, column)
    return None


def _are_samples(table: Table, column: int, names: list[str]) -> bool:
    if table.words[column] in ROLES["sample"] or table.is_named("sample"):
        return True
    is_counted = len(names) >= _LEAST_SAMPLES and all(name.isdigit() for name in names)
    return is_counted and table.words[column] == "scenario"


def demand_figure(names: list[str], wanted: list[str], roles: Sequence[str]) -> int | None:
    """Take the first test that exactly one figure passes."""

    def tests() -> Iterator[list[bool]]:
        yield [word(name) in map(word, wanted) for name in names]
        if roles[0] == "sales":
            likeliest = likeliest_demand(names)
            yield [n in likeliest for n in range(len(names))]
        yield [word(name) in ROLES[roles[0]] for name in names]
        if roles[0] == "mean":
            yield list(map(is_forecast, names))
        else:
            yield from ([word(name) in ROLES[role] for name in names] for role in roles[1:])
        yield list(map(is_gross_requirement, names))

    return next((passes.index(True) for passes in tests() if passes.count(True) == 1), None)


def _unclear(table: Table, figures: _Figures) -> InputError:
    if figures.column is None:
        fix = f'--mean-column "{figures.names[0]}"'
    else:
        fix = f'--only "{table.headings[figures.column]}={figures.names[0]}"'
    return InputError(
        f"{table.name}: {figures.source(table)} holds several figures for an item and period "
        f"({listed(figures.names)}), which must not be added up; say which is the demand, as in {fix}"
    )


def _number_column(table: Table, figures: _Figures, name: str | None, roles: Sequence[str]) -> int:
    """Find the column of a long table that has the numbers of all figures."""
    numbers = [c for c in table.spare_numbers() if c != figures.column]
    if not numbers:
        raise InputError(
            f"{table.name}: no column beside {figures.source(table)} holds numbers; add the demand"
        )
    named = [c for c in numbers if name and table.words[c] == word(name)]
    usual = [c for c in numbers if any(table.words[c] in ROLES[role] for role in (*roles, "quantity"))]
    return (named or usual or numbers)[0]


def _spread(layout: Layout, figures: _Figures, main: int, columns: Indices) -> Layout:
    """Leave the table a row for each record of the `main` figure. `columns` has each record's column."""
    table = layout.table
    kept = np.flatnonzero(figures.of_record == main)
    picked = {
        name: Picked(rows=np.where(records < 0, -1, layout.row[records]), columns=columns[records])
        for name, records in zip(figures.names, _partners(layout, figures, kept), strict=True)
    }
    dropped = set(columns.tolist())
    if figures.column is not None:
        dropped.add(figures.column)
    table.remarks.append(
        f"The figures in {figures.source(table)} are read as columns: {listed(figures.names)}."
    )
    table.spread(layout.row[kept], dropped, picked)
    ignored = set(map(word, table.dialect.ignored))
    table.words = ["" if own in ignored else own for own in table.words]
    if lost := [layout.names[k] for k in np.setdiff1d(layout.item, layout.item[kept])]:
        table.warnings.append(
            f"items without a row for {quoted(figures.names[main])} are ignored: {listed(lost)}."
        )
    layout = replace(layout.records(kept), row=np.arange(len(kept)), column=None)
    return layout.only(np.unique(layout.item).tolist(), np.unique(layout.period).tolist())


def _partners(layout: Layout, figures: _Figures, kept: Indices) -> Indices:
    """Give figures × `kept` records: the record of that figure that goes with it, or −1.

    Where an item and period come up again, as for a second customer, the second records go together.
    """
    key = layout.cell * len(figures.names) + figures.of_record
    earlier = layout.earlier(key)
    _, line = np.unique(layout.cell * (earlier.max() + 1) + earlier, return_inverse=True)
    records = np.full((len(figures.names), line.max() + 1), -1)
    records[figures.of_record, line] = np.arange(len(key))
    return records[:, line[kept]]
