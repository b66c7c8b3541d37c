"""Where to cut each period's stock and shortage functions into segments."""

import numpy as np

from ..problem.arrays import Array
from ..problem.demand.demand import curved_scores
from ..problem.shop import Shop
from ..problem.tolerance import to_packs


def most_to_make(shop: Shop, asked: Array) -> Array:
    """Each item's cap: twice what is ever of use, which leaves room for a caller's minimum lots; or `asked`.

    An item without demand gets one unit, since without a segment its `supply` would be a constant.
    """
    most = np.maximum(2 * np.maximum(shop.most_needed, shop.demand[:, -1].ample()), asked)
    return to_packs(np.where(most > 0, most, 1.0), shop.instance.lot_multiple, np.ceil)


def largest_lots(shop: Shop, cap: Array) -> Array:
    """The big-M by item, route and period."""
    free = np.minimum(cap[:, None], shop.lot_range[1])[:, :, None]
    return np.where(shop.is_free, free, shop.firm_plan.route_production)


def highest_supply(shop: Shop, cap: Array) -> Array:
    arriving = shop.arrivals.of((largest_lots(shop, cap) * shop.is_free).sum(axis=1))
    return shop.known_supply + np.minimum(arriving.cumsum(axis=1), cap[:, None])


def breakpoints(shop: Shop, k: int, t: int, highest: float, segments: int) -> Array:
    """u⁰ … uᴸ, around the demand of each of the measure's parts. Certain demand needs only its mean.

    With packs they lie on supplies that can occur, so that no chord passes over all of those.
    """
    curves = [shop.demand[k, t + 1 - part.lag] for part in shop.measure.parts]
    lowest, pack = shop.known_supply[k, t], shop.instance.lot_multiple[k]
    kinks = np.array([curve.mean for curve in curves if curve.std == 0]) - lowest
    uncertain = [curve for curve in curves if curve.std > 0]
    spare = max(segments - 1 - len(kinks), 1)
    counts = [spare - spare // 3, spare // 3] if len(uncertain) == 2 else [spare]
    curved = [curve.at_score(curved_scores(n)) - lowest for curve, n in zip(uncertain, counts, strict=False)]
    made = [
        to_packs(kinks, pack, np.floor),
        to_packs(kinks, pack, np.ceil),
        *(to_packs(c, pack, np.rint) for c in curved),
    ]
    return distinct(np.concatenate([[lowest, highest], lowest + np.concatenate(made)]).clip(lowest, highest))


def distinct(points: Array) -> Array:
    """Sorted, and without those that differ only by rounding."""
    points = np.unique(points)
    size = np.maximum(np.abs(points), np.abs(points[:-1]).max(initial=0))  # the last may be a far cap
    return points[np.diff(points, prepend=-np.inf) > 1e-11 * size]
