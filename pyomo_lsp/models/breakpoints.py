"""Where to cut each period's stock and shortage functions into segments."""

import numpy as np

from ..problem.arrays import Floats
from ..problem.demand.demand import curved_scores
from ..problem.shop import Shop
from ..problem.tolerance import to_packs

_SAME_POINT = 1e-11  # points that differ by less than this share of their size differ only by rounding


def breakpoints(shop: Shop, item: int, period: int, lowest: float, highest: float, segments: int) -> Floats:
    """Place u⁰ … uᴸ around the demand of each of the measure's parts. Certain demand needs only its mean.

    With packs they lie on supplies that can occur, so that no chord passes over all of those. Parents can
    leave any amount of a component.
    """
    instance = shop.instance
    pack = np.where(shop.bill.is_component[item], 0.0, instance.yields[item] * instance.lot_multiple[item])
    demands = [shop.demand[item, period + 1 - part.lag] for part in shop.measure.parts]
    uncertain = [demand for demand in demands if demand.std > 0]
    kinks = np.array([demand.mean for demand in demands if demand.std == 0]) - lowest
    made = [to_packs(kinks, pack, np.floor), to_packs(kinks, pack, np.ceil)]
    counts = _shared_out(max(segments - 1 - len(kinks), 1), len(uncertain))
    for demand, count in zip(uncertain, counts, strict=True):
        made.append(to_packs(demand.at_score(curved_scores(count)) - lowest, pack, np.rint))
    points = np.concatenate([[lowest, highest], lowest + np.concatenate(made)])
    return distinct(points.clip(lowest, highest))


def _shared_out(points: int, curves: int) -> list[int]:
    """Of two curves, the period's own gets two thirds of the points, since stock bends only there."""
    if curves == 2:
        return [points - points // 3, points // 3]
    return [points for _ in range(curves)]


def distinct(points: Floats) -> Floats:
    """Sort the points, and drop those that differ only by rounding."""
    points = np.unique(points)
    size = np.maximum(np.abs(points), np.abs(points[:-1]).max(initial=0))  # the last may be a far cap
    return points[np.diff(points, prepend=-np.inf) > _SAME_POINT * size]
