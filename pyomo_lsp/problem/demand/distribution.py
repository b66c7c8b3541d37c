"""What the package needs to know of a distribution."""

from abc import ABC, abstractmethod

import numpy as np

from ..arrays import Array

STANDARD_STEPS = 128


class Distribution(ABC):
    """A family that is fitted to a mean and a deviation above 0. All arguments have one shape.

    A chance is given as its normal *score*, Φ⁻¹(chance), which keeps its digits in both tails.
    """

    may_be_negative = False
    is_whole = False
    standard_tail: Array | None = None
    """Optional, for speed, where the family is one symmetric bell that is only shifted and stretched.

    `tail` and the density for mean 0 and deviation 1, a line for each `STANDARD_STEPS`th from 0 upwards.
    """

    @abstractmethod
    def tail(self, supply: Array, mean: Array, std: Array) -> tuple[Array, Array]:
        """The smaller of expected backlog and expected stock, and P(demand > supply).

        The other of the two follows by adding |supply − mean|, without cancellation.
        """

    @abstractmethod
    def quantile(self, score: Array, mean: Array, std: Array) -> Array:
        """The least supply that meets demand with that chance."""

    def sample(self, scores: Array, mean: float, std: float) -> Array:
        """Demand for many normal draws at once, for which there may be a quicker way than `quantile`."""
        return self.quantile(*np.broadcast_arrays(scores, mean, std))

    def keeps_order(self, mean: Array, std: Array) -> Array:
        """Whether, along rising means and deviations, backlog at any supply is sure to rise too."""
        dispersion = std**2 / np.maximum(mean, 1e-300)
        return (np.diff(dispersion) >= -1e-9 * dispersion[..., 1:]).all(axis=-1)
