"""Share the work of looking for better plans among the heuristics that suit a plant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ..column_generation.node import Node
from ..incumbent import Incumbent
from .diving import Dives
from .large_neighbourhood_search.neighbourhoods import Neighbourhoods
from .large_neighbourhood_search.repair import Repair
from .recombination import Recombination
from .simulated_annealing.annealing import Annealing, suits_annealing


@dataclass
class _Entry:
    """A heuristic, and its claim on the work. It begins once it has `saved` more than 0."""

    search: Callable[[Incumbent, float], None]
    share: float
    patience: float
    """The fruitless work that halves its claim."""
    saved: float = 0.0
    fruitless_work: float = 0.0

    @property
    def claim(self) -> float:
        return self.share / (1 + self.fruitless_work / self.patience)

    def take_turn(self, best: Incumbent, work: float) -> None:
        self.saved += work
        if self.saved <= 0:
            return
        cost = best.cost
        self.search(best, self.saved)
        self.fruitless_work = 0.0 if best.cost < cost else self.fruitless_work + self.saved
        self.saved = 0.0


class Portfolio:
    """For an incumbent whose relaxation has been solved, since its prices guide them all."""

    def __init__(self, best: Incumbent) -> None:
        assert best.prices is not None
        plant = best.plant
        run = best.run
        prices = best.prices
        self._parameters = parameters = run.parameters
        self._head_start = parameters.head_start(plant.items)
        self._leads: Sequence[Node] = ()
        self._dives = Dives(plant, run) if parameters.diving else None
        self._annealing = Annealing(plant, prices, run) if suits_annealing(plant, parameters) else None
        neighbourhoods = partial(Neighbourhoods, prices=prices, run=run)
        self._neighbourhoods = neighbourhoods(plant) if parameters.large_neighbourhood_search else None
        self._repair = Repair(plant, prices, run, neighbourhoods) if parameters.repair else None

        shares = parameters.shares
        if self._annealing is None:
            shares = parameters.shares_without_annealing
        elif plant.pack.any():
            shares = parameters.shares_in_packs
        patience = parameters.patience_of_heuristics
        milp = partial(_Entry, patience=patience, saved=-parameters.work_before_milps)
        self._with_leads = (
            [_Entry(self._dive, shares.diving, parameters.patience_of_dives)] if self._dives else []
        )
        self._always = [_Entry(self._anneal, shares.annealing, patience)] if self._annealing else []
        # Without annealing, no other is likely to find a first plan, so repair does not wait.
        repair = milp if self._annealing else partial(_Entry, patience=patience)
        self._without_a_plan = [repair(self._repair.search, shares.repair)] if self._repair else []
        self._with_a_plan = []
        if parameters.recombination and plant.items > parameters.few_items:
            self._with_a_plan.append(milp(Recombination(plant, prices, run).search, shares.recombination))
        if self._neighbourhoods:
            self._with_a_plan.append(milp(self._neighbourhoods.search, shares.neighbourhoods))

    def need_help(self, best: Incumbent) -> bool:
        """Whether they have stalled, or have nothing to start from."""
        if best.schedule:
            return (
                self._neighbourhoods is None
                or self._neighbourhoods.stalls >= self._parameters.stalls_until_help
            )
        return self._repair is None or self._repair.is_stuck

    def search(self, best: Incumbent, work: float, leads: Sequence[Node] = ()) -> None:
        """`leads` are promising nodes of the tree, if there is one."""
        if self._head_start > 0:
            self._head_start -= work
            return
        self._leads = leads
        entries = [
            *(self._with_leads if leads else []),
            *self._always,
            *(self._with_a_plan if best.schedule else self._without_a_plan),
        ]
        claims = [entry.claim for entry in entries]
        for entry, claim in zip(entries, claims, strict=True):
            entry.take_turn(best, work * claim / sum(claims))

    def _dive(self, best: Incumbent, work: float) -> None:
        assert self._dives is not None
        self._dives.search(best, work, self._leads)

    def _anneal(self, best: Incumbent, work: float) -> None:
        assert self._annealing is not None
        self._annealing.search(best, work, self._leads[0] if self._leads else None)
