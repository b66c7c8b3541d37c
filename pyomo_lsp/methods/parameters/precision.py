"""Tolerances that depend on the gap."""

from typing import NamedTuple


class Precision(NamedTuple):
    """A relative tolerance that follows the gap that the user has asked for, between two ends."""

    of_gap: float
    finest: float
    coarsest: float

    def at(self, gap: float) -> float:
        return min(max(self.of_gap * gap, self.finest), self.coarsest)
