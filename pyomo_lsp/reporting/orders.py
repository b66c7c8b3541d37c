"""A plan as orders: what to start, when, and on which route."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..problem.errors import InputError, quoted
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..tables.cells.cell import cell_of, text_of
from ..tables.cells.spellings import spelling
from ..tables.layout.calendar import Calendar, read_calendar
from ..tables.layout.future import following_periods


@dataclass(frozen=True)
class Order:
    """One lot. `start` and `due` are periods' labels; `route` is empty with one machine."""

    item: str
    description: str
    route: str
    start: str
    due: str
    quantity: float
    firm: bool


def orders(instance: Instance, plan: Plan, *, until: Any = None) -> list[Order]:
    """One for each lot, soonest first; with `until`, those that start up to and in that period."""
    if not isinstance(instance, Instance) or not isinstance(plan, Plan):
        raise InputError("orders needs an Instance and a Plan, such as a result's instance and plan")
    shop_of(instance).check_fits(plan)
    return orders_in(
        instance, plan, len(instance.periods) if until is None else _position(instance, until) + 1
    )


def orders_in(instance: Instance, plan: Plan, periods: int) -> list[Order]:
    shop = shop_of(instance)
    shop.check_fits(plan)
    t, k, r = np.nonzero(plan.route_production[:, :, :periods].transpose(2, 0, 1))
    due = shop.arrivals.due(k, t)
    labels = _labels(instance, int(due.max(initial=0)) + 1)
    lots, is_firm = plan.route_production[k, r, t].tolist(), (~np.isnan(shop.firm_lots[k, r, t])).tolist()
    return [
        Order(
            instance.item_names[k[n]],
            instance.descriptions[k[n]],
            instance.routes[k[n]][r[n]].name if instance.routes else "",
            labels[t[n]],
            labels[due[n]],
            lots[n],
            is_firm[n],
        )
        for n in np.lexsort((r, k, due, t))
    ]


def _calendar(instance: Instance) -> Calendar | None:
    """None if the labels are not periods in order."""
    try:
        calendar = read_calendar(list(dict.fromkeys(instance.periods)), str, None)
    except InputError:
        return None
    is_in_order = [calendar.key_of[label] for label in instance.periods] == calendar.keys
    return calendar if is_in_order and not isinstance(calendar.keys[0], str) else None


def _labels(instance: Instance, count: int) -> list[str]:
    """A firm lot may fall due after the last period."""
    if (extra := count - len(instance.periods)) <= 0:
        return list(instance.periods)
    if (calendar := _calendar(instance)) and (following := following_periods(calendar, extra)):
        return [*instance.periods, *(label for _, label in following)]
    return [*instance.periods, *(f"{instance.periods[-1]} + {n + 1}" for n in range(extra))]


def _position(instance: Instance, period: Any) -> int:
    """Of a label, of a date in any spelling, or of a period's number."""
    text, labels = text_of(cell_of(period)), instance.periods
    if text in labels:
        return len(labels) - 1 - labels[::-1].index(text)
    if (calendar := _calendar(instance)) and (found := spelling(text)):
        moments = list(found.moments.values())
        places = {calendar.keys.index(key) for key in moments if key in calendar.keys}
        if calendar.is_dated and not places and not isinstance(moments[0], int):
            located = set(calendar.locate(moments).tolist())
            places = (located - {-1, len(labels)}) or (
                located & {len(labels)} if len(located) == 1 else set()
            )
        if len(places) == 1:
            return min(places.pop(), len(labels) - 1)
    if text.isdecimal() and 1 <= int(text) <= len(labels) and not labels[0].isdecimal():
        return int(text) - 1
    raise InputError(
        f"--until {quoted(text)} does not name one period; they run from {labels[0]} to {labels[-1]}"
    )
