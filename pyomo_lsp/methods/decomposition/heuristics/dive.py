"""From a mix of plans to one plan an item."""

from collections.abc import Iterator

import numpy as np

from ....problem.arrays import Array
from ...plant.plant import Schedule
from ..column_generation.estimate import rough_relaxation
from ..column_generation.generation import Relaxation
from ..column_generation.node import Blend, Node
from ..incumbent import Incumbent
from ..pricing.branch import CLOSED, FORCED, Branch

_TOLERANCE = 2e-4
_FEW_ITEMS = 12  # with fewer, settling a whole item at once is too coarse a step


def try_rounding(blend: Blend, best: Incumbent) -> None:
    """If the heaviest plans do not fit together, make every setup in the mix and drop the idle ones."""
    best.try_setups(*blend.rounded())
    if best.schedule is None:
        best.try_setups(blend.share > 1e-6, blend.mean(blend.plans.lots))


def dive(relaxation: Relaxation, node: Node, best: Incumbent) -> None:
    """Settle what is most nearly settled, solve again, and repeat."""
    while node.blend is not None and node.blend.is_split.any():
        best.report("diving for a plan")
        children = (
            relaxation.solve(branch, node.prices, best.cutoff, _TOLERANCE) for branch in _next_branches(node)
        )
        if (child := next((c for c in children if c.blend and not c.exceeds_limits), None)) is None:
            return try_rounding(node.blend, best) if best.schedule is None else None
        node = child
    if node.blend is not None:
        best.try_setups(*node.blend.rounded())


def _next_branches(node: Node) -> Iterator[Branch]:
    """From bold to careful: whole items' setups, then one setup, then its opposite."""
    assert node.blend is not None
    share, is_split, setup = node.blend.share, node.blend.is_split, node.blend.heaviest.setup
    items = np.flatnonzero(is_split.any(axis=(1, 2)))
    items = items[np.argsort(np.abs(share - setup).max(axis=(1, 2))[items], kind="stable")]
    if len(share) > _FEW_ITEMS:
        chosen = items[: -(-len(items) // 8)]
        yield node.branch.deciding(chosen, setup[chosen])
    at = np.unravel_index((share * is_split).argmax(), share.shape)
    yield node.branch.deciding(at, FORCED)
    yield node.branch.deciding(at, CLOSED)


def plan_again(best: Incumbent, schedule: Schedule, items: Array) -> float:
    """Dive for new plans of some items, in what the others of `schedule` leave over. Returns the work."""
    assert best.prices is not None
    own = best.for_part(schedule, items)
    relaxation = rough_relaxation(own.plant, own.run, best.prices)
    root = relaxation.solve_root(best.prices, own.cutoff, _TOLERANCE)
    if root.blend is not None:
        dive(relaxation, root, own)
    if found := own.schedule or own.nearest_miss:
        best.take_part(schedule, items, found)
    return relaxation.work
