"""Line a second table up with the forecast's items and periods."""

from collections.abc import Iterable

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted
from .layout import Layout, name_key


def loose_key(name: str) -> str:
    """What is left of a name after a spreadsheet or a typist has had it."""
    return " ".join(name_key(name).casefold().split()).lstrip("'0")


def near_miss(name: str, others: Iterable[str]) -> str:
    alike = [other for other in others if loose_key(other) == loose_key(name)]
    return f" (it has {quoted(alike[0])}, but names must match exactly)" if alike else ""


def matched(other: Layout, column: int | None, forecast: Layout, what: str, required: Array) -> Array:
    """Figures in the shape of `required`, which has one row if `other` is not by item. 0 where absent."""
    table, items = other.table, [0]
    if len(other.names) > 1 or len(required) > 1:
        position = {name_key(name): k for k, name in enumerate(other.names)}
        for name in forecast.names:
            if name_key(name) not in position:
                raise InputError(
                    f"{table.name}: item {quoted(name)} has no {what}{near_miss(name, other.names)}; add it"
                )
        items = [position[name_key(name)] for name in forecast.names]
    periods = {key: t for t, key in enumerate(other.calendar.keys)}
    for key, label in zip(forecast.calendar.keys, forecast.calendar.labels, strict=True):
        if key not in periods:
            raise InputError(
                f"{table.name}: period {label} has no {what}, as this table runs from "
                f"{other.calendar.labels[0]} to "
                f"{other.calendar.labels[-1]}; add it, or plan fewer periods with --start and --horizon"
            )
    other = other.only(items, [periods[key] for key in forecast.calendar.keys])
    other.refuse_repeats("remove one")
    values = other.values(column)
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
