"""The thesis's approximation: stock and shortage as chords over each period's segments."""

from collections import defaultdict
from typing import Any

import numpy as np

from ..problem.arrays import Floats, Mask
from ..problem.shop import Shop
from .breakpoints import breakpoints, distinct

_FLAT_SLOPE = 1e-13  # anything less is rounding noise, which only upsets solvers


def chord_data(
    shop: Shop, segments: int, has_segments: Mask, supply_range: tuple[Floats, Floats], planned: Floats | None
) -> dict[str, Any]:
    """Cut stock and shortage into chords, between the least and the most supply.

    `has_segments` is by item. The `planned` supply, as items × periods, gives further breakpoints.
    """
    lowest, highest = supply_range
    data: dict[str, Any] = defaultdict(dict)
    for item, period in np.ndindex(highest.shape):
        cell = (shop.instance.item_names[item], period + 1)
        if not has_segments[item]:
            for name in ("segment_count", "base_stock", "base_shortage"):
                data[name][cell] = 0
            continue
        points = breakpoints(
            shop, item, period, lowest.item(item, period), highest.item(item, period), segments
        )
        if planned is not None and not shop.is_only_used[item]:
            points = distinct(np.append(points, max(planned[item, period], points[0])))
        widths = np.diff(points)
        indices = [(*cell, number + 1) for number in range(len(widths))]
        data["segment_count"][cell] = len(widths)
        data["width"].update(zip(indices, widths.tolist(), strict=True))
        stock = shop.demand[item, period + 1].stock(points)
        shortage = shop.measure.shortage(points, shop.demand, np.array(item), np.array(period))
        for name, values in (("stock", stock), ("shortage", shortage)):
            slopes = np.diff(values) / widths
            slopes[np.abs(slopes) < _FLAT_SLOPE] = 0
            data[f"base_{name}"][cell] = float(values[0])
            data[f"{name}_slope"].update(zip(indices, slopes.tolist(), strict=True))
    return {**data, "SEGMENTS": {None: list(data.get("width", ()))}}
