"""Small random changes to the setups."""

import random

import numpy as np

from ...plant.plant import Plant
from .setup_lp import Setups

Periods = set[int]


class Moves:
    def __init__(self, plant: Plant, rng: random.Random) -> None:
        self.rng, self.periods = rng, plant.periods
        self._open, self._forced = (
            [set(np.flatnonzero(row).tolist()) for row in where[:, 0]]
            for where in (plant.is_open, plant.must_set_up)
        )
        is_due = plant.least_made > 0
        self._first_due = np.where(is_due.any(axis=1), is_due.argmax(axis=1), plant.periods).tolist()

    def neighbour(self, setups: Setups) -> Setups | None:
        """None if the change that was drawn leaves demand due before an item's first setup."""
        k = self.rng.randrange(len(setups))
        t = self.rng.choice(setups[k] or (0,))
        near = t + self.rng.choice((-2, -1, -1, -1, 1, 1, 1, 2))
        if self.rng.random() < 0.55:
            changes = {k: self._rearranged(set(setups[k]), t, near)}
        else:
            changes = self._traded(setups, k, t, near)
        changed = list(setups)
        for item, periods in changes.items():
            changed[item] = tuple(sorted(periods & self._open[item] | self._forced[item]))
            if (*changed[item], self.periods)[0] > self._first_due[item]:
                return None
        return tuple(changed)

    def _rearranged(self, own: Periods, t: int, near: int) -> Periods:
        """Move a setup, add or drop one, merge two, split one, or shift several."""
        rng = self.rng
        kind = rng.random()
        if kind < 0.4:
            return own - {t} | {near}
        if kind < 0.6:
            return own ^ {rng.choice((t, rng.randrange(self.periods)))}
        if kind < 0.7:
            later = min((p for p in own if p > t), default=t)
            return own - {t, later} | {(t + later + rng.randrange(2)) // 2}
        if kind < 0.8:
            return own - {t} | {t - rng.randint(0, 2), t + rng.randint(1, 2)}
        until = rng.randint(t, self.periods)
        return {p + near - t if t <= p <= until else p for p in own}

    def _traded(self, setups: Setups, k: int, t: int, near: int) -> dict[int, Periods]:
        """Trade places with an item that is set up nearby, or trade a span of periods with any item."""
        rng, own = self.rng, set(setups[k])
        if rng.random() < 0.55:
            other = rng.choice([item for item, periods in enumerate(setups) if near in periods] or [k])
            return {other: set(setups[other]) - {near} | {t}, k: own - {t} | {near}}
        other = rng.randrange(len(setups))
        span = set(range(rng.choice((0, t)), rng.choice((self.periods, rng.randint(t, self.periods)))))
        theirs = set(setups[other])
        return {other: theirs - span | own & span, k: own - span | theirs & span}
