"""Normal demand."""

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from .distribution import STANDARD_STEPS, Distribution

_PEAK = 1 / np.sqrt(2 * np.pi)
_UNDERFLOW = 37.0


class Normal(Distribution):
    may_be_negative = True

    def __init__(self) -> None:
        z = np.arange(12 * STANDARD_STEPS) / STANDARD_STEPS
        self.standard_tail = np.column_stack([*self.tail(z, 0 * z, 1 + 0 * z), _PEAK * np.exp(-0.5 * z * z)])

    def tail(self, supply: Array, mean: Array, std: Array) -> tuple[Array, Array]:
        z = np.minimum(np.abs(supply - mean) / np.maximum(std, 1e-150), _UNDERFLOW)
        beyond = ndtr(-z)
        return std * (_PEAK * np.exp(-0.5 * z * z) - z * beyond), np.where(supply < mean, 1 - beyond, beyond)

    def quantile(self, score: Array, mean: Array, std: Array) -> Array:
        return mean + std * score

    def keeps_order(self, mean: Array, std: Array) -> Array:
        return np.ones(mean.shape[:-1], bool)
