"""Where to cut each period's stock and shortage functions into segments."""

import numpy as np

from ..problem.instance import Instance
from ..problem.loss import Array, Demand, curved_points


def largest_lots(instance: Instance) -> Array:
    """The big-M of each item and period, from capacity and the demand that is left."""
    opening = instance.initial_inventory[:, None]
    # Twice what is ever useful, which leaves room for a caller's minimum lots.
    top = opening + 2 * np.maximum(instance._demand[:, -1:].ample() - opening, 0)
    supplied = np.maximum(opening, np.hstack([opening, instance._least_supply[:, :-1]]))
    return np.minimum(instance._largest_lot, top - supplied)


def highest_supply(instance: Instance) -> Array:
    opening, lots = instance.initial_inventory[:, None], largest_lots(instance)
    return opening + np.minimum(
        lots.cumsum(axis=1), 2 * np.maximum(instance._demand[:, -1:].ample() - opening, 0)
    )


def breakpoints(lowest: float, highest: float, curves: list[Demand], segments: int) -> Array:
    """u⁰ … uᴸ for functions that curve around each of `curves`, the most important first.

    Certain demand needs only its mean. Points outside the range of supply are left out.
    """
    kinks = [curve.mean for curve in curves if curve.std == 0]
    uncertain = [curve for curve in curves if curve.std > 0]
    spare = max(segments - 1 - len(kinks), 1)
    counts = [spare - spare // 3, spare // 3] if len(uncertain) == 2 else [spare]
    curved = [curve.mean + curve.std * curved_points(n) for curve, n in zip(uncertain, counts, strict=False)]
    points = np.concatenate([[lowest, highest], kinks, *curved])
    return np.unique(points.clip(lowest, highest))
