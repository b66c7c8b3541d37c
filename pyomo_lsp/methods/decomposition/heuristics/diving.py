"""Diving in column generation (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa 2019)."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil

import numpy as np

from ....problem.arrays import Floats, Indices
from ... import effort
from ...parameters import SearchParameters
from ...plant.plant import Plant
from ...plant.schedule import Schedule
from ...run import Run
from ..column_generation.coarse import coarse_generation
from ..column_generation.generation import ColumnGeneration
from ..column_generation.node import Node
from ..incumbent import Incumbent
from ..pricing.branch import Branch
from ..pricing.grid import grid_size
from ..pricing.pricer import Pricer
from .rounding import try_rounding

_RESERVE_PRICE = 2  # times the row's price


class Dives:
    """From one promising node of the tree after another."""

    def __init__(self, plant: Plant, run: Run) -> None:
        self._plant = plant
        self._run = run
        self._budget = effort.Budget()
        self._node: Node | None = None
        """Where a dive waits for its next turn. Among many items, one can outlast many turns."""

    @cached_property
    def _generation(self) -> ColumnGeneration:
        parameters = self._run.parameters
        points = grid_size(self._plant, parameters, parameters.points_a_period, is_held=True)
        return ColumnGeneration(Pricer(self._plant, points, self._run, proves=False), compiled_after=0)

    def search(self, best: Incumbent, work: float, leads: Sequence[Node]) -> None:
        self._budget.grant(work)
        untried = list(leads)
        while (self._node or untried) and self._budget.is_left and best.is_worth_improving:
            work_before = self._generation.work
            self._node = self._after(self._node, best) if self._node else self._at(untried.pop(0), best)
            self._budget.spend(self._generation.work - work_before)

    def _at(self, lead: Node, best: Incumbent) -> Node | None:
        node = self._generation.solve(
            lead.branch, lead.prices, best.cost, self._run.parameters.dive_tolerance
        )
        return node if node.combination and not node.passes_limits else None

    def _after(self, node: Node, best: Incumbent) -> Node | None:
        if not node.solution.is_fractional.any():
            self._budget.spend(effort.of_polish(self._plant))
        return _step(self._generation, node, best)


def dive(generation: ColumnGeneration, start: Node, best: Incumbent) -> None:
    """Settle what is most nearly settled, solve again, and repeat. The `start` must have a combination."""
    node = start if best.run.parameters.diving else None
    while node:
        node = _step(generation, node, best)


def _step(generation: ColumnGeneration, node: Node, best: Incumbent) -> Node | None:
    """The next node of a dive; or None, once what it has come to has been tried as a plan."""
    if not node.solution.is_fractional.any():
        best.try_setups(*node.solution.rounded())
        return None
    best.report("diving for a plan")
    child = _next_node(generation, node, best)
    if child is None and best.schedule is None:
        try_rounding(node.solution, best)
    return child


def dive_on_part(best: Incumbent, schedule: Schedule, items: Indices) -> None:
    """Dive for new plans of some items, in what the others of `schedule` leave over."""
    assert best.prices is not None
    part = best.for_part(schedule, items)
    _dive_from_the_root(part, best.prices)
    if found := part.schedule or part.nearest_miss:
        best.take_part(schedule, items, found)


def dive_with_reserve(best: Incumbent, schedule: Schedule, items: Indices, units: float) -> None:
    """Likewise. The last `units` of each hard row are dear, which leaves room for the last steps."""
    assert best.prices is not None
    whole_part = best.for_part(schedule, items)
    plant = whole_part.plant
    rows = plant.rows
    hard = np.isfinite(rows.room) & (rows.overtime == 0)
    reserve = units * rows.unit[hard]
    price = _RESERVE_PRICE * best.prices[hard] + plant.money_unit / rows.unit[hard]
    wary = rows.changing(hard, limit=rows.limit[hard] - reserve, overtime=reserve, overtime_price=price)
    part = Incumbent(plant.within(wary), whole_part.run)
    _dive_from_the_root(part, best.prices)
    if part.schedule:
        best.take_part(schedule, items, part.schedule)


def _dive_from_the_root(best: Incumbent, prices: Floats) -> None:
    generation = coarse_generation(best.plant, best.run, prices)
    root = generation.solve_root(prices, best.cutoff, best.run.parameters.dive_tolerance)
    if root.combination is not None:
        dive(generation, root, best)


def _next_node(generation: ColumnGeneration, node: Node, best: Incumbent) -> Node | None:
    """The first that keeps the rows and may beat the incumbent."""
    parameters = best.run.parameters
    generation.recall(node)
    for branch in _next_branches(node, parameters):
        child = generation.solve(branch, node.prices, best.cost, parameters.dive_tolerance)
        if child.combination and not child.passes_limits:
            return child
    return None


def _next_branches(node: Node, parameters: SearchParameters) -> Iterator[Branch]:
    """From bold to careful: all setups of some items, then one setup, then its opposite."""
    share = node.solution.share
    is_fractional = node.solution.is_fractional
    setup = node.solution.heaviest.setup
    if len(share) > parameters.few_items:
        items = np.flatnonzero(is_fractional.any(axis=(1, 2)))
        doubt = np.where(setup, 1 - share, share).max(axis=(1, 2))[items]
        chosen = items[np.argsort(doubt, kind="stable")[: ceil(len(items) / parameters.dive_settles_one_in)]]
        yield node.branch.deciding(chosen, setup[chosen])
    largest = np.unravel_index(np.where(is_fractional, share, 0).argmax(), share.shape)
    place = tuple(int(index) for index in largest)
    yield node.branch.deciding(place, True)
    yield node.branch.deciding(place, False)
