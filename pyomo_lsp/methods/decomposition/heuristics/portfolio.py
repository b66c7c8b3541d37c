"""Share the work of looking for better plans among the heuristics that suit a plant."""

from functools import partial

from ..incumbent import Incumbent
from .large_neighbourhood_search.neighbourhoods import Neighbourhoods
from .large_neighbourhood_search.repair import Repair
from .simulated_annealing.annealing import Annealing, suits_annealing


class Portfolio:
    """For an incumbent whose relaxation has been solved, since its prices guide them all."""

    def __init__(self, best: Incumbent) -> None:
        assert best.prices is not None
        plant = best.plant
        run = best.run
        prices = best.prices
        self._parameters = parameters = run.parameters
        self._annealing = Annealing(plant, prices, run) if suits_annealing(plant, parameters) else None
        self._neighbourhoods = (
            Neighbourhoods(plant, prices, run) if parameters.large_neighbourhood_search else None
        )
        neighbourhoods = partial(Neighbourhoods, prices=prices, run=run)
        self._repair = Repair(plant, prices, run, neighbourhoods) if parameters.repair else None
        self._work_so_far = 0.0

    def need_help(self, best: Incumbent) -> bool:
        """Whether they have stalled, or have nothing to start from."""
        if best.schedule:
            return self._neighbourhoods is None or self._stalls >= self._parameters.stalls_until_help
        return self._repair is None or self._repair.is_stuck

    def search(self, best: Incumbent, work: float) -> None:
        self._work_so_far += work
        if self._annealing:
            for_annealing, for_the_rest = self._shares(self._annealing, best)
            self._annealing.search(best, for_annealing * work)
            work *= for_the_rest
        heuristic = self._neighbourhoods if best.schedule else self._repair
        if heuristic:
            heuristic.search(best, work)

    @property
    def _stalls(self) -> int:
        return self._neighbourhoods.stalls if self._neighbourhoods else 0

    def _shares(self, annealing: Annealing, best: Incumbent) -> tuple[float, float]:
        """Annealing's and the neighbourhoods'. Each falls while it brings nothing."""
        parameters = self._parameters
        is_close = best.is_within(parameters.close_gap)
        least = parameters.least_annealing_share_if_close if is_close else parameters.least_annealing_share
        if is_close and self._work_so_far < parameters.tree_head_start:
            return least, 0.0
        share = max(1 / (1 + annealing.fruitless_work / parameters.annealing_tires_after), least)
        kept = max(parameters.share_kept_a_stall**self._stalls, parameters.least_neighbourhood_share)
        return share, (1 - share) * kept
