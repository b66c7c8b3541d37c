"""What a unit of capacity and a point of service are worth, from the prices of the linking rows."""

from dataclasses import dataclass

import numpy as np

from ..problem.arrays import Floats
from ..problem.instance import Instance, shop_of
from ..problem.result import MarginalCosts
from .decomposition.incumbent import Incumbent
from .plant.linking_rows import CAPACITY, FLOORS, SERVICE
from .plant.outlets import Outlets
from .plant.plant import Plant
from .sizing.polish import is_polished_at_once, prices_at

_POINT = 0.01
_MOST_ITEMS_TO_COMPARE = 100  # with more, one item's setups move the prices little
_AGREEMENT = 0.08
_SECONDS_TO_COMPARE = 0.3  # past the time limit


@dataclass(frozen=True)
class _Worth:
    capacity: Floats
    service_point: float

    @classmethod
    def at(cls, prices: Floats, instance: Instance, plant: Plant) -> "_Worth":
        rows = plant.rows
        service = instance.service
        of_target = prices[rows[SERVICE]].sum() * plant.weight.sum()
        if service.scope == "separate" and service.target:
            is_held_by_target = Outlets(shop_of(instance)).of_both(instance.min_service) <= service.target
            of_target += (prices[rows[FLOORS]] * plant.weight)[is_held_by_target].sum()
        return cls(prices[rows[CAPACITY]], float(of_target * _POINT))

    def agrees_with(self, other: "_Worth") -> bool:
        own = np.append(self.capacity, self.service_point)
        return np.allclose(own, np.append(other.capacity, other.service_point), rtol=_AGREEMENT, atol=0)


def marginal_costs(instance: Instance, best: Incumbent) -> MarginalCosts | None:
    """The relaxation's prices let setups change smoothly, and the plan's own hold them fixed.

    Solving again shows something near either, so they are only a guide unless the two agree. With a bill
    there is only one of the two.
    """
    if best.prices is None:
        return None
    plant = best.plant
    target = instance.service.target
    smooth = _Worth.at(best.prices, instance, plant)
    is_sure = best.is_settled and not len(plant.bill)
    if is_sure and is_polished_at_once(plant, best.run) and plant.items <= _MOST_ITEMS_TO_COMPARE:
        held = None if plant.pack.any() else prices_at(plant, best.best, best.run.grace(_SECONDS_TO_COMPARE))
        is_sure = held is not None and _Worth.at(held, instance, plant).agrees_with(smooth)
    return MarginalCosts(
        capacity=smooth.capacity.sum(axis=0).tolist(),
        service_point=smooth.service_point if target and target < 1 else None,
        by_resource=shop_of(instance).by_resource_name(smooth.capacity),
        only_a_guide=not is_sure,
    )
