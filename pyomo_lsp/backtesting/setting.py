"""The plant of a replay, from the history and the tables of `import`."""

from dataclasses import dataclass, replace

import numpy as np

from ..forecasting.forecast import check_length, season_of
from ..problem.arrays import Array, divided
from ..problem.errors import InputError, quoted
from ..problem.instance import Instance, shop_of
from ..tables.demand.history import History, read_history
from ..tables.importer import default_name
from ..tables.layout.future import continued
from ..tables.production.assembly import assembled_data, item_table
from ..tables.reading import Reading

_LEAST_PAST = 3
_BACKLOG_RATIO = 1.0


@dataclass(frozen=True)
class Setting:
    """`plant` has no demand, and no distribution where the forecast is to choose it.

    Its backlog costs steer the plans; only `backlog_cost`, from the user's tables and flags, is ever paid.
    """

    history: History
    plant: Instance
    backlog_cost: Array
    season: int


def read_setting(reading: Reading, periods: int, horizon: int, season: int | None) -> Setting:
    items = item_table(reading)
    history = read_history(reading, items.keys if items else ())
    check_length(
        history,
        periods + _LEAST_PAST,
        f"a replay of {periods} periods, with {_LEAST_PAST} before them to learn from,",
    )
    layout, count = history.layout, history.demand.shape[1]
    replayed, future = (
        layout.only(range(len(layout.names)), range(count - periods, count)),
        continued(layout.calendar, horizon - 1),
    )
    calendar = replace(
        replayed.calendar,
        labels=replayed.calendar.labels + future.labels,
        keys=replayed.calendar.keys + future.keys,
    )
    if items:
        items.match(layout.names)
    past = history.demand[:, :-periods]
    mean = divided(np.nansum(past.clip(0), axis=1), (~np.isnan(past)).sum(axis=1), 0.0)
    data = assembled_data(reading, replace(replayed, calendar=calendar), items, mean, None, periods)
    chosen = tuple(entry.get("distribution", "") for entry in data["items"])
    for entry in data["items"]:
        entry |= {"demand_mean": [0] * len(calendar.keys), "demand_std": 0}
    plant = Instance.from_dict(
        {"name": reading.options.name or default_name(reading.options.sources.history), **data}
    )
    reach = shop_of(plant).first_reached
    if reach.max() >= horizon:
        raise InputError(
            f"no lot of item {quoted(plant.item_names[reach.argmax()])} can arrive within --horizon "
            f"{horizon}, for its lead time and the frozen periods; use a horizon of {reach.max() + 1} at "
            "the very least"
        )
    paid = plant.backlog_cost
    if reading.shared.backlog_ratio is None and reading.shared.backlog_cost is None and not paid.all():
        plant = replace(
            plant,
            backlog_cost=np.where(paid.any(axis=1, keepdims=True), paid, _BACKLOG_RATIO * plant.holding_cost),
        )
        reading.defaults[:] = [line for line in reading.defaults if not line.startswith("backlog_cost")]
        reading.defaults.append(
            f"plans are made with --backlog-ratio {_BACKLOG_RATIO:g}, so that no item stays short for "
            "ever; the costs shown leave that out"
        )
    return Setting(
        history, replace(plant, distributions=chosen), paid, season_of(reading, layout.calendar, season)
    )
