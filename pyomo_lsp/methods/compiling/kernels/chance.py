"""Random numbers by Lehmer's generator, which is the same compiled and interpreted."""

from typing import Protocol

MODULUS = 2**31 - 1
"""A seed is a whole number from 1 up to below this."""

_MULTIPLIER = 48_271


class Seeded(Protocol):
    random: int


def uniform(record: Seeded) -> float:
    """Between 0 and 1."""
    record.random = record.random * _MULTIPLIER % MODULUS
    return record.random * (1 / MODULUS)


def below(record: Seeded, count: int) -> int:
    return int(uniform(record) * count)
