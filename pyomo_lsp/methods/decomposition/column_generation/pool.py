"""The column pool: plans that were useful at one node, kept for the others."""

import numpy as np

from ..pricing.branch import Branch
from ..pricing.columns import Columns

_KEPT_WHEN_FULL = 2 / 3


class Pool:
    """Holds up to `size` plans, each once. When it is full, the oldest go."""

    def __init__(self, root: Branch, size: int) -> None:
        self._root = root
        self._size = size
        self._parts: list[Columns] = []
        self._seen: set[bytes] = set()

    def clear(self) -> None:
        self._parts = []
        self._seen = set()

    def remember(self, plans: Columns) -> None:
        keys = plans.keys
        is_new = np.array([key not in self._seen for key in keys], bool)
        self._seen.update(keys)
        self._parts.append(plans[is_new])
        if len(self._seen) > self._size:
            newest = Columns.joined(self._parts)[-int(_KEPT_WHEN_FULL * self._size) :]
            self._parts = [newest]
            self._seen = set(newest.keys)

    def allowed_by(self, branch: Branch) -> Columns | None:
        """None while the pool is empty."""
        if not self._parts:
            return None
        plans = Columns.joined(self._parts)
        self._parts = [plans]
        return plans[np.flatnonzero(branch.allows(plans, self._root))]
