"""The binaries that the heuristic fixes and frees."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ...models.materials import lines_taking
from ...models.parameters import optional
from ...problem.arrays import Indices
from ...problem.errors import InputError, quoted
from ..piecewise import CHOICES, Piecewise


class _Place(NamedTuple):
    """Where a setup belongs, by the model's own labels."""

    item: Hashable
    period: Any


@dataclass(frozen=True)
class Setups:
    """The arrays are by setup. Items and periods count from 0.

    A carried setup counts as one too. For a caller's variable, the item stands for all of its index but
    the period.
    """

    column: Indices
    item: Indices
    period: Indices
    are_all_own: bool
    bill: tuple[tuple[int, int], ...] = ()
    """Pairs of a parent and an item that it takes, from the products down."""

    @property
    def periods(self) -> int:
        return int(self.period.max()) + 1

    @classmethod
    def of(cls, piecewise: Piecewise, given: Sequence[Any] = ()) -> "Setups":
        """Collect those of the lot-sizing blocks, and those of the `given` indexed binary variables."""
        place_of: dict[int, _Place] = {}
        for block, (item, *_, period), column in piecewise.columns(*CHOICES):
            place_of[column] = _Place((id(block), item), period)
        own_count = len(place_of)
        periods = sorted({place.period for place in place_of.values()})

        for family in given:
            _check_holds_setups(family)
        for family in given:
            indices = [index if isinstance(index, tuple) else (index,) for index in family]
            periods += _periods_in_order(family, indices)
            for index, column in zip(indices, piecewise.extraction.columns(family.values()), strict=True):
                place_of.setdefault(column, _Place((id(family), index[:-1]), index[-1]))
        if not place_of:
            raise InputError(
                "the model holds no model from build_model, beta_model or gamma_model; for one written by "
                "hand, name its binaries with setups="
            )

        if all(isinstance(period, int | float) for period in periods):
            periods.sort()
        period_number = _numbered(periods)
        item_number = _numbered([place.item for place in place_of.values()])
        return cls(
            column=np.array(list(place_of)),
            item=np.array([item_number[place.item] for place in place_of.values()]),
            period=np.array([period_number[place.period] for place in place_of.values()]),
            are_all_own=len(place_of) == own_count,
            bill=_bill(piecewise, item_number),
        )


def _bill(piecewise: Piecewise, item_number: dict[Any, int]) -> tuple[tuple[int, int], ...]:
    pairs = [
        (item_number[id(block), parent], item_number[id(block), component])
        for block in piecewise.blocks
        for component in optional(block, "COMPONENTS")
        for (parent, *_), _ in lines_taking(block, component)
    ]
    return tuple(dict.fromkeys(pairs))


def _check_holds_setups(family: Any) -> None:
    if getattr(family, "ctype", None) is not pyo.Var or not family.is_indexed():
        name = getattr(family, "name", None) or quoted(family)
        raise InputError(
            f"setups: {name} is not an indexed variable; give one whose last index is the period"
        )
    for variable in family.values():
        if not (variable.is_binary() or variable.fixed):
            raise InputError(f"setups: {variable.name} is not binary")


def _periods_in_order(family: Any, indices: list[tuple[Any, ...]]) -> list[Any]:
    """The order is that of their set, if they have one of their own, and else that of the indices."""
    used = dict.fromkeys(index[-1] for index in indices)
    *_, last_set = family.index_set().subsets()
    if last_set.dimen == 1:
        return [period for period in last_set if period in used]
    return list(used)


def _numbered(labels: list[Any]) -> dict[Any, int]:
    """Number the labels in the order in which they first occur."""
    return {label: number for number, label in enumerate(dict.fromkeys(labels))}
