"""`calibrate`: the prices for `steer`, from an instance and a table of past demand."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..forecasting.candidates import library
from ..forecasting.forecast import forecast, season_of
from ..problem.errors import InputError, check_options, listed
from ..problem.formatting import amount, counted
from ..problem.instance import Instance, shop_of
from ..tables.demand.history import History, read_history
from ..tables.options import ImportOptions
from ..tables.reading import Reading
from ..tables.summary import report
from .bisection import Past, calibration
from .prices import MOST_PRICE, priceable, whose
from .steer import unsteered, why_not_priceable

_RECENT_PERIODS = 12
_MOST_CHANGE = 3  # as a factor; a month is more weeks than that


def calibrate(
    instance: Instance,
    history: Any,
    *,
    season: int | None = None,
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **reading_keywords: Any,
) -> dict[str, Any]:
    """Find the prices on shortage that would have kept the instance's promises in the history's last periods.

    `history` is a path or a DataFrame. `season`, `log` and the further keywords are those of `forecast`.
    `progress` is called with the number of replays done, and of all. The result has `price` and
    `group_prices`, which are keywords of `steer`.

    Raises `InputError` if no price can stand for a target, or if the history is faulty or of other items.
    """
    library()
    if not priceable(unsteered(instance).service):
        raise InputError(why_not_priceable(instance.service))
    known = [key for key in inspect.signature(forecast).parameters if key != "horizon"]
    check_options(reading_keywords, known)
    reading = Reading(ImportOptions.from_keywords(history=history, **reading_keywords))
    sales = read_history(reading)
    past = _past_of(instance, sales, season_of(reading, sales.layout.calendar, season))
    prices, doubts = calibration(instance, past, progress or (lambda *_: None))
    for group, price in prices.items():
        if price >= MOST_PRICE:
            raise InputError(
                f"the price for {whose(group)} would be {price:g}, but steer takes less than {MOST_PRICE:g}; "
                "check the items' costs and weights, or count money in larger units"
            )
    sales.layout.table.warnings += [*_misfit(instance, past), *doubts]
    report(reading, sales.layout.calendar, list(_describe(instance, past, sales)), log)
    return {"price": prices.pop(None, None), "group_prices": prices}


def _past_of(instance: Instance, history: History, season: int) -> Past:
    row_of = {name or "item": row for row, name in enumerate(history.layout.names)}
    rows = np.array([row_of.get(name, -1) for name in instance.item_names])
    if (rows < 0).all():
        raise InputError(
            f"{history.layout.table.name}: it has none of the instance's items, such as "
            f"{listed(instance.item_names)}; give the history that the forecast was made from"
        )
    return Past(history.demand, season, rows)


def _misfit(instance: Instance, past: Past) -> Iterator[str]:
    """Other units, or periods of another length, would give a price that looks as good as the right one."""
    recent = past.by_item(np.nan_to_num(past.demand[:, -_RECENT_PERIODS:])).mean(axis=1).sum()
    coming = instance.demand_mean[past.rows >= 0].mean(axis=1).sum()
    if max(recent, coming) > _MOST_CHANGE * min(recent, coming):
        yield (
            f"Its last periods have {amount(recent)} units each, and the instance's have {amount(coming)}. "
            "Unless that is a season, check that units and periods are those of the forecast."
        )


def _describe(instance: Instance, past: Past, history: History) -> Iterator[str]:
    labels = history.layout.calendar.labels[past.replayed.start :]
    if labels:
        yield f"Replayed: {counted(len(labels), 'period')} ({labels[0]} to {labels[-1]})"
    if past.is_short:
        yield "The history is short, so demand drawn from the forecast is replayed too."
    is_missing = (past.rows < 0) & shop_of(instance).is_sold
    if is_missing.any():
        names = [instance.item_names[item] for item in np.flatnonzero(is_missing)]
        yield f"The history lacks {listed(names)}, so the prices are those of the other items."
