"""A plan as the searches hold it."""

from dataclasses import dataclass

from ...problem.arrays import Floats, Mask


@dataclass(frozen=True)
class Schedule:
    """Setups and lots, each items × routes × periods, with their exact cost and their use of each row.

    `violation` is 0 if every hard row and every rule holds.
    """

    setup: Mask
    lots: Floats
    cost: float
    use: Floats
    violation: float

    @property
    def rank(self) -> tuple[float, float]:
        return self.violation, self.cost


def better_of(preferred: Schedule, other: Schedule) -> Schedule:
    return other if other.rank < preferred.rank else preferred


def cumulative_production(lots: Floats) -> Floats:
    """Items × periods: what has arrived of the lots by each period."""
    return lots.sum(axis=1).cumsum(axis=1)
