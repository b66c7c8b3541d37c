"""The searches of a diagnosis, for a plant so small that one MILP does them.

Where setups cost nothing, branch and price has little to tell its branches apart, and takes far longer.
"""

from contextlib import suppress

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.decomposition.multi_level.milp.outer_approximation import close_gap, open_setups
from ..methods.plant.linking_rows import MATERIAL, RESERVE, Family
from ..methods.plant.plant import Plant
from ..methods.run import Run
from ..solvers.clock import OutOfTime


def by_one_milp(plant: Plant, run: Run, enough: float | None = None) -> Incumbent | None:
    """None if that leaves the question open. That it ends without a plan is no proof that there is none."""
    if open_setups(plant) > run.parameters.most_setups_of_a_tiny_bill:
        return None
    found = Incumbent(_with_material_rows(plant), run, enough=enough)
    is_finished = False
    with suppress(OutOfTime):
        is_finished = close_gap(found, node_limit=run.parameters.first_nodes_of_a_tiny_bill)
    best = Incumbent(plant, run, enough=enough)
    if found.schedule is None:
        return best if is_finished and found.nearest_miss is None else None
    best.keep(plant.assess(found.schedule.setup, found.schedule.lots))
    best.prove(found.bound)
    return best if is_finished or run.clock.expired() else None


def _with_material_rows(plant: Plant) -> Plant:
    """The MILP is that of a bill, whose rows are switched off if there is none."""
    if len(plant.bill):
        return plant
    rows = plant.rows
    for name in (MATERIAL, RESERVE):
        rows = rows.adding(Family(name, limit=np.full((plant.items, plant.periods), np.inf), terms={}))
    return plant.within(rows)
