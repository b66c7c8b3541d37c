"""`max_cover` as limits on cumulative production."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...problem.arrays import Floats, Mask
from ...problem.shop import Shop
from ...problem.tolerance import shortfall, to_packs
from .outlets import Outlets


@dataclass(frozen=True)
class Cover:
    """Tables are the plant's items × periods. Of a component, they count what free lots leave of its own.

    The rule binds only when a lot arrives. But what was made by then stays made, so the highest limit so
    far holds in every period. That says it all, unless known supply has come in since.
    """

    on_arrival: Floats
    """The most that may have been made if a lot arrives then."""
    may_arrive: Mask
    is_component: Mask
    """By item."""

    @classmethod
    def of(cls, shop: Shop, outlets: Outlets, pack: Floats) -> "Cover":
        """`pack` is by the shop's item."""
        is_component = shop.bill.is_component
        by_period = (outlets.shape[0], shop.periods)
        if np.isinf(shop.instance.max_cover).all():
            unlimited = np.broadcast_to(np.inf, by_period)
            return cls(unlimited, np.broadcast_to(True, by_period), outlets.of_making(is_component))
        limit = shop.cover_limit(shop.firm_taken)
        room = shortfall(limit, shop.known_supply) - shortfall(shop.known_supply, limit)
        on_arrival = np.where(is_component[:, None], room, to_packs(room, pack[:, None], np.floor))
        is_free = np.any(shop.arrivals.by_arrival(shop.is_free, False), axis=1)
        may_arrive = is_free & (is_component[:, None] | (on_arrival > 0))
        return cls(
            on_arrival=outlets.of_making(on_arrival, np.inf),
            may_arrive=outlets.of_making(may_arrive, True),
            is_component=outlets.of_making(is_component),
        )

    @cached_property
    def is_used(self) -> bool:
        return bool(np.isfinite(self.on_arrival).any())

    @cached_property
    def always(self) -> Floats:
        """The most that may have been made, whether or not a lot arrives."""
        if not self.is_used:
            return self.on_arrival
        return np.maximum.accumulate(np.where(self.may_arrive, self.on_arrival.clip(0), 0), axis=1)

    @property
    def most_cumulative(self) -> Floats:
        """Where parents take nothing."""
        return np.where(self.is_component[:, None], np.inf, self.always) if self.is_used else self.always

    @cached_property
    def binds_on_arrival(self) -> Mask:
        """Where a lot has a lower limit than holds without it."""
        return self.may_arrive & (self.on_arrival < self.always)
