"""The types of what a caller may pass for a key."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, Protocol, TypeVar

import numpy as np

_Value_co = TypeVar("_Value_co", covariant=True)

UNCHANGED: Any = ...
"""The default of each keyword of `with_changes`, where None goes back to the default."""


class Array(Protocol):
    """A NumPy array, or a pandas Series or Index."""

    def __array__(self) -> Any: ...


class ByName(Protocol[_Value_co]):
    """A dict, or a pandas Series with names as its index."""

    def items(self) -> Iterable[tuple[Any, _Value_co]]: ...


Number = float | np.integer[Any] | np.floating[Any]

Share = Number | str
"""As in 0.95 or "95%"."""

Name = str | int | np.integer[Any]

Numbers = Sequence[Number] | Array
"""One for each period."""

NumbersWithGaps = Sequence[Number | None] | Array

Labels = Sequence[Name | date | np.datetime64] | Array
