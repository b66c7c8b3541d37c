"""Normal demand."""

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, Mask
from .distribution import LAST_SCORE, STANDARD_STEPS, Distribution

_PEAK = 1 / np.sqrt(2 * np.pi)
_TABULATED_SCORES = 12  # the tail beyond is under 1e-32
_LEAST_STD = 1e-150  # so that a score cannot overflow


class Normal(Distribution):
    may_be_negative = True

    def __init__(self) -> None:
        scores = np.arange(_TABULATED_SCORES * STANDARD_STEPS) / STANDARD_STEPS
        loss, chance = self.tail(scores, np.zeros_like(scores), np.ones_like(scores))
        self.standard_tail = np.column_stack([loss, chance, _density(scores)])

    def tail(self, supply: Floats, mean: Floats, std: Floats) -> tuple[Floats, Floats]:
        score = np.minimum(np.abs(supply - mean) / np.maximum(std, _LEAST_STD), LAST_SCORE)
        beyond = ndtr(-score)
        return std * (_density(score) - score * beyond), np.where(supply < mean, 1 - beyond, beyond)

    def quantile(self, score: Floats, mean: Floats, std: Floats) -> Floats:
        return mean + std * score

    def keeps_order(self, mean: Floats, std: Floats) -> Mask:
        return np.ones(mean.shape[:-1], bool)


def _density(score: Floats) -> Floats:
    return _PEAK * np.exp(-0.5 * score * score)
