"""Undo what a spreadsheet does to a month such as Nov-26: it reads the 26th of November of this year."""

from calendar import month_abbr
from datetime import datetime
from itertools import pairwise

from ..cells.table import Table
from .calendar import Calendar

_LEAST_MONTHS = 3
_YEARS_AROUND = 10  # how far a table's months may be from the year in which it was typed
_YEARS_AHEAD = range(-1, 3)  # the same for a warning, as dates on the 25th of each month are common enough


def turned_months(
    table: Table,
    calendar: Calendar,
    plan: Calendar | None = None,
    *,
    is_demand: bool = False,
    are_lines: bool = False,
) -> dict[str, str]:
    """Give the month that each label stands for, if the days are years. Else give none.

    That is clear where the months run over New Year, or where the `plan` was turned in the same way.
    The dates of orders, which `are_lines`, may fall so by chance, so they must also come in that order.
    """
    dates = calendar.dates
    if not dates or calendar.side or len({date.year for date in dates}) > 1:
        return {}
    year = dates[0].year
    ahead = {date.day - year % 100 for date in dates}
    if max(map(abs, ahead)) > _YEARS_AROUND:
        return {}
    months = sorted(map(_month, dates))
    is_like_the_plan = plan is not None and plan.turned_in == year and _fall_into(months, plan)
    if not is_like_the_plan and not (len(months) >= _LEAST_MONTHS and _follow_on(months)):
        return {}
    in_file = [_month(key) for key in dict.fromkeys(calendar.key_of.values()) if isinstance(key, datetime)]
    if are_lines and in_file != months:
        return {}
    example = f"{calendar.labels[0]} is {_name(_month(dates[0]))}"
    if is_like_the_plan or len(ahead) > 1:
        way_back = " --dated-by start keeps the dates." if is_demand else ""
        table.warnings.append(
            f"a spreadsheet seems to have turned months into days, so the day is read as the year: {example}."
            f"{way_back}"
        )
        return {
            label: _name(_month(key)) for label, key in calendar.key_of.items() if isinstance(key, datetime)
        }
    if ahead.pop() in _YEARS_AHEAD:
        table.warnings.append(
            f"the dates are read as they stand, but a spreadsheet may have made them of months, so that "
            f"{example}; if so, write them as {_month(dates[0]):%Y-%m}."
        )
    return {}


def _month(date: datetime) -> datetime:
    return datetime(date.year // 100 * 100 + date.day, date.month, 1)


def _name(month: datetime) -> str:
    return f"{month_abbr[month.month]} {month.year}"


def _follow_on(months: list[datetime]) -> bool:
    """Tell whether they are a month apart, or a quarter."""
    counts = [12 * month.year + month.month for month in months]
    return {after - before for before, after in pairwise(counts)} in ({1}, {3})


def _fall_into(months: list[datetime], plan: Calendar) -> bool:
    """Tell whether they are all of the plan's years, and some are its periods."""
    years = {date.year for date in plan.dates}
    return all(month.year in years for month in months) and not set(months).isdisjoint(plan.keys)
