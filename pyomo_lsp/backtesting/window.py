"""Some periods of a longer instance."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..problem.arrays import Array
from ..problem.instance import Instance


def window(instance: Instance, periods: slice, firm_lots: Array) -> Instance:
    """`firm_lots` is items × routes × those periods."""

    def cut(part: Any, dimensions: int) -> dict[str, Any]:
        series = {key: value for key, value in vars(part).items() if isinstance(value, np.ndarray)}
        return {key: value[..., periods] for key, value in series.items() if value.ndim == dimensions}

    def route_of(k: int, r: int) -> Any:
        route = instance.routes[k][r]
        uses = {name: replace(use, **cut(use, 1)) for name, use in route.uses.items()}
        return replace(replace(route, **cut(route, 1)), uses=uses, firm_lots=firm_lots[k, r])

    changes = cut(instance, 2) | {
        key: getattr(instance, key)[periods] for key in ("periods", "capacity", "overtime", "overtime_cost")
    }
    changes["resources"] = tuple(replace(resource, **cut(resource, 1)) for resource in instance.resources)
    changes["routes"] = tuple(
        tuple(route_of(k, r) for r in range(len(own))) for k, own in enumerate(instance.routes)
    )
    if not instance.routes:
        changes["firm_lots"] = firm_lots[:, 0]
    return replace(instance, **changes)
