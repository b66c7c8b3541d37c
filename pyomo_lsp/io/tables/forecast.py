"""Mean demand from the forecast table."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, blaming, listed, quoted
from ...problem.limits import MAX_ITEMS, check_size
from .layout import Layout, name_key
from .spellings import spelling
from .table import Table
from .vocabulary import KNOWN_WORDS, is_summary, is_total, mentions_total

BOUND = re.compile(r"(?:(.*?)[-_ .]+)?(lo|hi|lower|upper)(?:[-_ .]*(\d+(?:\.\d+)?) ?%?)?", re.IGNORECASE)
"""One end of a prediction interval: its model, its side and its level."""


@dataclass(frozen=True)
class Forecast:
    """`raw` has each record's mean as the table gives it, and NaN where it is blank."""

    layout: Layout
    column: int | None
    raw: Array

    @property
    def mean(self) -> Array:
        return np.fmax(self.raw, 0)


def value_column(table: Table, role: str, name: str | None = None) -> int:
    """The column with a usual name; or else a forecasting model's, or the only one with numbers."""
    if (column := table.column(role, name)) is not None:
        return column
    spare = [c for c in table.spare_columns() if table.words[c] and table.is_numeric(c)]
    models = {(bound[1] or "").lower() for heading in table.headings if (bound := BOUND.fullmatch(heading))}
    found = [c for c in spare if table.headings[c].lower() in models] or [
        c
        for c in spare
        if not (BOUND.fullmatch(table.headings[c]) or is_summary(table.headings[c]))
        and (table.words[c] not in KNOWN_WORDS or (role != "mean" and len(spare) == 1))
    ]
    if len(found) != 1:
        fix = "name it with --mean-column" if role == "mean" else f"call it {role!r}"
        choices = [table.headings[c] for c in found] or table.headings
        raise InputError(
            f"{table.name}: row {table.header_row}: which of {listed(choices, 8)} holds the {role}? "
            f"{fix.capitalize()}"
        )
    table.used[found[0]] = role
    return found[0]


def read_forecast(
    layout: Layout,
    mean_name: str | None,
    start: str | None,
    horizon: int | None,
    listed_items: Collection[str],
) -> Forecast:
    column = value_column(layout.table, "mean", mean_name) if layout.column is None else None
    periods = _chosen_periods(layout, start, horizon)
    if len(periods) < len(layout.calendar.keys):
        layout = layout.only(range(len(layout.names)), periods)
    with blaming(layout.table.name):
        # One row too many may yet turn out to be a total.
        check_size(len(layout.names) - (len(layout.names) == MAX_ITEMS + 1), len(periods))
    raw = layout.values(column)
    if totals := _totals(layout, raw, listed_items):
        layout.table.remarks.append(
            f"Rows of totals are ignored: {listed([layout.names[k] for k in totals])}."
        )
        raw = raw[~np.isin(layout.item, totals)]
        layout = layout.only(sorted(set(range(len(layout.names))) - set(totals)), range(len(periods)))
    item_column = layout.table.column_of("item")
    if "" in layout.names and item_column is not None:
        record = int(np.argmax(layout.item == layout.names.index("")))
        raise InputError(f"{layout.place(record, item_column)}: the item's name is blank; fill it in")
    return Forecast(layout, column, raw)


def check_demand(
    forecast: Forecast, *, clip_negative: bool, missing_as_zero: bool, sum_repeats: bool
) -> None:
    layout, raw = forecast.layout, forecast.raw
    counts = layout.total(np.ones(len(raw)))
    if not sum_repeats:
        layout.refuse_repeats("remove one, or add them up with --sum-repeats")
    for wrong, allowed, fault, fix, done in (
        (
            np.isnan(raw),
            missing_as_zero,
            "blank",
            "fill it in, or use --missing-as-zero",
            "blank demands count as 0",
        ),
        (
            raw < 0,
            clip_negative,
            "negative",
            "correct it, or use --clip-negative",
            "negative demands count as 0",
        ),
    ):
        if wrong.any() and not allowed:
            n = int(wrong.argmax())
            subject = layout.subject(layout.item[n], layout.period[n])
            raise InputError(f"{layout.place(n, forecast.column)}: the demand of {subject} is {fault}; {fix}")
        if wrong.any():
            layout.table.remarks.append(f"{wrong.sum():,} {done}.")
    if (counts == 0).any():
        if not missing_as_zero:
            subject = layout.subject(*np.argwhere(counts == 0)[0])
            raise InputError(
                f"{layout.table.name}: the row for {subject} is missing; add it, or use --missing-as-zero"
            )
        layout.table.remarks.append(f"{(counts == 0).sum():,} missing demands count as 0.")


def _chosen_periods(layout: Layout, start: str | None, horizon: int | None) -> range:
    calendar, first = layout.calendar, 0
    extent = f"the periods run from {calendar.labels[0]} to {calendar.labels[-1]}"
    if start is not None:
        found = spelling(start)
        meant = (
            [calendar.key_of[start]] if start in calendar.key_of else found.moments.values() if found else []
        )
        matches = {calendar.keys.index(key) for key in meant if key in calendar.keys}
        if len(matches) != 1:
            raise InputError(
                f"{layout.table.name}: --start {quoted(start)} does not name one period; {extent}"
            )
        first = matches.pop()
    if horizon is not None and first + horizon > len(calendar.keys):
        left = len(calendar.keys) - first
        raise InputError(
            f"{layout.table.name}: --horizon {horizon} is more than the {left} periods there are; {extent}"
        )
    return range(first, first + horizon if horizon else len(calendar.keys))


def _totals(layout: Layout, raw: Array, listed_items: Collection[str]) -> list[int]:
    """The rows that say they are totals. One that may be an item's name must also add up."""
    suspects = [
        k for k, name in enumerate(layout.names) if not name or mentions_total(name) or is_total(name)
    ]
    if not suspects or len(layout.names) == 1:
        return []
    demand = layout.total(np.nan_to_num(raw))
    is_item = ~np.isin(np.arange(len(demand)), suspects)
    running = np.vstack([np.zeros(demand.shape[1]), (demand * is_item[:, None]).cumsum(axis=0)])
    totals = []
    for previous, k in zip([0, *suspects], suspects, strict=False):
        sums = (running[-1], running[k] - running[previous])
        adds_up = demand[k].any() and any(np.allclose(demand[k], total, rtol=2e-3) for total in sums)
        if adds_up or (is_total(layout.names[k]) and name_key(layout.names[k]) not in listed_items):
            totals.append(k)
    return totals if len(totals) < len(layout.names) else []
