"""The MILP: setups, lots and cumulative production by period, with tangents for expected backlog."""

import numpy as np

from .....problem.arrays import Array, Floats, Indices, Mask
from .....problem.measures import BACKLOG, Part
from .....problem.tolerance import shortfall
from .....solvers.builder import Builder
from .....solvers.sparse import Entries
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant
from ....plant.schedule import Schedule, cumulative_production
from ....plant.terms import Quantity
from ..commodities.network import Network
from .commodity_flows import CommodityFlows, Ties
from .intervals import Intervals
from .losses import Losses
from .lots import Lots


class Formulation:
    """Quantities count in periods of demand, but the lots of the items `in_packs` in packs.

    The plant's `least_cumulative` should be all that is implied, since the model is only as tight as that.
    With a `network` it is tighter and larger, and the solver has to complete the `start`.
    """

    def __init__(
        self,
        plant: Plant,
        losses: Losses,
        in_packs: Mask,
        start: Schedule | None,
        network: Network | None = None,
    ) -> None:
        self._plant = plant
        self._model = Builder()
        self._rows = LpRows(plant.rows, plant.money_unit)
        self._unit = np.repeat(plant.quantity_unit, plant.periods)
        start_lots = start.lots if start else np.zeros(plant.shape)
        start_cumulative = cumulative_production(start_lots)

        ahead = plant.known_supply - plant.demand.mean[:, 1:]
        limits = self._rows.left(plant.rows.use({Quantity.STOCK: ahead}))
        if start and not start.violation:
            limits += self._rows.forgiven(start.use)
        self._model.rows(self._rows.count, upper=limits)
        self._cumulative = self._add_cumulative(start_cumulative)
        start_setup = start.setup if start else plant.must_set_up
        self._lots = Lots(plant, self._model, self._rows, in_packs, start_setup, start_lots)
        self._add_rises()
        self._add_whole_packs(in_packs, start_cumulative)
        intervals = Intervals(plant, self._model, self._lots, self._cumulative)
        intervals.add_needs()
        self._add_wants(start_cumulative)
        parts = losses.put(self._model, self._rows, self._cumulative, start_cumulative)
        backlog = np.full(plant.cells, -1)
        backlog[parts[BACKLOG].row] = parts[BACKLOG].column
        intervals.add_backlog(backlog)
        if network:
            CommodityFlows(plant, network, self._model, self._ties(parts, ahead))
        self._rows.put_excess(self._model, self._rows.least_excess(start.use) if start else 0.0)
        offset = plant.fixed_cost + (plant.holding_cost * ahead).sum()
        self.problem, self.start = self._model.finish(offset / plant.money_unit)

    def read(self, values: Floats) -> tuple[Mask, Floats]:
        """The setups and lots of a solution."""
        return self._lots.read(values)

    def _ties(self, parts: dict[Part, Entries], ahead: Floats) -> Ties:
        plant = self._plant

        def by_lot(values: Array, otherwise: float) -> Array:
            table = np.full(plant.shape, otherwise, values.dtype)
            table.flat[self._lots.lot_at] = values
            return table

        holding = plant.holding_cost.ravel() * self._unit / plant.money_unit
        late = holding + plant.backlog_cost.ravel() * self._unit / plant.money_unit
        backlog = parts[BACKLOG]
        stock_cost = [
            Entries(np.arange(plant.cells), self._cumulative, holding),
            Entries(backlog.row, backlog.column, late[backlog.row]),
        ]
        return Ties(
            openers=self._lots.openers,
            lot=by_lot(self._lots.sizes, -1),
            lot_unit=by_lot(self._lots.unit, 1),
            shortage=Entries.joined(parts.values()),
            stock_cost=Entries.joined(stock_cost),
            stock_cost_at_0=plant.holding_cost * ahead,
        )

    def _add_cumulative(self, start: Floats) -> Indices:
        """Stock is supply less mean demand, plus the backlog that `Losses` adds."""
        plant = self._plant
        most = np.minimum(plant.most_cumulative, plant.most_useful[:, None])
        columns = self._model.columns(
            plant.holding_cost.ravel() * self._unit / plant.money_unit,
            lower=plant.least_cumulative.ravel() / self._unit,
            upper=np.maximum(most, plant.least_cumulative).ravel() / self._unit,
            start=start.ravel() / self._unit,
        )
        for quantity in (Quantity.CUMULATIVE, Quantity.STOCK):
            terms = plant.rows.entries(quantity).times(self._unit)
            self._model.put_entries(self._rows.scaled(terms).in_columns(columns))
        return columns

    def _add_rises(self) -> None:
        """Cumulative production rises by each period's lots."""
        plant = self._plant
        model = self._model
        lots = self._lots
        rises = model.equations(plant.cells, 0)
        is_later = np.arange(plant.cells) % plant.periods > 0
        model.put(rises, self._cumulative)
        model.put(rises[is_later], self._cumulative[is_later] - 1, -1)
        model.put(rises[lots.lot_cell], lots.sizes, -lots.unit / self._unit[lots.lot_cell])

    def _add_whole_packs(self, in_packs: Mask, start: Floats) -> None:
        """Branching on the packs so far settles far more than branching on those of one lot."""
        plant = self._plant
        cells = np.unique(self._lots.lot_cell[in_packs[self._lots.lot_cell // plant.periods]])
        pack = plant.pack[cells // plant.periods]
        packs = self._model.columns(np.zeros(len(cells)), integer=True, start=start.flat[cells] / pack)
        are_whole = self._model.equations(len(cells), 0)
        self._model.put(are_whole, self._cumulative[cells])
        self._model.put(are_whole, packs, -pack / self._unit[cells])

    def _add_wants(self, start_cumulative: Floats) -> None:
        """The soft rule: each unit that is missing of `Plant.wanted_supply` has a price."""
        plant = self._plant
        cells = np.flatnonzero((plant.wanted_price > 0) & (plant.wanted_supply > plant.known_supply))
        unit = self._unit[cells]
        wanted = plant.wanted_supply.flat[cells] - plant.known_supply.flat[cells]
        missing = self._model.columns(
            plant.wanted_price.flat[cells] * unit / plant.money_unit,
            start=shortfall(wanted, start_cumulative.flat[cells]) / unit,
        )
        rows = self._model.rows(len(cells), lower=wanted / unit)
        self._model.put_entries(
            Entries.filled(np.tile(rows, 2), np.append(missing, self._cumulative[cells]), 1.0)
        )
