"""Why a node whose plans agree on every setup can still be worth less than any true plan in it."""

import numpy as np

from ....problem.arrays import Floats
from ....problem.tolerance import to_packs
from ...plant.scaling import DUST
from ...plant.schedule import cumulative_production
from ..column_generation.node import WHOLE, Node
from ..pricing.branch import Branch, Place
from ..pricing.kernels.arguments import ONE_PACK


def grid_loss(node: Node) -> float:
    """How much the lowering of the tables takes off the node's value."""
    plant = node.branch.plant
    rows = node.branch.rows
    plans = node.solution.plans
    exact = plant.item_cost(plans.item, plans.setup, plans.lots)
    exact_use = rows.of_plans(plans.item, plant.quantities(plans.item, plans.setup, plans.lots))
    extra_use = exact_use.priced(node.prices, len(plans)) - plans.use(rows).priced(node.prices, len(plans))
    return float(node.solution.weights @ (exact - plans.cost + extra_use))


def is_stretched(node: Node) -> bool:
    """Whether the combination leaves its ranges, by the leeway that a coarse grid needs."""
    branch = node.branch
    share = node.solution.share
    lots = node.solution.lots
    dust = DUST * branch.plant.quantity_unit[:, None]
    cumulative = cumulative_production(lots)
    return bool(
        (lots + dust[..., None] < branch.least_lot * share).any()
        or (lots - dust[..., None] > np.where(share > 0, branch.most_lot, 0) * share).any()
        or (cumulative + dust < branch.least_cumulative).any()
        or (cumulative - dust > branch.most_cumulative).any()
    )


def is_between_packs(node: Node) -> bool:
    lots = node.solution.lots
    pack = node.branch.plant.pack[:, None, None]
    return bool((np.abs(lots - to_packs(lots, pack, np.rint)) > WHOLE * pack).any())


def split_on_packs(node: Node, grid_lines: list[Floats]) -> list[Branch]:
    """Where the combination is furthest from whole packs, if the grid has both neighbours; else nothing."""
    branch = node.branch
    pack = node.branch.plant.pack
    lots = node.solution.lots
    cumulative = cumulative_production(lots)
    for cell, below in _between_packs(node, cumulative):
        item = cell[0]
        above = grid_lines[item].searchsorted(cumulative[cell])
        if np.diff(grid_lines[item][above - 1 : above + 1]).max() < ONE_PACK * pack[item]:
            return [
                branch.with_cumulative_at_most(cell, below),
                branch.with_cumulative_at_least(cell, below + pack[item]),
            ]
    for lot, below in _between_packs(node, lots):
        item = lot[0]
        if np.diff(grid_lines[item]).max() < ONE_PACK * pack[item]:
            return [branch.with_lot_at_most(lot, below), branch.with_lot_at_least(lot, below + pack[item])]
    return []


def _between_packs(node: Node, amounts: Floats) -> list[tuple[Place, float]]:
    """The places of those that are, each with the whole packs below it. The furthest off comes first."""
    plant = node.branch.plant
    other_axes = tuple(range(1, amounts.ndim))
    pack = np.expand_dims(plant.pack, other_axes)
    below = to_packs(amounts, pack, np.floor)
    off = np.minimum(amounts - below, below + pack - amounts)
    is_off = off > WHOLE * pack
    distance = (off / np.expand_dims(plant.quantity_unit, other_axes))[is_off]
    places = np.argwhere(is_off)[np.argsort(-distance, kind="stable")]
    return [(place, float(below[place])) for place in map(tuple, places.tolist())]
