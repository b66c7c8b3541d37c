"""Some periods of a longer instance."""

from dataclasses import replace

from ..problem.arrays import Floats
from ..problem.instance import Instance
from ..problem.periods import in_periods


def window(instance: Instance, periods: slice, firm_lots: Floats) -> Instance:
    """`firm_lots` is items × routes × those periods."""
    cut = in_periods(instance, periods)
    if not cut.routes:
        return replace(cut, firm_lots=firm_lots[:, 0])
    routes = tuple(
        tuple(replace(route, firm_lots=firm_lots[item, position]) for position, route in enumerate(own))
        for item, own in enumerate(cut.routes)
    )
    return replace(cut, routes=routes)
