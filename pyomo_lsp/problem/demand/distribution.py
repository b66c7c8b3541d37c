"""What the package needs to know of a distribution."""

from abc import ABC, abstractmethod

import numpy as np

from ..arrays import Floats, Mask

STANDARD_STEPS = 128
LAST_SCORE = 37.0
"""Past this score a chance underflows."""
TINY = 1e-300
"""What stands in for 0 as a divisor or under a logarithm."""

_SAME_DISPERSION = 1e-9  # a smaller fall, as a share, is rounding


class Distribution(ABC):
    """A family that is fitted to a mean and a deviation above 0. All arguments have one shape.

    A chance is given as its normal *score*, Φ⁻¹(chance), which keeps its digits in both tails.
    """

    may_be_negative = False
    is_whole = False
    standard_tail: Floats | None = None
    """Optional, for speed, where the family is one symmetric bell that is only shifted and stretched.

    `tail` and the density for mean 0 and deviation 1, a line for each `STANDARD_STEPS`th from 0 upwards.
    """

    @abstractmethod
    def tail(self, supply: Floats, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
        """Give the smaller of expected backlog and expected stock, and P(demand > supply).

        The other of the two follows by adding |supply − mean|, without cancellation.
        """

    @abstractmethod
    def quantile(self, score: Floats, mean: Floats, std: Floats) -> Floats:
        """Find the least supply that meets demand with that chance."""

    def sample(self, scores: Floats, mean: float, std: float) -> Floats:
        """Map many normal draws to demand at once, for which there may be a quicker way than `quantile`."""
        return self.quantile(*np.broadcast_arrays(scores, mean, std))

    def keeps_order(self, mean: Floats, std: Floats) -> Mask:
        """Say whether, along rising means and deviations, backlog at any supply is sure to rise too."""
        dispersion = std**2 / np.maximum(mean, TINY)
        return np.all(np.diff(dispersion) >= -_SAME_DISPERSION * dispersion[..., 1:], axis=-1)
