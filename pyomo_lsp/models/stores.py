"""The space that expected stock takes. Chords lie above the true stock, so no solution understates it."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from .parameters import Model, finite, optional


def declare_stores(model: Model) -> None:
    """These are on `expected_stock`, and so come after it."""
    places = model.STORES, model.PERIODS
    model.overflow = pyo.Var(model.OVERFLOW_SLOTS, domain=pyo.NonNegativeReals, doc="space above capacity")
    model.index_stores = pyo.BuildAction(rule=_index_stores)
    model.space_used = pyo.Expression(*places, rule=space_used)
    model.within_store = pyo.Constraint(*places, rule=within_store)


def _index_stores(m: Model) -> None:
    m._stored_in = defaultdict(list)
    for store, k in m.STORE_USES:
        m._stored_in[store].append(k)


def stored_in(m: Model, store: str) -> list[str]:
    """List the items that take space in a store."""
    return m._stored_in[store]


def space_used(m: Model, store: str, t: int) -> Any:
    """Sum the expected stock of a store's items, each times the space of a unit."""
    return sum(m.item_space[store, k] * m.expected_stock[k, t] for k in stored_in(m, store))


def within_store(m: Model, store: str, t: int) -> Any:
    """Only a store with an `overflow_cost` may pass its capacity."""
    overflow = m.overflow[store, t] if (store, t) in m.OVERFLOW_SLOTS else 0
    return m.space_used[store, t] - overflow <= finite(m.store_capacity[store, t])


def cost_of_overflow(m: Model) -> Any:
    """Sum the cost of space above the stores' capacity."""
    return sum(m.overflow_cost[place] * m.overflow[place] for place in optional(m, "OVERFLOW_SLOTS"))
