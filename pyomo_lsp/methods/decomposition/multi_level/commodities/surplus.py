"""Customers make no surplus, though a true plan may. So stock must be too dear for any surplus to pay."""

import numpy as np

from .....problem.arrays import Floats, divided, least_to_the_end, sums_to_the_end
from ....plant.plant import Plant
from .network import Network, padded

_ROUNDING = 1e-9


def least_stock_prices(plant: Plant, network: Network) -> Floats | None:
    """Items × periods: with stock at these prices, no surplus pays. None if a unit is rewarded.

    Where a lot is too cheap, its components make up for that, each in proportion to its holding cost.
    These prices are the floors g of `docs/mathematics.md`.
    """
    bill = network.bill
    lead_time = padded(plant.lead_time, bill.items)
    held = padded(sums_to_the_end(plant.holding_cost), bill.items)
    unit_cost = network.unit_cost + np.where(bill.is_component[:, None], 0, held)[:, None]
    start = (np.arange(plant.periods) - lead_time[:, None]).clip(0)
    content = np.take_along_axis(bill.content(held), start[:, None], axis=2)
    is_claim = np.arange(bill.items) >= plant.items

    least = np.zeros(held.shape)
    for level, tier in enumerate(bill.tiers):
        # A unit that is there by some period is there for all later ones.
        least[tier] = -least_to_the_end(-least[tier])
        missing = np.where(network.is_open[tier], least[tier, None] - unit_cost[tier], 0).clip(0)
        missing[is_claim[tier]] = 0
        cannot_be_made_up = content[tier] == 0
        if (missing > _ROUNDING * held[tier, None])[cannot_be_made_up].any():
            return None
        lines = np.flatnonzero(bill.level[bill.parent] == level)
        parent = bill.parent[lines]
        share_of_holding = divided(missing, content[tier], 0.0)[tier.searchsorted(parent), bill.route[lines]]
        cell = (bill.component[lines, None], start[parent])
        np.maximum.at(least, cell, share_of_holding * held[cell])
    return least
