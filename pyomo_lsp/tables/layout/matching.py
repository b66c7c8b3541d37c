"""Line a second table up with the forecast's items and periods."""

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.errors import InputError, quoted
from .alignment import aligned
from .layout import Layout
from .names import near_miss, positions


def matched(
    other: Layout,
    column: int | None,
    forecast: Layout,
    what: str,
    *,
    required: Mask,
    values: Floats | None = None,
) -> Floats:
    """Give the other table's figures as the forecast's items × periods, and 0 where there is none.

    They are `values` by record, or else those in `column`. Where they are `required`, they may not be absent.
    `what` they are is for messages.
    """
    other = aligned(other, forecast.calendar)
    items = _items(other, forecast, what)
    periods = _periods(other, forecast, what)
    kept = other.only(items, periods)
    or_name = ", or name the item column with --column item=HEADING" if other.names == [""] else ""
    kept.refuse_repeats(f"remove one{or_name}")
    if values is None:
        values = kept.values(column)
    else:
        values = values[np.isin(other.item, items) & np.isin(other.period, periods)]
    for n in np.flatnonzero((values < 0) | (np.isnan(values) & required[kept.item, kept.period])):
        fault = "negative; correct it" if values[n] < 0 else "blank; fill it in"
        raise InputError(f"{kept.place(n, column)}: the {what} of {kept.subject_of(n)} is {fault}")
    for k, t in np.argwhere(required & (kept.counts() == 0)):
        raise InputError(f"{kept.table.name}: the row for {kept.subject(k, t)} is missing; add it")
    return kept.total(np.nan_to_num(values))


def _items(other: Layout, forecast: Layout, what: str) -> list[int]:
    """One series goes with one series, whatever they are called."""
    if len(other.names) == 1 and len(forecast.names) == 1:
        return [0]
    items = positions(forecast.names, other.names).tolist()
    if -1 in items:
        name = forecast.names[items.index(-1)]
        raise InputError(
            f"{other.table.name}: item {quoted(name)} has no {what}{near_miss(name, other.names)}; add it"
        )
    return items


def _periods(other: Layout, forecast: Layout, what: str) -> list[int]:
    position = {key: t for t, key in enumerate(other.calendar.keys)}
    for key, label in zip(forecast.calendar.keys, forecast.calendar.labels, strict=True):
        if key not in position:
            raise InputError(
                f"{other.table.name}: period {label} has no {what}, as this table runs from "
                f"{other.calendar.labels[0]} to {other.calendar.labels[-1]}; add it, or plan fewer "
                "periods with --start and --horizon"
            )
    return [position[key] for key in forecast.calendar.keys]
