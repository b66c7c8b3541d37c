"""The multi-commodity relaxation as further columns and rows of the MILP, which they make far tighter."""

from dataclasses import dataclass

import numpy as np

from .....problem.arrays import Floats, Indices
from .....solvers.builder import Builder
from .....solvers.sparse import Entries
from ....plant.plant import Plant
from ..commodities.network import Network

_FLAT = 1e-4  # a smaller coefficient only upsets the solver


@dataclass(frozen=True)
class Ties:
    """The columns that the flows are tied to. By lot: `Lots.openers`; its size's, or −1; and the size's unit.

    By cell: shortage in periods of demand, and in money what stock and backlog cost above `stock_cost_at_0`.
    """

    openers: Entries
    lot: Indices
    lot_unit: Floats
    shortage: Entries
    stock_cost: Entries
    stock_cost_at_0: Floats


class CommodityFlows:
    """A flow is a share of a bucket's units. Pegging any true plan gives such flows."""

    def __init__(self, plant: Plant, network: Network, model: Builder, ties: Ties) -> None:
        self._plant = plant
        self._network = network
        self._model = model
        self._ties = ties
        self._within_lot = model.rows(ties.lot.size, upper=0).reshape(plant.shape)
        is_open = ties.lot >= 0
        model.put(
            self._within_lot[is_open],
            ties.lot[is_open],
            -(ties.lot_unit / plant.quantity_unit[:, None, None])[is_open],
        )
        stock = network.stock_coming_in[: plant.items] / plant.quantity_unit[:, None]
        self._within_stock = model.rows(plant.cells, upper=stock.ravel()).reshape(stock.shape)
        for tree in range(len(network.trees.first_node) - 1):
            self._add_tree(tree)

    def _add_tree(self, tree: int) -> None:
        trees = self._network.trees
        demands = self._network.demands
        periods = self._plant.periods
        root, stop = trees.first_node[tree : tree + 2]
        own = slice(*demands.first_point[tree : tree + 2])
        sizes = trees.bucket_size[slice(*trees.first_bucket[tree : tree + 2])]
        # For each node, period and bucket: what has come in, less what parents have taken.
        in_stock = self._model.rows((stop - root - 1) * periods * len(sizes), lower=0)
        in_stock = in_stock.reshape(-1, periods, len(sizes))

        made = self._made_of_end_item(root, own)
        for node in range(root, stop):
            if node == root:
                bucket = demands.bucket[own][1:]
                units = np.diff(demands.points[own])
            else:
                bucket = np.arange(len(sizes))
                units = trees.usage[node] * sizes
                made = self._made_of_component(node, units, in_stock[node - root - 1])
            for (way, t), flows in made.items():
                self._tie_to_lot((trees.item[node], trees.route[way], t), flows, units)
                for line in range(*trees.first_line[way : way + 2]):
                    component = trees.component[line]
                    share = trees.quantity[line] * units / (trees.usage[root + component] * sizes[bucket])
                    self._count(in_stock[component - 1][t - trees.lead_time[node] :, bucket], flows, -share)

    def _new_flows(self, node: int, count: int) -> dict[tuple[int, int], Indices]:
        """By way and period."""
        trees = self._network.trees
        return {
            (way, t): self._model.columns(np.zeros(count), upper=1)
            for way in range(*trees.first_way[node : node + 2])
            for t in np.flatnonzero(self._network.is_open[trees.item[node], trees.route[way]]).tolist()
        }

    def _count(self, rows: Indices, flows: Indices, values: Floats | float) -> None:
        """`rows` is periods × flows."""
        values = np.broadcast_to(values, rows.shape)
        self._model.put(rows.ravel(), np.tile(flows, len(rows)), values.ravel())

    def _tie_to_lot(self, lot: tuple[int, int, int], flows: Indices, units: Floats) -> None:
        item = lot[0]
        if item >= self._plant.items:  # a claim
            return
        model = self._model
        size = units / self._plant.quantity_unit[item]
        model.put(np.full(len(flows), self._within_lot[lot]), flows, np.where(size > _FLAT, size, 0))
        needs_setup = model.rows(len(flows), upper=0)
        model.put(needs_setup, flows)
        openers = self._ties.openers
        for setup in openers.column[openers.row == np.ravel_multi_index(lot, self._plant.shape)]:
            model.put(needs_setup, np.full(len(flows), setup), -1)

    def _made_of_component(
        self, node: int, units: Floats, in_stock: Indices
    ) -> dict[tuple[int, int], Indices]:
        item = self._network.trees.item[node]
        made = self._new_flows(node, len(units))
        for (_, t), flows in made.items():
            self._count(in_stock[t:], flows, 1.0)
        size = units / self._plant.quantity_unit[item]
        for t in np.flatnonzero(self._network.stock_coming_in[item]).tolist():
            flows = self._model.columns(np.zeros(len(units)), upper=1)
            self._count(in_stock[t:], flows, 1.0)
            self._model.put(
                np.full(len(flows), self._within_stock[item, t]), flows, np.where(size > _FLAT, size, 0)
            )
        return made

    def _made_of_end_item(self, node: int, points: slice) -> dict[tuple[int, int], Indices]:
        """Its flows are by cell of its grid, and fill those in order."""
        model = self._model
        plant = self._plant
        cost = self._network.demands.cost[:, points]
        cells = cost.shape[1] - 1
        filled = model.columns(np.zeros(cost[:, 1:].size), lower=np.isinf(cost[:, :-1]).ravel(), upper=1)
        filled = filled.reshape(plant.periods, cells)
        adds_up = model.equations(filled.size, 0).reshape(filled.shape)
        model.put(adds_up.ravel(), filled.ravel(), -1)
        model.put(adds_up[1:].ravel(), filled[:-1].ravel())
        made = self._new_flows(node, cells)
        for (_, t), flows in made.items():
            model.put(adds_up[t], flows)
        in_order = model.rows(filled[:, 1:].size, lower=0)
        model.put(in_order, filled[:, :-1].ravel())
        model.put(in_order, filled[:, 1:].ravel(), -1)

        item = self._network.trees.item[node]
        if item < plant.items:
            shortage = self._network.demands.shortage[:, points] / plant.quantity_unit[item]
            self._at_least(item, self._ties.shortage, shortage, filled)
            first_allowed = cost[np.arange(plant.periods), np.isfinite(cost).argmax(axis=1), None]
            cost = (
                np.where(np.isfinite(cost), cost, first_allowed) - self._ties.stock_cost_at_0[item, :, None]
            )
            self._at_least(item, self._ties.stock_cost, cost / plant.money_unit, filled)
        return made

    def _at_least(self, item: int, by_cell: Entries, table: Floats, filled: Indices) -> None:
        """A figure of the item in each period is at least what its lowered table gives."""
        periods = self._plant.periods
        rise = np.diff(table)
        is_flat = np.abs(rise) < _FLAT
        rows = self._model.rows(
            periods, lower=table[:, 0] + np.where(is_flat, rise.clip(None, 0), 0).sum(axis=1)
        )
        own = by_cell.only(by_cell.row // periods == item)
        self._model.put(rows[own.row % periods], own.column, own.value)
        self._model.put(np.repeat(rows, rise.shape[1]), filled.ravel(), np.where(is_flat, 0, -rise).ravel())
