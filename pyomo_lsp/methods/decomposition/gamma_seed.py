"""Every plan for γ is one for β, and γ's convex relaxation is a far better guide on a congested machine."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...problem.measures import MEASURES
from .incumbent import Incumbent
from .pricing import OutOfTime

_LOST = 0.2
_GAP, _PATIENCE = 0.02, 400


def seed_if_lost(best: Incumbent, search: Callable[[Incumbent], None]) -> None:
    plant = best.plant
    if not plant.measure.counts_once or not plant.setup_cost.any() or best.bound >= (1 - _LOST) * best.cost:
        return
    own = Incumbent(replace(plant, measure=MEASURES["gamma"]), best.run.share(0.3).aside(_GAP), _PATIENCE)
    best.report("looking for a γ plan to start from")
    with suppress(OutOfTime):
        search(own)
    if own.schedule:
        best.try_setups(own.schedule.setup, own.schedule.supply, again=True)
