"""The order of the search for a plant with a bill."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ....solvers.clock import OutOfTime
from ... import effort
from ...plant.plant import Schedule
from ..heuristics.easier_problems import find_any_plan
from ..incumbent import Incumbent
from ..root import Root
from .annealing import cooling
from .annealing.state import Layout
from .ascent import Ascent
from .commodities import relaxation
from .every_setup import cost_of_leftovers, with_every_setup
from .lanes import Lane
from .milp.outer_approximation import bound_by_relaxation, close_gap, open_setups
from .refutation import is_proven_infeasible

_LOOPS = (cooling.KERNELS, relaxation.KERNELS)
_TIME_FOR_AN_LP = 0.4  # of what is left


def solve_if_tiny(best: Incumbent) -> bool:
    """By one MILP. Says whether that leaves nothing for the heuristics to find."""
    plant = best.plant
    parameters = best.run.parameters
    if open_setups(plant) > parameters.most_setups_of_a_tiny_bill:
        return False
    if not plant.is_most_useful_proven:  # the solver's bound will not count
        Ascent(plant, best.run).go_on(best, parameters.first_turn)
    is_solved = close_gap(best, node_limit=parameters.first_nodes_of_a_tiny_bill)
    if is_solved and best.schedule and best.bound == plant.least_cost:  # the model was badly scaled
        Ascent(plant, best.run).go_on(best, parameters.longest_turn)
    return is_solved or best.will_do


def search_levels(best: Incumbent) -> None:
    """Rounds of growing length. A small plant that gets no plan is left to branch and price."""
    run = best.run
    parameters = run.parameters
    for loops in _LOOPS:
        loops.begin_to_load(run)
    for loops in _LOOPS:
        loops.wait(run)
    rounds = _Rounds(best)
    if best.nearest_miss:  # a start has failed, and trying to mend a cooling would take far longer
        rounds.refute(best)
    is_small = best.plant.possible_setups <= parameters.most_setups_to_branch_with_a_bill
    while not best.will_do and not rounds.is_solved and not run.clock.expired():
        rounds.take()
        if best.schedule is None and rounds.taken == parameters.level_rounds_without_a_plan:
            _refute_by_column_generation(best)
            if not best.will_do:
                find_any_plan(best, search_levels, start=best.nearest_miss)
            if best.schedule is None and is_small:
                return


def _refute_by_column_generation(best: Incumbent) -> None:
    """Where machines are too small, a master LP finds the prices that prove it; subgradients seldom do."""
    parameters = best.run.parameters
    if best.will_do or best.plant.possible_setups > parameters.most_setups_to_branch:
        return
    trial = best.fork()
    with suppress(OutOfTime), trial.on(trial.run.share(_TIME_FOR_AN_LP)):
        Root(trial).generate_columns(parameters.root_fineness[0])
    best.prove(trial.bound)


class _Rounds:
    """In a round two lanes do the same work. They share nothing until both are done."""

    def __init__(self, best: Incumbent) -> None:
        self.taken = 0
        self.is_solved = False
        """Whether the MILP of the whole plant has been solved, though its bound may not count."""
        self._best = best
        self._parameters = parameters = best.run.parameters
        plant = best.plant
        layout = Layout(plant, best.run)
        self._first = Lane(layout, best.run, 0)
        self._second = Lane(layout, best.run, 1)
        self._ascent = Ascent(plant, best.run)
        self._work = effort.of_level_moves(parameters.first_level_moves_a_cell * plant.cells, plant.periods)
        self._work = max(self._work, parameters.first_turn)
        longest_cooling = effort.of_level_moves(
            parameters.most_level_moves_a_cell * plant.cells, plant.periods
        )
        self._longest_work = max(longest_cooling, parameters.longest_round)
        self._seconds_of_longest = 0.0
        self._relaxed_start: Schedule | None = None
        self._has_relaxed_the_milp = False

    def take(self) -> None:
        best = self._best
        clock = best.run.clock
        begun = clock.elapsed
        # A new cooling that has to hurry would be no better than the one before.
        is_last = clock.left < self._parameters.last_round * self._seconds_of_longest
        forks = [best.fork(), best.fork()]
        tasks: list[Callable[[], None]] = [
            lambda: self._find_plans(forks[0], is_last),
            lambda: self._prove_and_improve(forks[1]),
        ]
        best.fruitless_work += self._work
        best.report("searching")
        best.run.map(_until_out_of_time, tasks)
        for fork in forks:
            best.prove(fork.bound)
            for schedule in (fork.schedule, fork.nearest_miss):
                if schedule:
                    best.keep(schedule)
        if self._ascent.relaxation.bound > -np.inf:
            best.prices = self._ascent.relaxation.prices
        self.taken += 1
        self._relaxed_start = best.schedule if self._relaxed_start else None
        if self.taken == 1:
            self._use_up_leftovers()
        self._seconds_of_longest = max(self._seconds_of_longest, clock.elapsed - begun)
        self._work = min(self._parameters.round_growth * self._work, self._longest_work)

    def refute(self, best: Incumbent) -> None:
        """While there is no plan, spend a round's work on proving that there is none."""
        if best.schedule is None and is_proven_infeasible(best.plant, best.run, self._work):
            best.prove(np.inf)

    def _use_up_leftovers(self) -> None:
        """That takes several levels at once, which annealing's moves seldom find, nor subgradient steps."""
        best = self._best
        plant = best.plant
        parameters = self._parameters
        if best.will_do or not best.schedule or plant.cells > parameters.most_cells_with_every_setup:
            return
        if cost_of_leftovers(plant, best.schedule) <= parameters.dear_leftovers * abs(best.cost):
            return
        if relaxed := with_every_setup(plant, best.schedule, best.run.share(_TIME_FOR_AN_LP)):
            best.keep(relaxed.schedule)
            self._relaxed_start = relaxed.schedule
            self._ascent.relaxation.begin_again_at(relaxed.prices)

    def _is_lost(self, best: Incumbent) -> bool:
        """Annealing and subgradients do badly on machines that are all but full. A wide gap shows that."""
        parameters = self._parameters
        return self.taken >= parameters.rounds_until_lost and not best.is_within(parameters.lost_level_gap)

    def _find_plans(self, best: Incumbent, is_last: bool) -> None:
        if self._is_lost(best) and self._first.may_anneal_by_lp:
            self._first.anneal_by_lp(best, self._work)
        else:
            self._first.anneal(best, self._work, best.prices, self._start(is_last))

    def _start(self, is_last: bool) -> Schedule | None:
        """What to reheat, where a cooling from the beginning is unlikely to do better."""
        takes_turns = self._work == self._longest_work and self.taken % 2 == 1
        if is_last or takes_turns or self._first.has_missed:
            return self._relaxed_start or self._best.schedule or self._best.nearest_miss
        return self._relaxed_start

    def _prove_and_improve(self, best: Incumbent) -> None:
        parameters = self._parameters
        if self.taken:
            self.refute(best)
        work = self._ascent.go_on(best, self._work)
        if self.taken == 0 or not best.is_worth_improving:
            return
        if open_setups(best.plant) <= parameters.most_setups_in_one_milp:
            self.is_solved = close_gap(best, node_limit=int(parameters.nodes_a_work * work) + 1)
            return
        if best.schedule and self._is_lost(best):
            work = self._turn_to_lps(best, work)
        if work >= parameters.work_a_neighbourhood:  # with less, the other lane would have to wait
            self._second.fix_and_optimize(best, work)

    def _turn_to_lps(self, best: Incumbent, work: float) -> float:
        """Returns the work that is left over."""
        if not self._has_relaxed_the_milp:
            self._has_relaxed_the_milp = True
            before = best.bound
            work -= bound_by_relaxation(best)
            if best.bound > before:  # subgradient steps would take long to catch up, and gain little more
                self._ascent.is_done = True
        return self._second.sweep(best, work)


def _until_out_of_time(task: Callable[[], None]) -> None:
    with suppress(OutOfTime):
        task()
