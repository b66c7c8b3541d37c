"""Why a node whose plans agree on every setup can still be worth less than any true plan in it."""

import numpy as np

from ....problem.arrays import Array
from ....problem.tolerance import to_packs
from ...plant.plant import made_by
from ..column_generation.node import Node
from ..pricing.branch import FORCED, Branch


def grid_correction(node: Node) -> float:
    """How much the lowering of the tables takes off the node's value."""
    assert node.blend is not None
    plant, plans = node.branch.plant, node.blend.plans
    cost = plant.item_cost(plans.item, plans.setup, plans.lots) - plans.cost
    shortage = plant.shortage(plans.item, plans.made).sum(axis=1) - plans.shortage
    return float(
        node.blend.weights @ (cost + node.branch.charges(node.prices).shortage[plans.item] * shortage)
    )


def is_stretched(node: Node) -> bool:
    """Whether the blend, by the leeway that a coarse grid needs, leaves the ranges of its lots or levels."""
    assert node.blend is not None
    branch, blend = node.branch, node.blend
    lots, slack = blend.mean(blend.plans.lots), 1e-7 * branch.plant.quantity_unit[:, None]
    made, most = made_by(lots), np.where(blend.share > 0, branch.most_lot, 0)
    is_off = (
        (lots + slack[..., None] < branch.least_lot * blend.share)
        | (lots - slack[..., None] > most * blend.share)
    ).any()
    return bool(is_off or ((made + slack < branch.least_made) | (made - slack > branch.most_made)).any())


def split_packs(node: Node, levels: list[Array]) -> list[Branch]:
    """Split where the mean of the plans is furthest from whole packs, if the grid has both neighbours."""
    assert node.blend is not None
    branch, pack = node.branch, node.branch.plant.pack
    lots = node.blend.mean(node.blend.plans.lots)
    for amounts, ends in ((made_by(lots), ("most_made", "least_made")), (lots, ("most_lot", "least_lot"))):
        size = np.broadcast_to(pack.reshape(-1, *[1] * (amounts.ndim - 1)), amounts.shape)
        below = to_packs(amounts, size, np.floor)
        off = np.minimum(amounts - below, below + size - amounts)
        worth = np.where(off > 1e-6 * size, (off.T / branch.plant.quantity_unit).T, 0)
        for flat in np.argsort(-worth, axis=None, kind="stable")[: np.count_nonzero(worth)]:
            at = tuple(map(int, np.unravel_index(flat, worth.shape)))
            line, step = levels[at[0]], size[at]
            near = line[line.searchsorted(amounts[at]) - 1 :][:2] if amounts.ndim == 2 else line
            if np.diff(near).max() < 1.5 * step:
                upper = branch if amounts.ndim == 2 else branch.deciding(at, FORCED)
                return [
                    branch.limiting(at, **{ends[0]: below[at]}),
                    upper.limiting(at, **{ends[1]: below[at] + step}),
                ]
    return []


def is_between_packs(node: Node) -> bool:
    assert node.blend is not None
    lots, pack = node.blend.mean(node.blend.plans.lots), node.branch.plant.pack[:, None, None]
    return bool((np.abs(lots - to_packs(lots, pack, np.rint)) > 1e-6 * pack).any())


def split_supply(node: Node, levels: list[Array]) -> tuple[float, list[Branch]]:
    """Where shortage is not convex, a mix of lots can be short by less than their mean is.

    Split at the worst.

    Returns the cost that the mix hides in this way, and the two branches, if there are any.
    """
    assert node.blend is not None
    plant, blend, plans = node.branch.plant, node.blend, node.blend.plans
    mean = blend.mean(plans.made)
    hidden = plant.shortage(np.arange(plant.items), mean) - blend.mean(plant.shortage(plans.item, plans.made))
    price = np.maximum(
        node.branch.charges(node.prices).shortage, 1e-9 * plant.money_unit / plant.quantity_unit
    )
    worth = np.maximum(hidden.sum(axis=1), 0) * price
    for k in np.argsort(-worth, kind="stable")[: np.count_nonzero(worth)]:
        t = int(hidden[k].argmax())
        used = plans.made[plans.item == k, t]
        between = levels[k][(used.min() * (1 + 1e-9) < levels[k]) & (levels[k] < used.max() * (1 - 1e-9))]
        if between.size:
            # Near the mean, but not so near an end that one child is the parent over again.
            aim = 0.7 * mean[k, t] + 0.15 * (used.min() + used.max())
            cut = between[np.abs(between - aim).argmin()]
            return float(worth.sum()), [
                node.branch.limiting((int(k), t), **{end: cut}) for end in ("most_made", "least_made")
            ]
    return 0.0, []
