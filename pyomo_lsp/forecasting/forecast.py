"""`forecast` turns a table of past demand into one that `import` reads."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.files import PathLike, atomically
from ..plan_files.sheets import Sheet, as_date, save_csv, save_workbook, width_for
from ..problem.arrays import Mask
from ..problem.errors import InputError, listed
from ..problem.formatting import counted
from ..problem.parsing import whole_number
from ..problem.size_caps import check_size
from ..tables.cells.period_words import DAYS_A_WEEK
from ..tables.demand.history import History, read_history
from ..tables.layout.calendar import Calendar
from ..tables.layout.future import continued
from ..tables.layout.layout import Layout
from ..tables.layout.sides import SIDE_HEADING, side_to_hand_on
from ..tables.options import (
    DemandOptions,
    Headings,
    ImportOptions,
    Notation,
    Sources,
    TimeOptions,
)
from ..tables.production.item_data import texts_of
from ..tables.reading import Reading, checked_span
from ..tables.summary import report
from .candidates import library, periods_for_seasons
from .cleaning import Sales
from .prediction import LEAST_PERIODS, Prediction, predict

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".csv", ".xlsx")
_PERIODS_A_YEAR = {"week": 52, "month": 12, "quarter": 4}
_LONGEST_SEASON = 1000
_FREAK = 20  # times the median period
_NEW_FOR = 12  # periods, for which the summary calls an item new


def forecast(
    history: Any,
    *,
    horizon: int,
    season: int | None = None,
    bucket: str | None = None,
    item_column: str | None = None,
    period_column: str | None = None,
    mean_column: str | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    ignore_columns: Iterable[str] = (),
    only: Mapping[str, Any] | None = None,
    clip_negative: bool = False,
    missing_as_zero: bool = False,
    sum_repeats: bool = False,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    period_length: str | None = None,
    exclude: Mapping[str, Any] | None = None,
    skip_undated: bool = False,
    all_rows: bool = False,
    dated_by: str | None = None,
    time_zone: str | None = None,
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """Give a DataFrame for `import_tables`, with a row for each item and each of `horizon` coming periods.

    `history` is a path or a DataFrame, and the keywords are the flags of `pyomo-lsp forecast`. `log` is as
    for `import_tables`. `progress` is called with the number of items done, and of all.

    Raises `InputError` if the history is faulty or too short, or if statsforecast is not installed.
    """
    import pandas as pd

    library()
    whole_number("--horizon", horizon, 1)
    options = ImportOptions(
        sources=Sources(history=history),
        notation=Notation(
            encoding=encoding, decimal=decimal, date_order=date_order, dated_by=dated_by, time_zone=time_zone
        ),
        headings=Headings(
            item_column=item_column,
            period_column=period_column,
            mean_column=mean_column,
            columns=columns,
            ignore_columns=ignore_columns,
            only=only,
            exclude=exclude,
            skip_undated=skip_undated,
            all_rows=all_rows,
        ),
        demand=DemandOptions(
            bucket=bucket,
            horizon=horizon,
            clip_negative=clip_negative,
            missing_as_zero=missing_as_zero,
            sum_repeats=sum_repeats,
        ),
        times=TimeOptions(period_length=period_length),
    )
    reading = Reading(options)
    past = read_history(reading)
    check_length(past, LEAST_PERIODS, "a forecast")
    calendar = past.layout.calendar
    count = len(past.layout.names)
    check_size(count, horizon)
    season = season_of(reading, calendar, season)

    def tell(done: int) -> None:
        if progress:
            progress(done, count)

    prediction = predict(past.demand, horizon, season, tell)
    labels = continued(calendar, horizon).labels
    table = _columns(past.layout, labels, prediction)
    extent = f"Forecast: {counted(horizon, 'period')} ({labels[0]} to {labels[-1]})"
    report(reading, calendar, [*_describe_history(past, prediction, season), extent], log)
    return pd.DataFrame(table)


def _columns(layout: Layout, labels: list[str], prediction: Prediction) -> dict[str, Any]:
    def for_each_period(by_item: Any) -> Any:
        return np.array(by_item, object).repeat(len(labels))

    columns = {"item": for_each_period([name or "item" for name in layout.names])}
    descriptions = texts_of("description", layout, None)
    if any(descriptions):
        columns["description"] = for_each_period(descriptions)
    columns["period"] = np.tile(np.array(labels, object), len(layout.names))
    columns |= {
        "mean": prediction.mean.ravel(),
        "cumulative_std": prediction.cumulative_std.ravel(),
        "distribution": for_each_period(prediction.distribution),
        "method": for_each_period(prediction.model),
    }
    if side := side_to_hand_on(layout.calendar, labels):
        columns[SIDE_HEADING] = for_each_period([side] * len(layout.names))
    return columns


def check_length(history: History, least: int, purpose: str) -> None:
    periods = history.demand.shape[1]
    if periods < least:
        length = "1 period" if periods == 1 else f"{periods} periods"
        raise InputError(
            f"{history.layout.table.name}: the history has {length}, but {purpose} needs at least {least}; "
            "give a longer one"
        )


def season_of(reading: Reading, calendar: Calendar, season: int | None) -> int:
    """Give the periods after which a pattern may repeat: the user's `season`, a year, a week or a day."""
    if season is not None:
        return whole_number("--season", season, 1, _LONGEST_SEASON)
    if calendar.is_dated and calendar.is_within_days:
        return min(len({date.time() for date in calendar.dates}), _LONGEST_SEASON)
    length = checked_span("--period-length", reading.options.times.period_length) or calendar.length
    if length is None:
        return 1
    if length.name == "day" and length.count == 1:
        return len({date.weekday() for date in calendar.dates}) or DAYS_A_WEEK
    periods = _PERIODS_A_YEAR.get(length.name, 1) / length.count
    return int(periods) if periods >= 1 and periods.is_integer() else 1


def _describe_history(history: History, prediction: Prediction, season: int) -> Iterator[str]:
    names = history.layout.names
    labels = history.layout.calendar.labels
    sales = prediction.sales
    yield f"History: {counted(len(names), 'item')}, {len(labels):,} periods ({labels[0]} to {labels[-1]})"
    models = [f"{count:,} {name}" for name, count in Counter(prediction.model).most_common()]
    yield f"Models: {', '.join(models)}"
    if season == 1:
        yield "No seasons are sought; --season gives the periods in a year."
    elif len(labels) < periods_for_seasons(season):
        yield f"No seasons are sought, as that takes {periods_for_seasons(season)} periods."
    is_new = ~sales.is_dead & (sales.first > 0) & (len(labels) - sales.first < _NEW_FOR)
    for items, kind, done in (
        (is_new, "New items", "count from their first sale, and have the errors of similar items"),
        (sales.is_dead, "Dead items", "have long had no demand, and get a forecast of 0"),
        (sales.has_gaps, "Gaps", "are filled from the nearest periods; --missing-as-zero counts them as 0"),
        (
            _has_freak_order(sales),
            "Freak orders",
            "raise their items' forecasts; remove any that will not recur",
        ),
        (sales.has_returns, "Returns", "come off the sales before them"),
    ):
        if items.any():
            yield f"{kind} ({listed([names[k] for k in np.flatnonzero(items)])}) {done}."
    if np.isnan(history.demand).any() and not (history.demand == 0).any():
        yield "Blanks count as 0, as the table has no zeros of its own."


def _has_freak_order(sales: Sales) -> Mask:
    """By item. A spare part's few sales are no freaks, as most of its periods have none."""
    usual = np.median(sales.demand, axis=1)
    return (usual > 0) & (sales.demand.max(axis=1) > _FREAK * usual)


def write_forecast(table: "pd.DataFrame", path: PathLike) -> None:
    header = list(table.columns)
    rows = table.to_numpy().tolist()
    with atomically(path) as temporary:
        if Path(path).suffix.lower() == ".csv":
            save_csv([header, *rows], temporary)
        else:
            dated = [
                [as_date(cell) if key == "period" else cell for key, cell in zip(header, row, strict=True)]
                for row in rows
            ]
            save_workbook({"forecast": Sheet([header, *dated], [width_for(table["item"])])}, temporary)
