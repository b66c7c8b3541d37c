"""From a node's mix of plans to one plan an item."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...problem.loss import Array
from .branch import CLOSED, FORCED, Branch
from .incumbent import Incumbent
from .relaxation import Node, Relaxation

_TOLERANCE = 2e-4
_FEW_ITEMS = 12  # with fewer, settling a whole item at once is too coarse a step


def setup_shares(node: Node) -> tuple[Array, Array]:
    """How much of each setup the mix makes, and where that is neither all nor nothing."""
    assert node.plans is not None
    share = node.mixed(node.plans.setup)
    return share, np.abs(share - 0.5) < 0.5 - 1e-6


def rounded(node: Node) -> tuple[Array, Array]:
    """The setups of each item's heaviest plan, with the mean supply of its plans that have them."""
    assert node.plans is not None and node.weights is not None
    plans = node.plans
    order = np.lexsort((-node.weights, plans.item))
    setup = plans.setup[order[np.diff(plans.item[order], prepend=-1) > 0]]
    alike = (plans.setup == setup[plans.item]).all(axis=1)
    supply = node.mixed(plans.supply * alike[:, None]) / node.mixed(alike)[:, None]
    return setup, supply


def try_rounding(node: Node, best: Incumbent) -> None:
    """If the heaviest plans do not fit together, make every setup in the mix and drop the idle ones."""
    assert node.plans is not None
    best.try_setups(*rounded(node))
    if best.schedule is None:
        best.try_setups(setup_shares(node)[0] > 1e-6, node.mixed(node.plans.supply))


def dive(relaxation: Relaxation, node: Node, best: Incumbent) -> None:
    """Settle what is most nearly settled, re-solve, and repeat."""
    while node.plans is not None and setup_shares(node)[1].any():
        best.report("diving for a plan")
        children = (
            relaxation.solve(branch, node, best.cutoff, _TOLERANCE) for branch in _next_branches(node)
        )
        node = next(
            (c for c in children if c.plans is not None and not c.exceeds_limits), replace(node, plans=None)
        )
    if node.plans is not None:
        best.try_setups(*rounded(node))


def _next_branches(node: Node) -> Iterator[Branch]:
    """From bold to careful: whole items' setups, then one setup, then its opposite."""
    share, is_split = setup_shares(node)
    setup, _ = rounded(node)
    items = np.flatnonzero(is_split.any(axis=1))
    items = items[np.argsort(np.abs(share - setup).max(axis=1)[items], kind="stable")]
    if len(share) > _FEW_ITEMS:
        chosen = items[: -(-len(items) // 8)]
        yield node.branch.deciding(chosen, slice(None), setup[chosen])
    k, t = np.unravel_index((share * is_split).argmax(), share.shape)
    yield node.branch.deciding(k, t, FORCED)
    yield node.branch.deciding(k, t, CLOSED)
