"""The order of the search for a plant with a bill, or with carry-over."""

from contextlib import suppress

import numpy as np

from ....solvers.clock import OutOfTime
from ... import effort
from ...plant.linking_rows import CARRY
from ...plant.plant import Plant
from ...plant.schedule import Schedule
from ..heuristics.easier_problems import find_any_plan
from ..incumbent import Incumbent
from ..root import Root
from .annealing import cooling
from .annealing.state import Layout
from .ascent import Ascent
from .commodities import relaxation
from .every_setup import cost_of_leftovers, with_every_setup
from .lanes import Lane, side_by_side
from .milp.outer_approximation import bound_by_relaxation, close_gap, open_setups
from .race import is_worth_a_race, race_the_solver
from .refutation import is_proven_infeasible

_LOOPS = (cooling.KERNELS, relaxation.KERNELS)
_TIME_FOR_AN_LP = 0.4  # of what is left


def is_tiny(best: Incumbent) -> bool:
    return open_setups(best.plant) <= best.run.parameters.most_setups_of_a_tiny_bill


def solve_if_tiny(best: Incumbent) -> bool:
    """By one MILP. Says whether that leaves nothing for the heuristics to find."""
    plant = best.plant
    parameters = best.run.parameters
    if not is_tiny(best):
        return False
    if not plant.is_most_useful_proven:  # the solver's bound will not count
        Ascent(plant, best.run).go_on(best, parameters.first_turn)
    is_solved = close_gap(best, node_limit=parameters.first_nodes_of_a_tiny_bill)
    if is_solved and best.schedule and best.bound == plant.least_cost:  # the model was badly scaled
        Ascent(plant, best.run).go_on(best, parameters.longest_turn)
    return is_solved or best.will_do


def search_in_lanes(best: Incumbent) -> None:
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
    is_small = best.plant.possible_lots <= parameters.most_setups_to_branch_with_a_bill
    while not best.will_do and not rounds.is_solved and not run.clock.expired():
        rounds.take()
        rounds.race_if_due()
        if best.schedule is None and rounds.taken == parameters.level_rounds_without_a_plan:
            _refute_by_column_generation(best)
            if not best.will_do:
                find_any_plan(best, search_in_lanes, start=best.nearest_miss)
            if best.schedule is None and is_small:
                return


def _refute_by_column_generation(best: Incumbent) -> None:
    """Where machines are too small, a master LP finds the prices that prove it; subgradients seldom do."""
    parameters = best.run.parameters
    if best.will_do or best.plant.possible_lots > parameters.most_setups_to_branch:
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
        self._work = effort.of_level_moves(parameters.first_level_moves_a_cell * plant.cells, plant)
        self._work = max(self._work, parameters.first_turn)
        longest_cooling = effort.of_level_moves(parameters.most_level_moves_a_cell * plant.cells, plant)
        self._longest_work = max(longest_cooling, parameters.longest_round)
        self._seconds_of_longest = 0.0
        self._relaxed_start: Schedule | None = None
        self._has_relaxed_the_milp = False
        self._has_raced = False

    def take(self) -> None:
        best = self._best
        clock = best.run.clock
        begun = clock.elapsed
        # A new cooling that has to hurry would be no better than the one before.
        is_last = clock.left < self._parameters.last_round * self._seconds_of_longest
        prices_columns = self._is_due_for_column_generation
        work = max(self._work, _work_of_a_root(best.plant)) if prices_columns else self._work
        prove = self._generate_columns if prices_columns else self._prove_and_improve
        forks = [best.fork(), best.fork()]
        best.fruitless_work += work
        best.report("searching")
        side_by_side(best.run, lambda: self._find_plans(forks[0], work, is_last), lambda: prove(forks[1]))
        for fork in forks:
            best.join(fork)
        best.prices = forks[1].prices
        self.taken += 1
        self._relaxed_start = best.schedule if self._relaxed_start else None
        if self.taken == 1:
            self._use_up_leftovers()
        self._seconds_of_longest = max(self._seconds_of_longest, clock.elapsed - begun)
        self._work = min(self._parameters.round_growth * self._work, self._longest_work)

    @property
    def _is_due_for_column_generation(self) -> bool:
        """Without material rows it gives the best bound. It cannot pause, so it has a round to itself."""
        return not len(self._best.plant.bill) and self.taken == self._parameters.round_of_column_generation

    def _generate_columns(self, best: Incumbent) -> None:
        before = best.bound
        root = Root(best)
        if root.generate_columns(self._parameters.root_fineness[0]):
            root.prove_bound()
        self._ascent.is_done |= best.bound > before

    def race_if_due(self) -> None:
        """Once in all."""
        best = self._best
        is_due = self.taken >= self._parameters.rounds_before_the_solver and not self._has_raced
        if is_due and not self.is_solved and best.is_worth_improving and is_worth_a_race(best):
            self._has_raced = True
            race_the_solver(best, self._first, self._work)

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

    def _find_plans(self, best: Incumbent, work: float, is_last: bool) -> None:
        lane = self._first
        if self._is_lost(best) and lane.may_anneal_by_lp:
            lane.anneal_by_lp(best, work)
        elif best.plant.modes.has_carry_over and not lane.anneals_well:
            lane.fix_and_optimize(best, work)
        else:
            lane.anneal(best, work, best.prices, self._start(is_last))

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
        has_better_prices = self._ascent.is_done or (not len(best.plant.bill) and best.prices is not None)
        try:
            work = self._ascent.go_on(best, self._work)
        finally:
            if not has_better_prices and self._ascent.relaxation.bound > -np.inf:
                best.prices = self._ascent.relaxation.prices
        if self.taken == 0 or not best.is_worth_improving:
            return
        if open_setups(best.plant) <= parameters.most_setups_in_one_milp:
            self.is_solved = close_gap(best, node_limit=int(parameters.nodes_a_work * work) + 1)
            return
        is_lost = self._is_lost(best)
        if best.schedule and (is_lost or best.plant.modes.has_carry_over):
            work = self._relax_the_milp(best, work)
        if best.schedule and is_lost:
            work = self._second.sweep(best, work)
        if work >= parameters.work_a_neighbourhood:  # with less, the other lane would have to wait
            self._second.fix_and_optimize(best, work)

    def _relax_the_milp(self, best: Incumbent, work: float) -> float:
        """Once. Returns the work that is left over."""
        if not self._has_relaxed_the_milp:
            self._has_relaxed_the_milp = True
            before = best.bound
            work -= bound_by_relaxation(best)
            if best.bound > before:  # subgradient steps would take long to catch up, and gain little more
                self._ascent.is_done = True
        return work


def _work_of_a_root(plant: Plant) -> float:
    return effort.of_boxed_root(int(np.count_nonzero(np.isfinite(plant.rows.limit[plant.rows[CARRY]]))))
