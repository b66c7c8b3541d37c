"""The root of a plant with many items. Rounding loses little there, so this is often the whole search."""

import numpy as np

from ..plant.linking_rows import FLOORS
from ..plant.schedule import Schedule
from ..plant.terms import Quantity
from ..sizing.polish import is_polished_at_once, polish
from .column_generation.coarse import coarse_root
from .column_generation.lagrangian_bound import is_infeasible_at, lagrangian_bound, proof_grid_size
from .column_generation.node import Combination
from .heuristics.diving import dive_on_part, dive_with_reserve
from .heuristics.rounding import try_rounding
from .heuristics.simulated_annealing.annealing import suits_annealing
from .incumbent import Incumbent

_SECONDS_FOR_A_FIRST_PLAN = 0.5  # past the time limit


class Root:
    """Each step leaves what it finds or proves with the incumbent, and does nothing if that is not needed."""

    def __init__(self, best: Incumbent) -> None:
        self._best = best
        self._parameters = best.run.parameters
        self.combination: Combination | None = None
        self._value = np.inf
        """The master's, which no bound at its prices can pass by much."""
        self._bounds: list[float] = []
        """Those proven at its prices, on ever finer grids."""
        self._polished: Schedule | None = None
        self._is_refined = False

    def generate_columns(self, fineness: float) -> bool:
        """Price the linking rows on a coarse grid. Says whether that gave a combination of plans."""
        best = self._best
        best.report("pricing capacity and service")
        node = coarse_root(best.plant, best.run, fineness, best.prices)
        self.combination = node.combination
        self._value = node.value
        self._bounds = []
        best.prices = node.prices
        if node.bound == np.inf:
            if is_infeasible_at(best.plant, node.prices, best.run):
                best.prove(np.inf)
            best.prices = None
        return self.combination is not None

    def round(self) -> None:
        assert self.combination is not None
        best = self._best
        if self._is_hard_to_mend:
            best.keep(best.plant.assess(*self.combination.rounded()))
        else:
            self._round_and_mend(self.combination)

    @property
    def _is_hard_to_mend(self) -> bool:
        """A pack fills a store for many periods, so the polish's blocks seldom find room for whole ones."""
        plant = self._best.plant
        has_packs_in_store = Quantity.STOCK in plant.rows.terms and bool(plant.pack.any())
        is_large = not is_polished_at_once(plant, self._best.run)
        return self._parameters.diving and has_packs_in_store and is_large

    def _round_and_mend(self, combination: Combination) -> None:
        run = self._best.run
        with self._best.on(run.share(self._parameters.rounding_time).grace(_SECONDS_FOR_A_FIRST_PLAN)):
            try_rounding(combination, self._best)

    @property
    def rounding_lost_little(self) -> bool:
        allowed = self._parameters.rounding_is_near * self._best.run.options.gap
        return self._best.cost < (1 + allowed) * self._value

    @property
    def is_grid_at_fault(self) -> bool:
        """Whether the gap is open more for the grids' coarseness than for rounding."""
        best = self._best
        return self._value - best.bound >= self._parameters.grid_at_fault * (best.cost - best.bound)

    @property
    def _is_sooner_annealed(self) -> bool:
        """With floors inside its pricing, one dive takes as long as several coolings."""
        best = self._best
        has_floors = np.isfinite(best.plant.rows.room[best.plant.rows[FLOORS]]).any()
        return bool(has_floors and best.schedule and suits_annealing(best.plant, self._parameters))

    def dive(self) -> None:
        """Rounding loses only on the items with several plans. As many others come along, to give way."""
        assert self.combination is not None
        best = self._best
        if best.will_do or not self._parameters.diving or self._is_sooner_annealed:
            return
        has_several = self.combination.has_several_plans
        count = max(2 * int(np.count_nonzero(has_several)), self._parameters.least_items_in_a_dive)
        at_random = np.random.default_rng(best.run.options.seed).random(best.plant.items)
        items = np.sort(np.lexsort((at_random, ~has_several))[:count])
        best.report("diving for a plan")
        rounded = best.plant.assess(*self.combination.rounded())
        for units in self._parameters.dive_reserves if self._is_hard_to_mend else ():
            dive_with_reserve(best, rounded, items, units)
            if best.schedule:
                return
        dive_on_part(best, rounded, items)
        if best.schedule is None and self._is_hard_to_mend:
            self._round_and_mend(self.combination)

    def polish(self) -> None:
        """A large plant's first plan has most of its lots on the pricing grid."""
        best = self._best
        if best.schedule is self._polished or best.will_do or is_polished_at_once(best.plant, best.run):
            return
        best.report("polishing")
        precision = self._parameters.root_polish_precision * best.run.options.gap
        best.keep(polish(best.plant, best.best.setup, best.best.lots, best.run, precision))
        self._polished = best.schedule

    def prove_bound(self, *, roughly: bool = False) -> None:
        """The Lagrangian bound at the master's prices, on finer grids for as long as that may matter."""
        best = self._best
        parameters = self._parameters
        assert best.prices is not None
        grids = parameters.proof_fineness[: parameters.rough_proofs] if roughly else parameters.proof_fineness
        for fineness in grids[len(self._bounds) :]:
            states = proof_grid_size(best.plant, best.run, fineness) * best.plant.periods
            if (
                best.is_settled
                or states > parameters.most_proof_states_an_item
                or not self._is_worth_refining()
            ):
                return
            best.report("proving the bound")
            splits = 0 if roughly else parameters.floor_splits
            self._bounds.append(lagrangian_bound(best.plant, best.prices, best.run, fineness, splits))
            best.prove(self._bounds[-1])

    def refine_if_it_may_do(self) -> None:
        """Once a plan has come so near the master's value that better prices may prove the gap."""
        best = self._best
        if self._is_refined or best.will_do or not best.cutoff <= self._value < np.inf:
            return
        self._is_refined = True
        with best.on(best.run.with_gap(self._parameters.refined_root_gap * best.run.options.gap)):
            has_prices = self.generate_columns(self._parameters.root_fineness[-1])
            if has_prices:
                self.prove_bound()

    def _is_worth_refining(self) -> bool:
        bounds = self._bounds
        if not bounds:
            return True
        if len(bounds) == 1:
            left_to_gain = self._value - bounds[0]
        else:
            # Richardson extrapolation, as the loss falls with the square of the fineness.
            coarser, finer = self._parameters.proof_fineness[len(bounds) - 2 : len(bounds)]
            left_to_gain = (bounds[-1] - bounds[-2]) / ((finer / coarser) ** 2 - 1)
        return left_to_gain >= self._parameters.proof_worth_refining * self._best.run.options.gap * abs(
            bounds[-1]
        )
