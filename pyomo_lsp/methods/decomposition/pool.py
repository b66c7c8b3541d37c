"""Plans that were useful at one node, kept for the others."""

from collections.abc import Callable

import numpy as np

from .branch import Branch
from .columns import Columns


class Pool:
    def __init__(self, size: int) -> None:
        self._size = size
        self._parts: list[Columns] = []
        self._seen: set[bytes] = set()

    def remember(self, plans: Columns) -> None:
        keys = _keys(plans)
        is_new = np.array([key not in self._seen for key in keys], bool)
        self._seen.update(keys)
        self._parts.append(plans[is_new])
        if len(self._seen) > self._size:
            self.rewrite(lambda plans: plans[-2 * self._size // 3 :])

    def rewrite(self, change: Callable[[Columns], Columns]) -> None:
        if self._parts:
            self._parts = [change(Columns.join(self._parts))]
            self._seen = set(_keys(self._parts[0]))

    def allowed_by(self, branch: Branch) -> Columns | None:
        if not self._parts:
            return None
        self._parts = [Columns.join(self._parts)]
        return self._parts[0][np.flatnonzero(branch.allows(self._parts[0]))]


def _keys(plans: Columns) -> list[bytes]:
    return [line.tobytes() for line in np.column_stack([plans.item, plans.level, plans.setup])]
