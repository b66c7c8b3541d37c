"""Lay a plant's bill out as trees of customers."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, eye_array

from .....problem.arrays import Array, Floats, Indices, Mask, ragged, sums_to_the_end
from .....problem.bill import Bill
from ....plant.plant import Plant
from ....run import Run
from ...pricing.grid import Grid
from ..end_items import EndItems, unit_costs_to_the_end
from .kernels.arguments import Demands, Trees

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Network:
    """The plant's items, and after them a *claim* for each component whose known stock ever falls.

    Firm lots and safety stock make it fall. A claim is an end item that must take so much in time, for
    nothing. A bill that is too large is cut off below some level. The items there then cost nothing at all,
    which can only lower the bound.
    """

    bill: Bill
    trees: Trees
    demands: Demands
    is_open: Mask
    unit_cost: Floats
    stock_coming_in: Floats
    """Items × periods."""
    fixed_cost: float

    @classmethod
    def of(cls, plant: Plant, run: Run, has_lot: Mask | None = None) -> "Network":
        """Units flow through the lots in `has_lot`, and by default through each setup that is open."""
        if has_lot is None:
            has_lot = plant.is_open | plant.must_set_up
        parameters = run.parameters
        stock = np.where(plant.bill.is_component[:, None], plant.known_stock, 0)
        change = np.diff(stock, prepend=0)
        claimed = np.maximum(-change, 0).cumsum(axis=1)
        claims = np.flatnonzero(claimed[:, -1])
        bill = _with_claims(plant.bill, claims)
        most_nodes = parameters.most_shares_in_bound // (
            parameters.least_buckets * plant.periods * plant.routes
        )
        usage, depth = _usage_by_end_item(bill, int(most_nodes))
        is_cut_off = bill.level > depth

        # What is cut off no longer pays for its supply, and its parents no longer save by taking it.
        held = np.where(is_cut_off[: plant.items, None], sums_to_the_end(plant.holding_cost), 0)
        unit_cost = unit_costs_to_the_end(plant) + by_arrival(plant, plant.bill.content(held))
        always_held = plant.known_supply - np.where(is_cut_off[: plant.items, None], stock, 0)
        of_known_supply = (plant.holding_cost * always_held)[plant.bill.is_component].sum()

        bill = bill.only(~is_cut_off[bill.component])
        releases = np.zeros((len(claims), *plant.shape[1:]), bool)
        releases[:, 0] = True
        is_open = np.concatenate([has_lot, releases]) & ~is_cut_off[:, None, None]
        most_shares = min(parameters.most_shares_in_bound, parameters.shares_an_item * plant.items)
        most_buckets = most_shares // (usage.nnz * plant.periods * plant.routes)
        buckets = np.clip(most_buckets, parameters.least_buckets, parameters.buckets_a_period * plant.periods)
        demands = _demands(plant, run, claimed[claims], int(buckets))
        return cls(
            bill=bill,
            trees=_trees(bill, usage, padded(plant.lead_time, bill.items), is_open, demands),
            demands=demands,
            is_open=is_open,
            unit_cost=padded(unit_cost, bill.items),
            stock_coming_in=np.where(is_cut_off[:, None], 0, padded(np.maximum(change, 0), bill.items)),
            fixed_cost=plant.fixed_cost + float(of_known_supply),
        )


def padded(table: Array, items: int) -> Array:
    """With zeros for the claims."""
    return np.concatenate([table, np.zeros((items - len(table), *table.shape[1:]), table.dtype)])


def by_arrival(plant: Plant, by_start: Floats) -> Floats:
    """Shift a table of lots by the lead times. Periods that no lot can reach get the first start's value."""
    start = (np.arange(plant.periods) - plant.lead_time[:, None]).clip(0)
    return np.take_along_axis(by_start, start[:, None], axis=2)


def _with_claims(bill: Bill, components: Indices) -> Bill:
    count = len(components)
    return replace(
        bill,
        parent=np.append(bill.parent, bill.items + np.arange(count)),
        route=np.append(bill.route, np.zeros(count, int)),
        component=np.append(bill.component, components),
        quantity=np.append(bill.quantity, np.ones(count)),
        level=np.append(bill.level, np.zeros(count, int)),
    )


def _usage_by_end_item(bill: Bill, most_nodes: int) -> tuple[csr_array, int]:
    """End items × items: the most that one unit holds of each, down to the deepest level that fits."""
    usage = eye_array(bill.items, format="csr")[bill.tiers[0]]
    for level in range(1, len(bill.tiers)):
        in_tier = bill.most_usage.multiply(bill.level[None] == level).tocsr()
        in_tier.eliminate_zeros()
        deeper = usage + usage @ in_tier
        if deeper.nnz > most_nodes:
            return usage, level - 1
        usage = deeper
    return usage, len(bill.tiers) - 1


def _demands(plant: Plant, run: Run, claimed: Floats, buckets: int) -> Demands:
    """The end items' tables, and after them the claims', which only forbid taking less than is `claimed`."""
    ends = EndItems.of(plant, run, run.parameters.points_a_period_in_bound, lowered=True)
    grid = Grid.of([*ends.grid.lines, *(np.union1d(line, 0) for line in claimed)])
    of_claims = ((0, 0), (0, len(grid.points) - len(ends.grid.points)))
    cost = np.pad(ends.cost, of_claims)
    tree, point = ragged(np.zeros(len(grid.lines), int), np.diff(grid.first))
    least = np.concatenate([plant.implied_least_cumulative[ends.items], claimed])
    for t in range(plant.periods):
        cost[t, grid.points < least[tree, t] * (1 - _ROUNDING)] = np.inf
    cells = np.diff(grid.first)[tree] - 1
    bucket = (point - 1).clip(0) * np.minimum(cells, buckets) // cells
    return Demands(grid.first, grid.points, bucket, cost, np.pad(ends.shortage, of_claims))


def _trees(bill: Bill, usage: csr_array, lead_time: Indices, is_open: Mask, demands: Demands) -> Trees:
    """Each entry of `usage` is a node. `kernels/arguments.py` explains the terms."""
    nodes = usage.tocoo()
    order = np.lexsort((bill.level[nodes.col], nodes.row))
    tree = nodes.row[order].astype(int)
    item = nodes.col[order].astype(int)
    first_node = tree.searchsorted(np.arange(usage.shape[0] + 1))
    position = csr_array((np.arange(len(item)) - first_node[tree], (tree, item)), shape=usage.shape)

    node_of_way, route = np.nonzero(is_open[item].any(axis=2))
    first_line = bill.first_line
    maker = item[node_of_way] * bill.routes + route
    way_of_line, line = ragged(first_line[maker], first_line[maker + 1])
    component = position[tree[node_of_way[way_of_line]], bill.component[line]] if len(line) else line

    tree_of_point = np.repeat(np.arange(usage.shape[0]), np.diff(demands.first_point))
    buckets = demands.bucket[demands.first_point[1:] - 1] + 1
    first_bucket = np.append(0, buckets.cumsum())
    width = np.diff(demands.points, prepend=0).clip(0)
    shares = np.where(bill.is_component[item], buckets[tree] * is_open.shape[2], 0)[node_of_way]
    return Trees(
        first_node=first_node,
        item=item,
        lead_time=lead_time[item],
        usage=nodes.data[order],
        first_way=node_of_way.searchsorted(np.arange(len(item) + 1)),
        route=route,
        first_share=np.append(0, shares.cumsum()),
        first_line=way_of_line.searchsorted(np.arange(len(route) + 1)),
        component=component,
        quantity=bill.quantity[line],
        first_bucket=first_bucket,
        bucket_size=np.bincount(first_bucket[tree_of_point] + demands.bucket, width).astype(float),
    )
