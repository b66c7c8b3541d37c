"""One step of the polish: an LP that moves the lots of given setups along chords.

Chords of a convex function never understate it, and shortage is made convex from above. So the answer truly
keeps the rows that the LP says it keeps.
"""

from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...solvers.lp import GrowingLp, LpSolution
from ...solvers.sparse import Entries
from ..plant.cycles import Cycles
from ..plant.lp_rows import LpRows
from ..plant.plant import Plant
from ..plant.schedule import Schedule, cumulative_production
from ..run import Run

_LP_TOLERANCE = 1e-9
_PENALTY = 1e7  # in the LP's money, for a unit of excess over a hard row
_PENALTY_FOR_SMALL_LOT = 10 * _PENALTY  # a negative lot must never pay for easing a row
_LEAST_MONEY = 1e-3  # of the plan's own cost a cell, for a plan that has to pay prohibitive costs
_NO_WIDTH = 1e-13  # of a chord, as a share of its cumulative production
_ROUNDING_IN_LOT = 1e-8  # of a period's demand
_WHOLE_SIZE = 1e-9
_WHOLE_VALUE = 1e-7
_NO_EXCESS = 1e-9
_DIGITS_OF_BOUNDS = 9
_SLACK_IN_PACKS = 2e-5  # of the plan's cost


class Sizing:
    """The lots of some setups, as each cycle's cumulative production and its *side* lots.

    Where a cycle starts with several setups, the largest lot is its *main* lot and the others are side lots.
    The main lot is the rise in cumulative production, less the side lots. `main` and `side` are flat
    positions in the plant's lots.
    """

    def __init__(self, plant: Plant, setup: Mask, lots: Floats) -> None:
        self.plant = plant
        self.setup = setup
        self.cycles = Cycles.of(plant, setup)
        self.prices: Floats | None = None
        """Of the linking rows, in the last step."""

        item = self.cycles.item
        start = self.cycles.start
        main_route = np.where(setup, lots, -np.inf)[item, :, start].argmax(axis=1)
        self.main = np.ravel_multi_index((item, main_route, start), plant.shape)
        is_side = setup[item, :, start] & (np.arange(plant.routes) != main_route[:, None])
        self.side_cycle, side_route = np.nonzero(is_side)
        self.side = np.ravel_multi_index(
            (item[self.side_cycle], side_route, start[self.side_cycle]), plant.shape
        )
        self.least_main_lot: Floats = plant.least_lot[item, main_route, start]
        self.most_main_lot: Floats = plant.most_lot[item, main_route, start]
        self.unit_cost, self.unit_use = self.cycles.of_one_unit_more(main_route, np.roll(main_route, -1))
        self._follows_another = np.roll(self.cycles.is_followed, 1)
        self._lp = GrowingLp(_LP_TOLERANCE)

    def cumulative(self, lots: Floats) -> Floats:
        """By cycle."""
        return cumulative_production(lots)[self.cycles.item, self.cycles.start]

    def before(self, by_cycle: Floats) -> Floats:
        """The value of the item's cycle before, and 0 for its first."""
        return np.where(self._follows_another, np.roll(by_cycle, 1), 0)

    def schedule(self, cumulative: Floats, lots: Floats) -> Schedule:
        """With that cumulative production, brought into its range, and the side lots of `lots`."""
        plant = self.plant
        cycles = self.cycles
        at_start = (cycles.item, cycles.start)
        by_period = np.zeros((plant.items, plant.periods))
        by_period[at_start] = cumulative.clip(cycles.least, plant.most_cumulative[at_start])
        cumulative = np.maximum.accumulate(by_period, axis=1)[at_start]

        side_lots = lots.flat[self.side].clip(plant.least_lot.flat[self.side], plant.most_lot.flat[self.side])
        main_lots = (
            cumulative - self.before(cumulative) - np.bincount(self.side_cycle, side_lots, len(cycles))
        )
        allowed = main_lots.clip(self.least_main_lot, self.most_main_lot)
        is_rounding = np.abs(allowed - main_lots) < _ROUNDING_IN_LOT * plant.quantity_unit[cycles.item]

        sized = np.zeros(plant.shape)
        sized.flat[self.side] = side_lots
        sized.flat[self.main] = np.where(is_rounding, allowed, main_lots)
        return plant.assess(self.setup, sized)

    def step(self, current: Schedule, points: Floats, run: Run) -> Schedule | None:
        """The best move within each cycle's sorted `points`, in the plant's packs. None if the LP fails."""
        model = _StepLp(self, self._lp, current, points)
        if not model.has_moves or (solution := self._lp.solve(run.clock)) is None:
            return None
        self.prices = model.rows.prices(solution.duals)
        values = model.in_whole_packs(solution, run)
        return None if values is None else self.schedule(*model.moved(values))


@dataclass(frozen=True)
class _Moves:
    """Columns of the LP, and the cycle of each."""

    columns: Indices
    cycle: Indices


class _StepLp:
    """Its columns are changes to the `current` plan, in packs or else in periods of demand.

    After the linking rows, a main lot gets a row to keep it in its range, if it could leave that.
    """

    def __init__(self, sizing: Sizing, lp: GrowingLp, current: Schedule, points: Floats) -> None:
        plant = sizing.plant
        self._sizing = sizing
        self._lp = lp
        self._current = current
        self._cumulative = sizing.cumulative(current.lots)
        self._is_in_packs = plant.pack[sizing.cycles.item] > 0
        self._unit = np.where(plant.pack > 0, plant.pack, plant.quantity_unit)[sizing.cycles.item]
        self.rows = LpRows(plant.rows, max(plant.money_unit, _LEAST_MONEY * abs(current.cost) / plant.cells))

        self._ranged = self._cycles_whose_lot_may_leave_its_range(points)
        self._lot_row = np.zeros(len(points), int)
        self._lot_row[self._ranged] = self.rows.count + np.arange(len(self._ranged))
        self._artificial = self._add_rows()
        self._chords = self._add_chords(points)
        self._side_moves = self._add_side_moves()

    @property
    def has_moves(self) -> bool:
        return bool(self._chords.columns.size or self._side_moves.columns.size)

    def _cycles_whose_lot_may_leave_its_range(self, points: Floats) -> Indices:
        sizing = self._sizing
        lowest = points[:, 0]
        highest = points[:, -1]
        may_leave = lowest - sizing.before(highest) < sizing.least_main_lot
        may_leave |= highest - sizing.before(lowest) > sizing.most_main_lot
        may_leave[sizing.side_cycle] = True
        return np.flatnonzero(may_leave)

    def _add_rows(self) -> Indices:
        """Returns the artificial columns, with which a plan that breaks rows has a start."""
        sizing = self._sizing
        current = self._current
        ranged = self._ranged
        lot = current.lots.flat[sizing.main]
        least_change = ((sizing.least_main_lot - lot) / self._unit)[ranged]
        most_change = ((sizing.most_main_lot - lot) / self._unit)[ranged]
        left = self.rows.left(current.use)
        if not current.violation:
            left += self.rows.forgiven(current.use)
        self._lp.reset(np.append(np.full(len(left), -np.inf), least_change), np.append(left, most_change))

        too_small = self._lot_row[ranged[least_change > 0]]
        too_large = self._lot_row[ranged[most_change < 0]]
        raising = self._lp.add_columns(
            np.full(len(too_small), _PENALTY_FOR_SMALL_LOT),
            Entries.filled(too_small, np.arange(len(too_small)), 1.0),
        )
        lowering = self.rows.add_excess(self._lp, _PENALTY, np.append(self.rows.hard, too_large))
        return np.append(raising, lowering)

    def _add_chords(self, points: Floats) -> _Moves:
        """A column for each chord between two points: upwards above the current plan, and downwards below."""
        cycles = self._sizing.cycles
        width = np.diff(points)
        is_chord = width > _NO_WIDTH * np.maximum(self._unit, np.abs(self._cumulative))[:, None]
        length = np.where(is_chord, width / self._unit[:, None], 1.0)
        cost = np.diff(cycles.stock_cost(points)) / length + (self._sizing.unit_cost * self._unit)[:, None]

        curved = self.rows.scaled(cycles.curved_use(points, exact_at=self._cumulative))
        linear = self._linear_entries()
        slopes = Entries.joined(
            [
                Entries(curved.row, curved.column, np.diff(curved.value) / length[curved.column]),
                Entries(linear.row, linear.column, np.repeat(linear.value[:, None], width.shape[1], axis=1)),
            ]
        )
        cycle, piece = np.nonzero(is_chord)
        column_of = np.zeros(width.shape, int)
        column_of[cycle, piece] = np.arange(len(cycle))
        entry, its_piece = np.nonzero(is_chord[slopes.column])
        entries = Entries(
            slopes.row[entry], column_of[slopes.column[entry], its_piece], slopes.value[entry, its_piece]
        )

        size = length[is_chord]
        size = np.where(np.abs(size - size.round()) < _WHOLE_SIZE * size, size.round(), size)
        is_upwards = (points[:, :-1] + width / 2 >= self._cumulative[:, None])[is_chord]
        columns = self._lp.add_columns(
            cost[is_chord] / self.rows.money,
            self.rows.without_dust(entries),
            lower=np.where(is_upwards, 0, -size),
            upper=np.where(is_upwards, size, 0),
        )
        return _Moves(columns, cycle)

    def _linear_entries(self) -> Entries:
        """A unit more in a cycle uses linking rows, adds to its main lot, and comes off the next one."""
        ranged = self._ranged
        following = ranged[self._sizing.cycles.is_followed[ranged - 1]]
        return Entries.joined(
            [
                self.rows.scaled(self._sizing.unit_use.times(self._unit)),
                Entries.filled(self._lot_row[ranged], ranged, 1.0),
                Entries.filled(self._lot_row[following], following - 1, -1.0),
            ]
        )

    def _add_side_moves(self) -> _Moves:
        """A column for moving work from a main lot to each side lot."""
        plant = self._sizing.plant
        cycle = self._sizing.side_cycle
        side = self._sizing.side
        if not side.size:
            return _Moves(columns=side, cycle=cycle)
        main = self._sizing.main[cycle]
        unit = self._unit[cycle]
        use = Entries.joined([plant.rows.of_lots(side), plant.rows.of_lots(main).negated()])
        off_main_lot = Entries.filled(self._lot_row[cycle], np.arange(len(side)), -1.0)
        lots = self._current.lots.flat[side]
        columns = self._lp.add_columns(
            (plant.unit_cost.flat[side] - plant.unit_cost.flat[main]) * unit / self.rows.money,
            Entries.joined([self.rows.scaled(use.times(unit)), off_main_lot]),
            lower=((plant.least_lot.flat[side] - lots) / unit).round(_DIGITS_OF_BOUNDS),
            upper=((plant.most_lot.flat[side] - lots) / unit).round(_DIGITS_OF_BOUNDS),
        )
        return _Moves(columns, cycle)

    def in_whole_packs(self, solution: LpSolution, run: Run) -> Floats | None:
        """The columns' values, with whole numbers for those in packs; None if there are none."""
        whole = np.concatenate(
            [moves.columns[self._is_in_packs[moves.cycle]] for moves in (self._chords, self._side_moves)]
        )
        values: Floats | None = solution.values
        is_fractional = np.abs(solution.values[whole] - solution.values[whole].round()) > _WHOLE_VALUE
        if is_fractional.any():
            values = self._solve_for_packs(solution, whole, is_fractional, run)
        if values is not None:
            values[whole] = values[whole].round()
        return values

    def _solve_for_packs(
        self, solution: LpSolution, whole: Indices, is_fractional: Mask, run: Run
    ) -> Floats | None:
        """Few columns are fractional, so a MILP needs only those and the ones that are cheapest to move."""
        parameters = run.parameters
        cost_to_move = np.where(is_fractional, -1, np.abs(self._lp.reduced_costs()[whole]))
        cheapest_first = whole[np.argsort(cost_to_move, kind="stable")]
        count = parameters.free_columns_in_packs
        count += parameters.free_columns_a_fraction * int(np.count_nonzero(is_fractional))
        free = cheapest_first[:count]
        held = cheapest_first[count:]
        self._lp.set_bounds(held, solution.values[held].round(), solution.values[held].round())
        # With no excess to fall back on, the solver's rounding goes the way that keeps the rows.
        idle = self._artificial[solution.values[self._artificial] < _NO_EXCESS]
        self._lp.set_bounds(idle, np.zeros(len(idle)), np.zeros(len(idle)))
        slack = _SLACK_IN_PACKS * abs(self._current.cost) / self.rows.money
        return self._lp.solve_with_integers(free, slack, parameters.nodes_in_packs, run.clock)

    def moved(self, values: Floats) -> tuple[Floats, Floats]:
        """Each cycle's new cumulative production, and the plan's lots with the new side lots."""
        rise = np.bincount(self._chords.cycle, values[self._chords.columns], len(self._cumulative))
        lots = self._current.lots.copy()
        lots.flat[self._sizing.side] += values[self._side_moves.columns] * self._unit[self._side_moves.cycle]
        return self._cumulative + self._unit * rise, lots
