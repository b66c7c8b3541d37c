"""Stores whose capacity is hard: the space that a plan lacks, and what fills them."""

from dataclasses import replace

import numpy as np

from ..problem.arrays import Floats, Mask, divided
from ..problem.errors import listed, quoted
from ..problem.formatting import amount
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.shop import Shop
from .figures import MOST_CAUSES, amount_in_full, first_few, increased, rounded_up

_WORTH_NAMING = 1e-3  # of the most space that an item takes


def lacking_space(shop: Shop, plan: Plan) -> Floats:
    """Stores × periods."""
    return shop.storage.excess(shop.storage.space(shop.expected_stock(plan)))


def at_peak(space: Floats) -> Floats:
    """With each store's most, from the first period that has some to the last."""
    so_far = space.cumsum(axis=1)
    is_between = (so_far > 0) & ((space > 0) | (so_far < so_far[:, -1:]))
    return is_between * space.max(axis=1, keepdims=True)


def with_stores(instance: Instance, key: str, table: Floats) -> Instance:
    """With other values, by store and period, for one key."""
    pairs = zip(instance.stores, table, strict=True)
    return replace(instance, stores=tuple(replace(store, **{key: line}) for store, line in pairs))


def with_more_space(instance: Instance, extra: Floats) -> Instance:
    return with_stores(instance, "capacity", increased(shop_of(instance).storage.capacity, rounded_up(extra)))


def added_space(before: Instance, after: Instance) -> Floats:
    """Stores × periods."""
    return shop_of(after).storage.capacity - shop_of(before).storage.capacity


def describe_space(before: Instance, after: Instance) -> str | None:
    extra = added_space(before, after)
    changes = []
    for store, line in zip(before.stores, extra, strict=True):
        parts = [f"{amount_in_full(line[t])} in period {before.periods[t]}" for t in np.flatnonzero(line)]
        peak = f" (up to {amount_in_full(line.max())})" if len(parts) > 1 else ""
        if parts:
            changes.append(f"store {quoted(store.name)}{peak}: {first_few(parts)}")
    return f"add space to {'; and to '.join(changes)}" if changes else None


def with_priced_overflow(instance: Instance, enlarged: Instance) -> tuple[Instance, str]:
    """In place of the space that `enlarged` adds, with the advice.

    Any price gives a plan. This one is the most that holding costs for a unit of that store's space.
    """
    storage = shop_of(instance).storage
    is_too_small: Mask = np.any(added_space(instance, enlarged) > 0, axis=1)
    price = rounded_up(divided(instance.holding_cost.max(axis=1), storage.size, 0.0).max(axis=1))
    cost = np.where(is_too_small[:, None] & storage.is_hard, price[:, None], storage.overflow_cost)
    stores = np.flatnonzero(is_too_small)
    advice = (
        f"Let {'stores' if len(stores) > 1 else 'store'} {listed([storage.names[s] for s in stores])} "
        f"overflow at a price: any overflow_cost will do, such as {amount_in_full(price[stores[0]])}."
    )
    return with_stores(instance, "overflow_cost", cost), advice


def store_causes(instance: Instance, enlarged: Instance, plan: Plan) -> list[str]:
    """What fills each store that was `enlarged` for the `plan`, where it lacks the most space."""
    shop = shop_of(instance)
    storage = shop.storage
    extra = added_space(instance, enlarged)
    stock = shop.expected_stock(plan)
    without_new_lots = shop.expected_stock(shop.firm_plan)
    overflows_anyway = lacking_space(shop, shop.firm_plan) * (extra > 0)
    sentences = []
    for store in np.flatnonzero(extra.any(axis=1))[:MOST_CAUSES]:
        if overflows_anyway[store].any():
            period = overflows_anyway[store].argmax()
            space = storage.size[store] * without_new_lots[:, period]
            what = "the stock that is there without any new lot takes"
        else:
            period = (storage.size[store] @ stock - storage.capacity[store]).argmax()
            space = storage.size[store] * stock[:, period]
            what = "the leanest plan that was found takes"
        items = np.argsort(-space, kind="stable")[: np.count_nonzero(space > _WORTH_NAMING * space.max())]
        parts = [f"{amount(space[k])} for {quoted(instance.item_names[k])}" for k in items]
        sentences.append(
            f"Store {quoted(storage.names[store])} has room for {amount(storage.capacity[store, period])} in "
            f"period {instance.periods[period]}, but {what} {amount(space.sum())}: "
            f"{first_few(parts, rest='more items')}."
        )
    return sentences
