"""The binaries that the heuristic fixes and frees."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, quoted
from ..piecewise import Piecewise


@dataclass(frozen=True)
class Setups:
    """Each one's column; its `item`, which stands for the rest of its index; and its period, from 0."""

    column: Array
    item: Array
    period: Array
    are_all_own: bool

    @property
    def periods(self) -> int:
        return int(self.period.max()) + 1

    @classmethod
    def of(cls, piecewise: Piecewise, given: Any = None) -> "Setups":
        """Those of the lot-sizing blocks, and the `given` ones: an indexed binary variable
        or a list of them.
        """
        own = list(piecewise.columns("setup", "route_setup"))
        entries: dict[int, tuple[Any, Any]] = {
            column: ((id(block), index[0]), index[-1]) for block, index, column in own
        }
        order: dict[Any, None] = dict.fromkeys(sorted({period for _, period in entries.values()}))
        for family in _families(given):
            indices = [index if isinstance(index, tuple) else (index,) for index in family]
            order |= dict.fromkeys(_periods(family, indices))
            for index, column in zip(indices, piecewise.extraction.columns(family.values()), strict=True):
                entries.setdefault(column, ((id(family), tuple(index[:-1])), index[-1]))
        if not entries:
            raise InputError(
                "the model holds no model from build_model, beta_model or gamma_model; for one written by "
                "hand, name its binaries with setups="
            )
        are_numbers = all(isinstance(period, int | float) for period in order)
        rank, items = (
            {period: n for n, period in enumerate(sorted(order) if are_numbers else order)},
            dict[Any, int](),
        )
        places = [(items.setdefault(item, len(items)), rank[period]) for item, period in entries.values()]
        item, period = np.array(places).T
        return cls(np.array(list(entries)), item, period, len(entries) == len(own))


def _families(given: Any) -> list[Any]:
    families = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
    for family in families:
        if getattr(getattr(family, "ctype", None), "__name__", "") != "Var" or not family.is_indexed():
            name = getattr(family, "name", None) or quoted(family)
            raise InputError(
                f"setups: {name} is not an indexed variable; give one whose last index is the period"
            )
        for variable in family.values():
            if not (variable.is_binary() or variable.fixed):
                raise InputError(f"setups: {variable.name} is not binary")
    return families


def _periods(family: Any, indices: list[tuple[Any, ...]]) -> Iterable[Any]:
    """In the order of their set, if they have one of their own."""
    last, used = list(family.index_set().subsets())[-1], dict.fromkeys(index[-1] for index in indices)
    return [period for period in last if period in used] if last.dimen == 1 else used
