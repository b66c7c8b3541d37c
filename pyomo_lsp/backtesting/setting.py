"""What a replay takes place in, from the history and the tables of `import`."""

from dataclasses import dataclass, replace

import numpy as np

from ..forecasting.forecast import check_length, season_of
from ..problem.arrays import Floats, divided
from ..problem.errors import InputError, quoted
from ..problem.instance import Instance, shop_of
from ..problem.shop import Shop
from ..tables.demand.history import History, read_history
from ..tables.importer import default_name
from ..tables.layout.future import continued
from ..tables.layout.layout import Layout
from ..tables.production.assembly import assembled_data, item_table
from ..tables.reading import Reading

_LEAST_PAST = 3  # periods that the first forecast learns from
_BACKLOG_RATIO = 1.0  # to the holding cost


@dataclass(frozen=True)
class Setting:
    """`instance` has no demand, and no distribution where the forecast is to choose it.

    Its backlog costs steer the plans; only `backlog_cost`, from the user's tables and flags, is ever paid.
    """

    history: History
    instance: Instance
    backlog_cost: Floats
    season: int


def read_setting(reading: Reading, periods: int, horizon: int, season: int | None) -> Setting:
    items = item_table(reading)
    history = read_history(reading, items.keys if items else ())
    check_length(
        history,
        periods + _LEAST_PAST,
        f"a replay of {periods} periods, with {_LEAST_PAST} before them to learn from,",
    )
    layout = _replayed_layout(history, periods, horizon)
    if items:
        items.match(history.layout.names)
    past = history.demand[:, :-periods]
    mean = divided(np.nansum(past.clip(0), axis=1), np.count_nonzero(~np.isnan(past), axis=1), 0.0)
    data = assembled_data(reading, layout, items, mean, None, periods)
    distributions = tuple(entry.get("distribution", "") for entry in data["items"])
    for entry in data["items"]:
        entry |= {"demand_mean": [0] * len(layout.calendar.keys), "demand_std": 0}
    name = reading.options.name or default_name(reading.options.sources.history)
    instance = Instance.from_dict({"name": name, **data})
    _check_horizon(shop_of(instance), horizon)
    steering_cost = _steering_backlog_cost(instance, reading)
    return Setting(
        history=history,
        instance=replace(instance, distributions=distributions, backlog_cost=steering_cost),
        backlog_cost=instance.backlog_cost,
        season=season_of(reading, history.layout.calendar, season),
    )


def _replayed_layout(history: History, periods: int, horizon: int) -> Layout:
    """The history's last periods, and those that the last plan looks ahead to."""
    layout = history.layout
    count = history.demand.shape[1]
    replayed = layout.only(range(len(layout.names)), range(count - periods, count))
    future = continued(layout.calendar, horizon - 1)
    calendar = replace(
        replayed.calendar,
        labels=replayed.calendar.labels + future.labels,
        keys=replayed.calendar.keys + future.keys,
    )
    return replace(replayed, calendar=calendar)


def _check_horizon(shop: Shop, horizon: int) -> None:
    slowest = shop.first_reached.argmax()
    needed = shop.first_reached[slowest] + 1
    if needed > horizon:
        raise InputError(
            f"no lot of item {quoted(shop.instance.item_names[slowest])} can arrive within --horizon "
            f"{horizon}, for its lead time and the frozen periods; use a horizon of {needed} at "
            "the very least"
        )


def _steering_backlog_cost(instance: Instance, reading: Reading) -> Floats:
    """By item and period. Unless a flag sets it, an item without one gets one, and the summary says so."""
    paid = instance.backlog_cost
    if reading.shared.backlog_ratio is not None or reading.shared.backlog_cost is not None or paid.all():
        return paid
    reading.defaults.append(
        f"plans are made with --backlog-ratio {_BACKLOG_RATIO:g}, so that no item stays short for "
        "ever; the costs shown leave that out"
    )
    return np.where(paid.any(axis=1, keepdims=True), paid, _BACKLOG_RATIO * instance.holding_cost)
