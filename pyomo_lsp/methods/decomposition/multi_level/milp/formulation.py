"""The MILP: setups, lots and cumulative production by period, with tangents for expected backlog."""

import numpy as np

from .....problem.arrays import Array, Floats, Indices, Mask, ragged
from .....problem.measures import BACKLOG, Part
from .....problem.tolerance import shortfall
from .....solvers.builder import Builder
from .....solvers.sparse import Entries
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant, Schedule, cumulative_production
from ....plant.terms import Quantity
from ..commodities.network import Network
from .commodity_flows import CommodityFlows, Ties
from .losses import Losses

_LONGEST_COVER = 8  # periods: longer inequalities hardly ever bind
_DUST = 1e-4  # of a period's demand: a smaller coefficient only upsets the solver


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
        self._open = np.flatnonzero(plant.is_open | plant.must_set_up)
        self._add_lots(in_packs, start.setup if start else plant.must_set_up, start_lots)
        self._add_whole_packs(in_packs, start_cumulative)
        self._add_covers()
        self._add_wants(start_cumulative)
        parts = losses.put(self._model, self._rows, self._cumulative, start_cumulative)
        if network:
            CommodityFlows(plant, network, self._model, self._ties(parts, ahead))
        self._rows.put_excess(self._model, self._rows.least_excess(start.use) if start else 0.0)
        offset = plant.fixed_cost + (plant.holding_cost * ahead).sum()
        self.problem, self.start = self._model.finish(offset / plant.money_unit)

    def read(self, values: Floats) -> tuple[Mask, Floats]:
        """The setups and lots of a solution."""
        setup = np.zeros(self._plant.shape, bool)
        lots = np.zeros(self._plant.shape)
        setup.flat[self._open] = values[self._setups].round() == 1
        lots.flat[self._open] = values[self._lots] * self._lot_unit
        return setup, np.where(setup, lots, 0.0)

    def _ties(self, parts: dict[Part, Entries], ahead: Floats) -> Ties:
        plant = self._plant

        def by_lot(values: Array, otherwise: float) -> Array:
            table = np.full(plant.shape, otherwise, values.dtype)
            table.flat[self._open] = values
            return table

        holding = plant.holding_cost.ravel() * self._unit / plant.money_unit
        late = holding + plant.backlog_cost.ravel() * self._unit / plant.money_unit
        backlog = parts[BACKLOG]
        stock_cost = [
            Entries(np.arange(plant.cells), self._cumulative, holding),
            Entries(backlog.row, backlog.column, late[backlog.row]),
        ]
        return Ties(
            setup=by_lot(self._setups, -1),
            lot=by_lot(self._lots, -1),
            lot_unit=by_lot(self._lot_unit, 1),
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

    def _add_lots(self, in_packs: Mask, start_setup: Mask, start_lots: Floats) -> None:
        plant = self._plant
        model = self._model
        at = self._open
        item, _, period = np.unravel_index(at, plant.shape)
        self._cell = item * plant.periods + period
        self._lot_unit = unit = np.where(in_packs, plant.pack, plant.quantity_unit)[item]
        made_before = np.pad(plant.least_cumulative, ((0, 0), (1, 0)))[item, period]
        least = plant.least_lot.flat[at] / unit
        most_made = np.minimum(plant.most_useful[item], plant.most_cumulative[item, period])
        most = np.minimum(plant.largest_lot.flat[at], most_made - made_before).clip(0) / unit
        self._setups = model.columns(
            plant.setup_cost.flat[at] / plant.money_unit,
            lower=plant.must_set_up.flat[at],
            upper=1,
            integer=True,
            start=start_setup.flat[at],
        )
        most = np.where(in_packs[item], most.round(), most)
        self._lots = model.columns(
            plant.unit_cost.flat[at] * unit / plant.money_unit,
            upper=most,
            integer=in_packs[item] & (np.bincount(self._cell)[self._cell] > 1),
            start=start_lots.flat[at] / unit,
        )
        self._rows.put_lots(model, at, self._setups, self._lots, unit)

        rises = model.equations(plant.cells, 0)
        is_later = np.arange(plant.cells) % plant.periods > 0
        model.put(rises, self._cumulative)
        model.put(rises[is_later], self._cumulative[is_later] - 1, -1)
        model.put(rises[self._cell], self._lots, -unit / self._unit[self._cell])

        is_chosen = ~plant.must_set_up.flat[at]
        needs_setup = model.rows(int(is_chosen.sum()), upper=0)
        model.put(needs_setup, self._lots[is_chosen])
        model.put(needs_setup, self._setups[is_chosen], -np.maximum(most, _DUST)[is_chosen])
        has_least = np.flatnonzero(least)
        at_least = model.rows(len(has_least), lower=0)
        model.put(at_least, self._lots[has_least])
        model.put(at_least, self._setups[has_least], -least[has_least])

    def _add_whole_packs(self, in_packs: Mask, start: Floats) -> None:
        """Branching on the packs so far settles far more than branching on those of one lot."""
        plant = self._plant
        cells = np.unique(self._cell[in_packs[self._cell // plant.periods]])
        pack = plant.pack[cells // plant.periods]
        packs = self._model.columns(np.zeros(len(cells)), integer=True, start=start.flat[cells] / pack)
        are_whole = self._model.equations(len(cells), 0)
        self._model.put(are_whole, self._cumulative[cells])
        self._model.put(are_whole, packs, -pack / self._unit[cells])

    def _add_covers(self) -> None:
        """What is due up to a period is made before an earlier one, or by a setup in between.

        These are the (l, S) inequalities of Barany, Van Roy and Wolsey (1984) where S is an interval.
        """
        plant = self._plant
        model = self._model
        periods = plant.periods
        least = plant.least_cumulative / plant.quantity_unit[:, None]
        before = np.pad(least, ((0, 0), (1, 0)))[:, :-1]
        is_forced = plant.must_set_up.any(axis=1)
        is_chosen = plant.is_open.any(axis=1) & ~is_forced
        first = np.flatnonzero(is_chosen)
        stop = np.minimum(first + _LONGEST_COVER, (first // periods + 1) * periods)
        interval, last = ragged(first, stop)
        first = first[interval]
        forced_so_far = is_forced.cumsum()
        has_no_forced_setup = forced_so_far[last] == forced_so_far[first]
        ends_with_a_need = least.flat[last] > before.flat[last] + _DUST
        is_kept = has_no_forced_setup & ends_with_a_need
        first = first[is_kept]
        last = last[is_kept]

        covers = model.rows(len(first), lower=least.flat[last])
        is_later = first % periods > 0
        model.put(covers[is_later], self._cumulative[first[is_later] - 1])
        cover, cell = ragged(first, last + 1)
        by_cell = np.argsort(self._cell, kind="stable")
        sorted_cells = self._cell[by_cell]
        term, position = ragged(sorted_cells.searchsorted(cell), sorted_cells.searchsorted(cell, "right"))
        due = least.flat[last[cover]] - before.flat[cell]
        model.put(covers[cover[term]], self._setups[by_cell[position]], due[term])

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
