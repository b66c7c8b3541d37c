"""With certain demand and carry-over, the MILP solver's cuts close a gap that our own bounds leave open."""

from dataclasses import replace
from threading import Event

import numpy as np

from ..incumbent import Incumbent
from .lanes import Lane, side_by_side
from .milp.outer_approximation import close_gap
from .milp.subproblem import most_cells_in_model


def is_worth_a_race(best: Incumbent) -> bool:
    plant = best.plant
    is_exact = not plant.demand.std.any() and plant.is_most_useful_proven
    may_take_all_the_time = best.patience == np.inf and best.enough is None
    parameters = best.run.parameters
    is_near = best.schedule is not None and best.is_within(parameters.gap_for_the_solver)
    needs_a_proof = best.run.options.gap <= parameters.widest_gap_worth_a_race
    is_in_reach = is_near and plant.cells <= most_cells_in_model(best.run)
    return plant.modes.has_carry_over and is_exact and may_take_all_the_time and is_in_reach and needs_a_proof


def race_the_solver(best: Incumbent, lane: Lane, work: float) -> None:
    """The solver has the whole plant, while the lane goes on in turns of so much `work`.

    Only the solver or the clock ends the race, and if the solver does, only its plan counts. So the outcome
    does not depend on who is faster. On one thread, or on a solver that runs one MILP at a time, the lane
    gets no turn.
    """
    of_solver = best.fork()
    of_lane = best.fork()
    has_finished = Event()
    of_lane.run = replace(best.run, clock=replace(best.run.clock, called_off=has_finished))

    def solve() -> None:
        try:
            close_gap(of_solver)
        finally:
            has_finished.set()

    def search() -> None:
        while of_lane.is_worth_improving:
            lane.fix_and_optimize(of_lane, work)
            if lane.anneals_well:
                lane.anneal(of_lane, work, of_lane.prices)

    best.report("closing the gap")
    side_by_side(best.run, solve, search)
    best.join(of_solver)
    if not best.is_settled:
        best.join(of_lane)
