"""Line a second table up with the forecast's items and periods."""

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted
from .layout import Layout
from .names import near_miss, positions


def matched(
    other: Layout,
    column: int | None,
    forecast: Layout,
    what: str,
    required: Array,
    values: Array | None = None,
) -> Array:
    """Figures in the shape of `required`; 0 where absent. They are `values` by record, or
    else those in `column`.
    """
    table, items = other.table, [0]
    if len(other.names) > 1 or len(required) > 1:
        items = positions(forecast.names, other.names).tolist()
        for name, k in zip(forecast.names, items, strict=True):
            if k < 0:
                raise InputError(
                    f"{table.name}: item {quoted(name)} has no {what}{near_miss(name, other.names)}; add it"
                )
    periods = {key: t for t, key in enumerate(other.calendar.keys)}
    for key, label in zip(forecast.calendar.keys, forecast.calendar.labels, strict=True):
        if key not in periods:
            raise InputError(
                f"{table.name}: period {label} has no {what}, as this table runs from "
                f"{other.calendar.labels[0]} to {other.calendar.labels[-1]}; add it, or plan fewer "
                "periods with --start and --horizon"
            )
    wanted = [periods[key] for key in forecast.calendar.keys]
    is_kept, other = np.isin(other.item, items) & np.isin(other.period, wanted), other.only(items, wanted)
    other.refuse_repeats("remove one")
    values = other.values(column) if values is None else values[is_kept]
    wrong = (values < 0) | (np.isnan(values) & required[other.item, other.period])
    if wrong.any():
        n = int(wrong.argmax())
        fault = "negative; correct it" if values[n] < 0 else "blank; fill it in"
        raise InputError(
            f"{other.place(n, column)}: the {what} of {other.subject(other.item[n], other.period[n])} "
            f"is {fault}"
        )
    for k, t in np.argwhere(required & (other.total(np.ones(len(values))) == 0)):
        raise InputError(f"{table.name}: the row for {other.subject(k, t)} is missing; add it")
    return other.total(np.nan_to_num(values))
