"""`max_cover`: a free lot may arrive only if all supply so far is used within so many more periods."""

from typing import Any

import pyomo.environ as pyo

from .lots import is_made
from .materials import is_component
from .parameters import Model, given


def declare_cover(model: Model) -> None:
    """These rows are on `supply`, and so come after it."""
    model.within_cover = pyo.Constraint(model.COVER_SLOTS, rule=within_cover)


def within_cover(m: Model, *lot: Any) -> Any:
    """The row binds only where the lot is made; `most_above_cover` is its big-M."""
    k, *_, start = lot
    arrival = start + int(given(m.item_lead_time, k))
    until = arrival + int(m.item_max_cover[k])
    taken_by_then = sum(m.taken[k, t] for t in range(arrival + 1, until + 1)) if is_component(m, k) else 0
    allowed = m.demand_so_far[k, until] + m.most_above_cover[lot] * (1 - is_made(m, lot))
    return m.supply[k, arrival] - taken_by_then <= allowed
