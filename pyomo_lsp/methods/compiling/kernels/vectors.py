"""Loops over one axis. They count from 0, so Numba knows that no index is negative, and vectorises them."""

from ....problem.arrays import Array
from ..arrays import Floats1


def fill(values: Array, value: float) -> None:
    for i in range(len(values)):
        values[i] = value


def copy(values: Array, into: Array) -> None:
    for i in range(len(values)):
        into[i] = values[i]


def add_times(values: Floats1, factor: float, others: Floats1) -> None:
    for i in range(len(values)):
        values[i] += factor * others[i]
