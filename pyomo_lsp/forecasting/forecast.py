"""`forecast`: from a table of past demand to one that `import` reads."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.files import PathLike, atomically
from ..plan_files.sheets import Sheet, as_date, save_csv, save_workbook, width_for
from ..problem.errors import InputError, listed
from ..problem.parsing import whole_number
from ..problem.size_caps import check_size
from ..tables.demand.history import History, read_history
from ..tables.layout.calendar import Calendar
from ..tables.layout.future import continued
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
from .candidates import library
from .prediction import LEAST_PERIODS, Prediction, predict

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".csv", ".xlsx")
_PERIODS_A_YEAR = {"week": 52, "month": 12, "quarter": 4}
_NEW = 12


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
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """A row for each item and coming period, for `import_tables`. The keywords are the flags of the command.

    `history` is a path or a DataFrame. `progress` is called with the number of items done, and of all.
    """
    import pandas as pd

    library()
    whole_number("--horizon", horizon, 1)
    options = ImportOptions(
        sources=Sources(history=history),
        notation=Notation(encoding=encoding, decimal=decimal, date_order=date_order),
        headings=Headings(
            item_column=item_column,
            period_column=period_column,
            mean_column=mean_column,
            columns=columns,
            ignore_columns=ignore_columns,
            only=only,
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
    layout, count = past.layout, len(past.layout.names)
    check_length(past, LEAST_PERIODS, "a forecast")
    check_size(count, horizon)
    cycle = season_of(reading, layout.calendar, season)
    prediction = predict(
        past.demand, horizon, cycle, lambda done: progress(done, count) if progress else None
    )
    names, labels = [name or "item" for name in layout.names], continued(layout.calendar, horizon).labels
    described = texts_of("description", layout, None)
    table = {
        "item": np.repeat(np.array(names, object), horizon),
        **({"description": np.repeat(np.array(described, object), horizon)} if any(described) else {}),
        "period": np.tile(np.array(labels, object), count),
        "mean": prediction.mean.ravel(),
        "cumulative_std": prediction.cumulative_std.ravel(),
        "distribution": prediction.distribution.repeat(horizon),
        "method": prediction.model.repeat(horizon),
    }
    extent = f"Forecast: {horizon:,} periods ({labels[0]} to {labels[-1]})"
    report(reading, layout.calendar, [*describe_history(past, prediction, cycle), extent], log)
    return pd.DataFrame(table)


def check_length(history: History, least: int, purpose: str) -> None:
    if (periods := history.demand.shape[1]) < least:
        raise InputError(
            f"{history.layout.table.name}: the history has {periods} "
            f"period{'s' * (periods != 1)}, but {purpose} needs at least {least}; give a longer one"
        )


def season_of(reading: Reading, calendar: Calendar, season: int | None) -> int:
    """The periods after which a pattern may repeat: a year, or for days a week."""
    if season is not None:
        return whole_number("--season", season, 1, 1000)
    length = checked_span("--period-length", reading.options.times.period_length) or calendar.length
    if length and length.name == "day" and length.count == 1:
        return len({date.weekday() for date in calendar.dates}) or 7
    return _PERIODS_A_YEAR.get(length.name, 1) if length and length.count == 1 else 1


def describe_history(history: History, prediction: Prediction, season: int) -> Iterator[str]:
    names, labels, sales = history.layout.names, history.layout.calendar.labels, prediction.sales
    yield f"History: {len(names):,} items, {len(labels):,} periods ({labels[0]} to {labels[-1]})"
    models = [f"{count:,} {name}" for name, count in Counter(prediction.model).most_common()]
    yield f"Models: {', '.join(models)}"
    if season == 1:
        yield "No seasons are sought; --season gives the periods in a year."
    elif len(labels) < 1.5 * season:
        yield f"No seasons are sought, as that takes {-(-3 * season // 2)} periods."
    is_new = ~sales.is_dead & (sales.first > 0) & (len(labels) - sales.first < _NEW)
    for items, kind, done in (
        (is_new, "New items", "count from their first sale, and have the errors of similar items"),
        (sales.is_dead, "Dead items", "have long had no demand, and get a forecast of 0"),
        (sales.has_gaps, "Gaps", "are filled from the nearest periods; --missing-as-zero counts them as 0"),
        (sales.has_returns, "Returns", "come off the sales before them"),
    ):
        if items.any():
            yield f"{kind} ({listed([names[k] for k in np.flatnonzero(items)])}) {done}."
    if np.isnan(history.demand).any() and not (history.demand == 0).any():
        yield "Blanks count as 0, as the table has no zeros of its own."


def write_forecast(table: "pd.DataFrame", path: PathLike) -> None:
    header, rows = list(table.columns), table.to_numpy().tolist()
    with atomically(path) as temporary:
        if Path(path).suffix.lower() == ".csv":
            save_csv([header, *rows], temporary)
        else:
            dated = [
                [as_date(cell) if key == "period" else cell for key, cell in zip(header, row, strict=True)]
                for row in rows
            ]
            save_workbook({"forecast": Sheet([header, *dated], [width_for(table["item"])])}, temporary)
