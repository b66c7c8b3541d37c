"""What a unit of capacity or space and a point of service are worth, from the prices of the linking rows."""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats
from ..problem.instance import Instance, shop_of
from ..problem.result import MarginalCosts
from .decomposition.incumbent import Incumbent
from .plant.linking_rows import CAPACITY, FLOORS, GROUPS, SERVICE, STORES
from .plant.outlets import Outlets
from .plant.plant import Plant
from .sizing.polish import is_polished_at_once, prices_at

_POINT = 0.01
_NO_WORTH = 1e-7  # money, for a unit of a row: less is what smoothing has left of an earlier price
_MOST_ITEMS_TO_COMPARE = 100  # with more, one item's setups move the prices little
_AGREEMENT = 0.08
_SECONDS_TO_COMPARE = 0.3  # past the time limit


@dataclass(frozen=True)
class _Worth:
    capacity: Floats
    service_point: float
    group_points: Floats
    space: Floats

    @classmethod
    def at(cls, prices: Floats, instance: Instance, plant: Plant) -> "_Worth":
        rows = plant.rows
        prices = np.where(prices * rows.unit > _NO_WORTH * plant.money_unit, prices, 0.0)
        service = instance.service
        of_levels = prices * rows.magnitude
        of_target = of_levels[rows[SERVICE]].sum()
        if service.scope == "separate" and service.target:
            is_held_by_target = Outlets(shop_of(instance)).of_both(instance.min_service) <= service.target
            of_target += (prices[rows[FLOORS]] * plant.weight)[is_held_by_target].sum()
        return cls(
            capacity=prices[rows[CAPACITY]],
            service_point=float(of_target * _POINT),
            group_points=of_levels[rows[GROUPS]] * _POINT,
            space=prices[rows[STORES]],
        )

    @property
    def _figures(self) -> Floats:
        return np.hstack([self.capacity.ravel(), self.service_point, self.group_points, self.space.ravel()])

    def agrees_with(self, other: "_Worth") -> bool:
        return np.allclose(self._figures, other._figures, rtol=_AGREEMENT, atol=0)


def marginal_costs(instance: Instance, best: Incumbent) -> MarginalCosts | None:
    """The relaxation's prices let setups change smoothly, and the plan's own hold them fixed.

    Solving again shows something near either, so they are only a guide unless the two agree. With a bill or
    carry-over there is only one of the two.
    """
    if best.prices is None:
        return None
    plant = best.plant
    target = instance.service.target
    prices = best.prices
    if plant.modes.has_carry_over and is_polished_at_once(plant, best.run):
        # In the relaxation a run through a period has the whole machine, whatever its capacity.
        held = prices_at(plant, best.best, best.run.grace(_SECONDS_TO_COMPARE))
        prices = prices if held is None else held
    smooth = _Worth.at(prices, instance, plant)
    is_sure = best.is_settled and not len(plant.bill) and not plant.modes.has_carry_over
    if is_sure and is_polished_at_once(plant, best.run) and plant.items <= _MOST_ITEMS_TO_COMPARE:
        held = None if plant.pack.any() else prices_at(plant, best.best, best.run.grace(_SECONDS_TO_COMPARE))
        is_sure = held is not None and _Worth.at(held, instance, plant).agrees_with(smooth)
    shop = shop_of(instance)
    by_group = {
        str(own.group): cost if own.level < 1 else None
        for own, cost in zip(shop.group_targets, smooth.group_points.tolist(), strict=True)
    }
    return MarginalCosts(
        capacity=smooth.capacity.sum(axis=0).tolist(),
        service_point=smooth.service_point if target and target < 1 else None,
        by_resource=shop.by_resource_name(smooth.capacity),
        only_a_guide=not is_sure,
        by_group=by_group or None,
        by_store=dict(zip(shop.storage.names, smooth.space.tolist(), strict=True)) or None,
    )
