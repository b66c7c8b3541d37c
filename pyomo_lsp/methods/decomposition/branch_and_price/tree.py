"""The branch-and-price tree: its open nodes, and the bound that they prove."""

import heapq
from collections.abc import Callable
from functools import partial

from ..column_generation.generation import ColumnGeneration
from ..column_generation.node import Node
from ..incumbent import Incumbent
from .explorer import Explorer, Waiting


class Tree:
    """It grows in turns. In each, its open nodes are dealt out to explorers, which work side by side.

    `root` was solved by `generation`, with the cutoff of `best`.
    """

    def __init__(self, generation: ColumnGeneration, root: Node, best: Incumbent) -> None:
        self._best = best
        self._explorers = [Explorer(generation, best)]
        self._explorers[0].take_root(root)

    @property
    def nodes(self) -> int:
        return sum(explorer.nodes for explorer in self._explorers)

    @property
    def bound(self) -> float:
        return min(explorer.bound for explorer in self._explorers)

    @property
    def is_exhausted(self) -> bool:
        return all(explorer.least_open_bound >= self._best.cutoff for explorer in self._explorers)

    def leads(self, count: int) -> list[Node]:
        """Open nodes with the lowest bounds."""
        waiting = (own for explorer in self._explorers for own in explorer.open)
        return [own.node for own in heapq.nsmallest(count, waiting)]

    def tasks(self, *works: float) -> list[Callable[[Incumbent], None]]:
        """One for each amount of work. Give each a fork of the incumbent, and `prove` once all have ended."""
        while len(self._explorers) < len(works):
            self._explorers.append(self._explorers[0].twin())
        self._deal(works)
        return [
            partial(explorer.explore, work) for explorer, work in zip(self._explorers, works, strict=False)
        ]

    def prove(self) -> None:
        self._best.prove(self.bound)

    def _deal(self, works: tuple[float, ...]) -> None:
        """The lowest bounds first, each to the explorer that has the fewest nodes for its work."""
        waiting: list[Waiting] = []
        for explorer in self._explorers:
            waiting += explorer.open
            explorer.open = []
        turns = [(0.0, number) for number, work in enumerate(works) if work > 0]
        for own in sorted(waiting, key=lambda own: own.bound):
            load, number = turns[0]
            self._explorers[number].open.append(own)
            heapq.heapreplace(turns, (load + 1 / works[number], number))
