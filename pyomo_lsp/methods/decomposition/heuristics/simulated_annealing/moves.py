"""Small random changes to the setups."""

import random
from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ....parameters import MoveOdds
from ....plant.plant import Plant
from .setup_lp import Setups

Periods = set[int]
Changes = dict[int, Periods]
"""The new setup periods of some items."""

_STEPS = (-2, -1, -1, -1, 1, 1, 1, 2)
_WIDEST_SPLIT = 2  # periods to each side


@dataclass(slots=True)
class _Draw:
    """A setup that was drawn: its item, all that item's setups, its period, and a period near it."""

    setups: Setups
    item: int
    own: Periods
    period: int
    near: int


class Moves:
    def __init__(self, plant: Plant, odds: MoveOdds, rng: random.Random) -> None:
        self._rng = rng
        self._periods = plant.periods
        self._open = [set(np.flatnonzero(line).tolist()) for line in plant.is_open[:, 0]]
        self._forced = [set(np.flatnonzero(line).tolist()) for line in plant.must_set_up[:, 0]]
        is_due = plant.least_cumulative > 0
        self._first_due = np.where(is_due.any(axis=1), is_due.argmax(axis=1), plant.periods).tolist()
        odds_of = {
            self._shift: odds.shift,
            self._add_or_drop: odds.add_or_drop,
            self._merge: odds.merge,
            self._split: odds.split,
            self._shift_several: odds.shift_several,
            self._trade_places: odds.trade_places,
            self._trade_spans: odds.trade_spans,
        }
        self._moves = list(odds_of)
        self._summed_odds = list(accumulate(odds_of.values()))

    def neighbour(self, setups: Setups) -> Setups | None:
        """None if the change that was drawn leaves demand due before an item's first setup."""
        rng = self._rng
        item = rng.randrange(len(setups))
        period = rng.choice(setups[item] or (0,))
        draw = _Draw(setups, item, own=set(setups[item]), period=period, near=period + rng.choice(_STEPS))
        move = self._moves[bisect(self._summed_odds, rng.random() * self._summed_odds[-1])]
        changed = list(setups)
        for item, periods in move(draw).items():
            allowed = (periods & self._open[item]) | self._forced[item]
            if min(allowed, default=self._periods) > self._first_due[item]:
                return None
            changed[item] = tuple(sorted(allowed))
        return tuple(changed)

    def _shift(self, draw: _Draw) -> Changes:
        return {draw.item: (draw.own - {draw.period}) | {draw.near}}

    def _add_or_drop(self, draw: _Draw) -> Changes:
        return {draw.item: draw.own ^ {self._rng.choice((draw.period, self._rng.randrange(self._periods)))}}

    def _merge(self, draw: _Draw) -> Changes:
        """With the next setup, into one between the two."""
        later = min((period for period in draw.own if period > draw.period), default=draw.period)
        between = (draw.period + later + self._rng.randrange(2)) // 2
        return {draw.item: (draw.own - {draw.period, later}) | {between}}

    def _split(self, draw: _Draw) -> Changes:
        earlier = draw.period - self._rng.randint(0, _WIDEST_SPLIT)
        later = draw.period + self._rng.randint(1, _WIDEST_SPLIT)
        return {draw.item: (draw.own - {draw.period}) | {earlier, later}}

    def _shift_several(self, draw: _Draw) -> Changes:
        until = self._rng.randint(draw.period, self._periods)
        shifted = {period for period in draw.own if draw.period <= period <= until}
        return {draw.item: (draw.own - shifted) | {period + draw.near - draw.period for period in shifted}}

    def _trade_places(self, draw: _Draw) -> Changes:
        """With an item that is set up nearby."""
        nearby = [item for item, periods in enumerate(draw.setups) if draw.near in periods]
        other = self._rng.choice(nearby or [draw.item])
        return {other: (set(draw.setups[other]) - {draw.near}) | {draw.period}, **self._shift(draw)}

    def _trade_spans(self, draw: _Draw) -> Changes:
        """All setups in a span of periods, with any item."""
        rng = self._rng
        other = rng.randrange(len(draw.setups))
        first = rng.choice((0, draw.period))
        span = set(range(first, rng.choice((self._periods, rng.randint(draw.period, self._periods)))))
        theirs = set(draw.setups[other])
        return {other: (theirs - span) | (draw.own & span), draw.item: (draw.own - span) | (theirs & span)}
