"""Choose how to split a node whose plans disagree on setups.

This is reliability branching (Achterberg, Koch and Martin 2005). Pseudo-costs record how much each split has
lifted the bound. One that has no record yet is tried, by solving both children.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ....problem.arrays import Floats, Mask
from ...plant.plant import Plant
from ..column_generation.node import WHOLE, Node
from ..nonconvexity import rules_on_supply
from ..pricing.branch import Branch, Place

_CLEARLY_FRACTIONAL = 0.01
_LEAST_CHANGE = 0.1  # a gain is not put down to a smaller change, which would inflate its pseudo-cost
_MOST_ROOM = 0.1  # of the node's value, for when there is no cutoff
_LEAST_ROOM = 1e-300
_LEAST_GAIN = 0.01  # of the room: so that a child that gains nothing does not hide the other's gain


class Rule(Protocol):
    """A table of numbers that are whole in every true plan, and a way to split on each."""

    shape: tuple[int, int]

    def numbers(self, node: Node) -> Floats:
        """Their values in the node's combination; NaN for those that are not worth a split."""

    def halves(self, branch: Branch, at: Place, number: float) -> tuple[Branch, Branch]:
        """The branch in which that number is rounded down, and the one in which it is rounded up."""


class OneSetup:
    """A line for each route of each item, and a column for each period."""

    def __init__(self, plant: Plant) -> None:
        self.shape = (plant.items * plant.routes, plant.periods)
        self._routes = plant.routes

    def numbers(self, node: Node) -> Floats:
        return np.where(node.solution.is_fractional, node.solution.share, np.nan).reshape(self.shape)

    def halves(self, branch: Branch, at: Place, number: float) -> tuple[Branch, Branch]:
        line, period = at
        item, route = divmod(line, self._routes)
        return branch.deciding((item, route, period), False), branch.deciding((item, route, period), True)


class SetupCount:
    """The number of setups on a set of routes: in one period, or with `so_far` in all up to it.

    `sets` is sets × items × routes.
    """

    def __init__(self, plant: Plant, sets: Mask, *, so_far: bool) -> None:
        self._routes = plant.items * plant.routes
        self._sets = sets.reshape(len(sets), self._routes)
        self._so_far = so_far
        self.shape = (len(sets), plant.periods)

    def numbers(self, node: Node) -> Floats:
        in_period = self._sets @ node.solution.share.reshape(self._routes, -1)
        if not self._so_far:
            return _if_fractional(in_period)
        # Where the period adds a whole number, the count up to the period before makes the same split.
        return np.where(
            np.abs(in_period - in_period.round()) > WHOLE, _if_fractional(in_period.cumsum(axis=1)), np.nan
        )

    def halves(self, branch: Branch, at: Place, number: float) -> tuple[Branch, Branch]:
        line, period = at
        counted = np.zeros((self._routes, self.shape[1]), bool)
        counted[self._sets[line], 0 if self._so_far else period : period + 1] = True
        return branch.with_count_at_most(counted, np.floor(number)), branch.with_count_at_least(
            counted, np.ceil(number)
        )


def _if_fractional(numbers: Floats) -> Floats:
    return np.where(np.abs(numbers - numbers.round()) > _CLEARLY_FRACTIONAL, numbers, np.nan)


def _route_sets(plant: Plant) -> Mask:
    """All routes that start on one machine; and all routes of one item, if it can have several."""
    on_machine = plant.machine == np.unique(plant.machine)[:, None, None]
    if plant.routes == 1:
        return on_machine
    of_item = np.repeat(np.eye(plant.items, dtype=bool)[:, :, None], plant.routes, axis=2)
    return np.concatenate([of_item, on_machine])


class _PseudoCosts:
    """For each number of a rule: the gains for a unit of change, downwards and upwards, and how many."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.trials = np.zeros(rule.shape)
        self.gains = np.zeros((*rule.shape, 2))

    def rates(self, where: Mask, room: float) -> Floats:
        """Of one that is untried, expect what the rule's others have done, starting out hopeful."""
        untried = (self.gains.sum(axis=(0, 1)) + room) / (self.trials.sum() + 1)
        trials = self.trials[where][:, None]
        return np.where(trials > 0, self.gains[where] / np.maximum(trials, 1), untried)

    def record(self, at: Place, rates: Floats) -> None:
        self.gains[at] += rates
        self.trials[at] += 1


@dataclass(frozen=True)
class _Candidate:
    pseudo_costs: _PseudoCosts
    at: Place
    number: float
    expected_score: float


class Brancher:
    def __init__(self, plant: Plant, grid_lines: Callable[[], list[Floats]], most_trials: int) -> None:
        sets = _route_sets(plant)
        rules: list[Rule] = [
            OneSetup(plant),
            SetupCount(plant, sets, so_far=False),
            SetupCount(plant, sets, so_far=True),
            *rules_on_supply(plant, grid_lines),
        ]
        self._pseudo_costs = [_PseudoCosts(rule) for rule in rules]
        self._most_trials = most_trials

    def learn_from(self, other: "Brancher") -> None:
        for own, others in zip(self._pseudo_costs, other._pseudo_costs, strict=True):
            own.trials[:] = others.trials
            own.gains[:] = others.gains

    def split(self, node: Node, solve: Callable[[Branch], Node], cutoff: float) -> list[Node]:
        """The two solved children."""
        room = min(cutoff - node.bound, _MOST_ROOM * abs(node.value)) + _LEAST_ROOM
        best_children: list[Node] = []
        best_score = -np.inf
        for candidate in self._candidates(node, room):
            pseudo_costs = candidate.pseudo_costs
            is_reliable = pseudo_costs.trials[candidate.at] > 0
            if is_reliable and candidate.expected_score <= best_score:
                continue
            halves = pseudo_costs.rule.halves(node.branch, candidate.at, candidate.number)
            children = [solve(half) for half in halves]
            gains = np.array([min(child.value, cutoff) - node.value for child in children]).clip(0, room)
            pseudo_costs.record(candidate.at, gains / np.maximum(_changes(candidate.number), _LEAST_CHANGE))
            if (score := float(_score(gains, room))) > best_score:
                best_children = children
                best_score = score
            if is_reliable or any(child.bound >= cutoff for child in children):
                break
        return best_children

    def _candidates(self, node: Node, room: float) -> list[_Candidate]:
        """The most promising first."""
        candidates = []
        for pseudo_costs in self._pseudo_costs:
            numbers = pseudo_costs.rule.numbers(node)
            is_open = ~np.isnan(numbers)
            places = np.argwhere(is_open)
            scores = _score(pseudo_costs.rates(is_open, room) * _changes(numbers[is_open]), room)
            for position in np.argsort(-scores, kind="stable")[: self._most_trials]:
                at = tuple(places[position].tolist())
                candidates.append(_Candidate(pseudo_costs, at, float(numbers[at]), float(scores[position])))
        candidates.sort(key=lambda candidate: -candidate.expected_score)
        return candidates[: self._most_trials]


def _changes(numbers: Floats | float) -> Floats:
    """With a last axis for rounding down and rounding up."""
    down = np.mod(numbers, 1)
    return np.stack([down, 1 - down], axis=-1)


def _score(gains: Floats, room: float) -> Floats:
    """The product of the two children's gains."""
    return (gains / room).clip(_LEAST_GAIN, 1).prod(axis=-1)
