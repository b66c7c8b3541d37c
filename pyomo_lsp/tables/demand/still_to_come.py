"""Tell the periods at the end of a report that are still to come from those in which nothing was sold."""

from datetime import datetime, timedelta

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ..cells.period_words import DAYS_A_WEEK
from ..cells.table import Table
from ..cells.units import Span
from ..layout.calendar import Calendar

_SEASONS = {
    Span("day"): (364,),
    Span("week"): (52, 53),
    Span("week", 4): (13,),
    Span("month"): (12,),
    Span("quarter"): (4,),
}
"""So many periods earlier it was the same time of year."""
_SEASONS_IF_UNKNOWN = (12, 52)
_OFF_SEASON = 0.25  # of the mean demand
_UNLIKELY = 1e-3  # the chance that all items are quiet for so long
_OFTEN = 0.1  # of the periods
_UNUSUAL_RUN = 2  # times the longest run without any demand so far
_LEAST_TO_STOP_TOGETHER = 3  # items; fewer may just have been discontinued
_TRICKLE = 0.15  # of the usual total of all items
_LOW = 2 * _TRICKLE  # an earlier total below this is a precedent for a trickle
_RECENT = 12  # periods, which give the usual total
_LEAST_PAST = 6  # periods


def real_periods(table: Table, calendar: Calendar, demand: Floats, *, missing_as_zero: bool) -> int:
    """Count the periods that have happened, and say so. `demand` is NaN where the table has no figure."""
    periods = demand.shape[1]
    sold = np.abs(np.nan_to_num(demand))
    if not sold.any():
        return periods
    if (end := _before_a_trickle(sold, calendar)) is not None:
        return _without_the_trickle(table, calendar, sold, end, missing_as_zero=missing_as_zero)
    with_sales = _through_last(np.count_nonzero(sold, axis=0))
    with_figures = _through_last(np.count_nonzero(~np.isnan(demand), axis=0))
    if with_sales == periods:
        return periods

    are_blank = with_figures < periods
    real = with_figures if are_blank else with_sales
    past = demand[:, :real]
    blanks_may_be_zeros = np.isnan(past).any() and not (past == 0).any()
    if (blanks_may_be_zeros or not are_blank) and _may_be_quiet(sold[:, :real], periods - real, calendar):
        return periods

    which = _periods_from(calendar, real)
    if missing_as_zero or not (are_blank or _is_no_discontinuation(sold, real, calendar)):
        table.warnings.append(
            f"there is no demand in {which}, which is read as 0; remove any period that is still to come."
        )
        return periods
    outcome = _ending(calendar, real)
    if are_blank:
        table.remarks.append(f"No item has a figure in {which}, so {outcome}")
    else:
        table.warnings.append(f"no item has any demand in {which}, so {outcome}")
    return real


def _periods_from(calendar: Calendar, first: int) -> str:
    labels = calendar.labels[first:]
    return f"period {labels[0]}" if len(labels) == 1 else f"periods {labels[0]} to {labels[-1]}"


def _ending(calendar: Calendar, real: int) -> str:
    return f"the history is taken to end with {calendar.labels[real - 1]}; --missing-as-zero reads on."


def _before_a_trickle(sold: Floats, calendar: Calendar) -> int | None:
    """Count the periods before the demand collapses to a few orders, unless the past explains that."""
    total = sold.sum(axis=0)
    most_from = np.maximum.accumulate(total[::-1])[::-1]
    ends = (t for t in range(_LEAST_PAST, len(total)) if 0 < most_from[t] <= _TRICKLE * _usual(total[:t]))
    real = next(ends, None)
    if real is None:
        return None
    run = len(total) - real
    year = max(_seasons(calendar, run), default=real)
    if np.count_nonzero(total[real:]) > min(real, year):  # orders do not reach so far ahead
        return None
    usual = _usual(total[:real])
    without_trickles = sold[:, :real] * (total[:real] > _TRICKLE * usual)
    if total[:real].min() <= _LOW * usual and _may_be_quiet(without_trickles, run, calendar):
        return None
    return None if _items_go_on(sold, real) else real


def _usual(total: Floats) -> float:
    return float(np.median(total[-_RECENT:]))


def _items_go_on(sold: Floats, real: int) -> bool:
    """The total collapses too where only a best seller ends. Items weigh by how often they sell."""
    recent = sold[:, :real][:, -_RECENT:]
    goes_on = sold[:, real:].mean(axis=1) > _OFF_SEASON * recent.mean(axis=1)
    weight = np.count_nonzero(recent, axis=1)
    return bool(weight[goes_on].sum() >= weight[~goes_on].sum())


def _without_the_trickle(
    table: Table, calendar: Calendar, sold: Floats, real: int, *, missing_as_zero: bool
) -> int:
    periods = sold.shape[1]
    past = sold[:, :real].sum(axis=0)
    is_unheard_of = periods - real > _longest_pause(past <= _LOW * _usual(past))
    finding = f"the demand of all items falls to a trickle in {_periods_from(calendar, real)}"
    if missing_as_zero or not (is_unheard_of and _is_no_discontinuation(sold, real, calendar)):
        table.warnings.append(f"{finding}, which is read as it is; remove any period that is still to come.")
        return periods
    table.warnings.append(f"{finding}, as with orders placed ahead, so {_ending(calendar, real)}")
    return real


def _longest_pause(is_quiet: Mask) -> int:
    return int(np.diff(np.flatnonzero(~is_quiet)).max(initial=1)) - 1


def _through_last(items_by_period: Indices) -> int:
    return int(np.flatnonzero(items_by_period)[-1]) + 1


def _may_be_quiet(sold: Floats, run: int, calendar: Calendar) -> bool:
    """Tell whether the past, items × periods, makes a `run` of periods without any demand believable."""
    total = sold.sum(axis=0)
    seasons = [season for season in _seasons(calendar, run) if run <= season <= len(total)]
    if any(total[-season:][:run].mean() < _OFF_SEASON * total.mean() for season in seasons):
        return True
    first = int(np.flatnonzero(total)[0])
    if not seasons and run <= _UNUSUAL_RUN * first:  # one season, between two quiet times
        return True
    return _are_slow(sold[:, first:], run) or _often_pause_together(total[first:] == 0, run, seasons)


def _seasons(calendar: Calendar, run: int) -> tuple[int, ...]:
    if calendar.length == Span("day") and run <= DAYS_A_WEEK:  # a weekend
        return (DAYS_A_WEEK, *_SEASONS[Span("day")])
    return _SEASONS.get(calendar.length, ()) if calendar.length else _SEASONS_IF_UNKNOWN


def _are_slow(sold: Floats, run: int) -> bool:
    """Take items and periods as independent. One more quiet period is assumed, so that none is impossible."""
    is_sold = sold[sold.any(axis=1)] > 0
    chance_of_quiet = 1 - is_sold.sum(axis=1) / (is_sold.shape[1] + 1)
    return bool(run * np.log(chance_of_quiet).sum() > np.log(_UNLIKELY))


def _often_pause_together(is_quiet: Mask, run: int, seasons: list[int]) -> bool:
    """Items that one customer orders now and then do. A pause that comes every year does not count."""
    out_of_turn = [is_quiet[season:] & ~is_quiet[:-season] for season in seasons if season < len(is_quiet)]
    share = min(pauses.mean() for pauses in (is_quiet, *out_of_turn))
    return bool(share > _OFTEN and run <= _UNUSUAL_RUN * _longest_pause(is_quiet))


def _is_no_discontinuation(sold: Floats, real: int, calendar: Calendar) -> bool:
    """Zeros of one or two items are still to come only if they fill up a year, after a whole one."""
    if np.count_nonzero(sold.any(axis=1)) >= _LEAST_TO_STOP_TOGETHER:
        return True
    run = sold.shape[1] - real
    seasons = _SEASONS.get(calendar.length, ()) if calendar.length else ()
    return bool(seasons) and run < seasons[0] <= real and _ends_a_year(calendar)


def _ends_a_year(calendar: Calendar) -> bool:
    if not calendar.is_dated:
        return False
    end = calendar.edges()[-1].item()
    return bool(abs(end - datetime(end.year + (end.month == 12), 1, 1)) <= timedelta(DAYS_A_WEEK))
