"""Match the periods of two tables by the days that they cover, whichever day each names them by."""

from calendar import MONDAY, SUNDAY
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from ...problem.errors import InputError
from ..cells.table import Table
from ..cells.units import DAYS
from .calendar import Calendar, Key
from .coverage import WEEKDAYS
from .layout import Layout

_SAME_PERIOD = 0.85  # of the days: weeks from Sunday and from Monday have six of seven in common
_WORKING_DAYS = 5  # weeks that have these in common are the same too
_HALF_A_WEEK = timedelta(3)


def aligned(layout: Layout, plan: Calendar) -> Layout:
    """Give a second table's periods the keys of the `plan`'s that they are."""
    own = layout.calendar
    table = layout.table
    if not (own.is_dated and plan.is_dated):
        return layout
    _refuse_days_for_hours(table, own, plan)
    is_stated_otherwise = own.side is not None and plan.side is not None and own.side != plan.side
    if plan.is_within_days or (not set(own.keys).isdisjoint(plan.keys) and not is_stated_otherwise):
        return layout
    meant = _same_periods(own, plan)
    if plan.keys[0] not in meant.values():
        _refuse_if_sundays_start(table, own, plan)
    if not meant:
        _refuse_other_weeks(table, own, plan)
        return layout
    warn_of_sundays(table, plan)
    warn_of_own_sundays(table, own)
    # The other periods keep their labels as keys, so that none can pass for one of the plan's.
    key_of: dict[Key, Key] = {
        key: meant.get(key, label) for key, label in zip(own.keys, own.labels, strict=True)
    }
    calendar = replace(
        plan,
        labels=own.labels,
        keys=list(key_of.values()),
        key_of={label: key_of[key] for label, key in own.key_of.items()},
        utc_times=own.utc_times,
    )
    return replace(layout, calendar=calendar)


def _refuse_days_for_hours(table: Table, own: Calendar, plan: Calendar) -> None:
    if own.is_within_days and not plan.is_within_days:
        raise InputError(
            f"{table.name}: its periods, such as {own.labels[0]}, are shorter than a day, but the plan's are "
            "not; give one figure for each period of the plan"
        )
    if plan.is_within_days and not own.has_times and len(plan.keys) > 1:
        raise InputError(
            f"{table.name}: its periods are whole days or longer, but the plan's, such as {plan.labels[0]}, "
            "are shorter than a day; give one figure for each period of the plan"
        )


def _refuse_if_sundays_start(table: Table, own: Calendar, plan: Calendar) -> None:
    if plan.has_bare_sundays and plan.keys[0] in _same_periods(own, plan.dated_by("start")).values():
        raise InputError(
            f"{table.name}: period {plan.labels[0]} is missing, as this table starts with {own.labels[0]}; "
            f"add it{sunday_hint(plan)}"
        )


def _same_periods(own: Calendar, plan: Calendar) -> dict[Key, Key]:
    starts, ends = own.extents()
    plan_starts, plan_ends = plan.extents()
    period = plan.locate((starts + (ends - starts) // 2).tolist()).clip(0, len(plan.keys) - 1)
    shared = np.minimum(ends, plan_ends[period]) - np.maximum(starts, plan_starts[period])
    longer = np.maximum(ends - starts, (plan_ends - plan_starts)[period])
    is_same = shared / longer >= _SAME_PERIOD
    if _are_sure_weeks(own) and _are_sure_weeks(plan):
        first = np.maximum(starts, plan_starts[period]).astype("M8[D]")
        is_same |= np.busday_count(first, first + shared.astype("m8[D]")) == _WORKING_DAYS
    return {own.keys[t]: plan.keys[period[t]] for t in np.flatnonzero(is_same)}


def _are_sure_weeks(calendar: Calendar) -> bool:
    """A bare Saturday may as well end its week as start it."""
    is_sure = calendar.side is not None or calendar.dates[0].weekday() in (MONDAY, SUNDAY)
    return calendar.days == DAYS["week"] and is_sure


def _refuse_other_weeks(table: Table, own: Calendar, plan: Calendar) -> None:
    if own.days != DAYS["week"] or plan.days != DAYS["week"]:
        return
    own_start, plan_start = (calendar.edges()[0].item() for calendar in (own, plan))
    if own_start.weekday() != plan_start.weekday():
        or_ends = "" if plan.side else ", or give --dated-by end if the demand's dates end their weeks"
        raise InputError(
            f"{table.name}: its weeks start on a {WEEKDAYS[own_start.weekday()]}, but the plan's on a "
            f"{WEEKDAYS[plan_start.weekday()]}; name them as the plan does, such as {plan.labels[0]}{or_ends}"
        )


def middle_of_week(date: datetime, calendar: Calendar) -> datetime:
    """Give the middle of the week that a `date` of the `calendar` is said to name, or else the date."""
    if calendar.stated_days != DAYS["week"]:
        return date
    return date - _HALF_A_WEEK if calendar.names_ends else date + _HALF_A_WEEK


def warn_of_sundays(table: Table, demand: Calendar) -> None:
    """Call this where a figure of the `table` would land elsewhere if the `demand`'s Sundays were starts."""
    if demand.has_bare_sundays:
        table.warnings.append(
            "the demand's dates are Sundays, and are taken as the last days of their weeks; --dated-by start "
            "makes them the first, and --dated-by end confirms it."
        )


def warn_of_own_sundays(table: Table, own: Calendar) -> None:
    if own.has_bare_sundays:
        table.warnings.append(
            "its dates are Sundays, and are taken as the last days of their weeks; if they are the first, "
            f"write them as W/C {own.labels[0]}, or head their column 'Week starting'."
        )


def sunday_hint(demand: Calendar) -> str:
    """Give the end of a message about periods that a second table lacks."""
    if not demand.has_bare_sundays:
        return ""
    return ". The demand's Sundays are taken to end their weeks; if they start them, give --dated-by start"
