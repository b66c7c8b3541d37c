"""The searches of a diagnosis, for a plant so small that one MILP does them.

Where setups cost nothing, branch and price has little to tell its branches apart. It then takes far longer,
unless machines and the plant's level are all that ties the items.
"""

from contextlib import suppress

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.decomposition.multi_level.milp.outer_approximation import close_gap, open_setups
from ..methods.plant.linking_rows import GROUPS, STORES
from ..methods.plant.plant import Plant
from ..methods.run import Run
from ..solvers.clock import OutOfTime


def by_one_milp(plant: Plant, run: Run, enough: float | None = None) -> Incumbent | None:
    """None if that leaves the question open. That it ends without a plan is no proof that there is none."""
    if open_setups(plant) > run.parameters.most_setups_of_a_tiny_bill or not _has_further_ties(plant):
        return None
    best = Incumbent(plant, run, enough=enough)
    is_finished = False
    with suppress(OutOfTime):
        is_finished = close_gap(best, node_limit=run.parameters.first_nodes_of_a_tiny_bill)
    if best.schedule is None:
        return best if is_finished and best.nearest_miss is None else None
    return best if is_finished or run.clock.expired() else None


def _has_further_ties(plant: Plant) -> bool:
    has_rows = plant.rows[GROUPS].size > 0 or plant.rows[STORES].size > 0
    return has_rows or plant.modes.has_carry_over or bool(np.isfinite(plant.most_cumulative).any())
