"""Plans that were useful at one node, kept for the others."""

import numpy as np

from ..pricing.branch import Branch
from ..pricing.columns import Columns


class Pool:
    def __init__(self, root: Branch, size: int) -> None:
        self._root, self._size = root, size
        self._parts: list[Columns] = []
        self._seen: set[bytes] = set()

    def clear(self) -> None:
        self._parts, self._seen = [], set()

    def remember(self, plans: Columns) -> None:
        keys = _keys(plans)
        is_new = np.array([key not in self._seen for key in keys], bool)
        self._seen.update(keys)
        self._parts.append(plans[is_new])
        if len(self._seen) > self._size:
            self._parts = [Columns.join(self._parts)[-2 * self._size // 3 :]]
            self._seen = set(_keys(self._parts[0]))

    def allowed_by(self, branch: Branch) -> Columns | None:
        if not self._parts:
            return None
        self._parts = [Columns.join(self._parts)]
        return self._parts[0][np.flatnonzero(branch.allows(self._parts[0], self._root))]


def _keys(plans: Columns) -> list[bytes]:
    lots = np.where(plans.setup, plans.lots, -1).reshape(len(plans), -1)
    return [line.tobytes() for line in np.column_stack([plans.item, lots])]
