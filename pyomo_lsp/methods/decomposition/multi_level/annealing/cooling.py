"""One cooling, during which the price of shortage is steered until the service levels are just met."""

from dataclasses import astuple
from math import ceil

import numpy as np

from .....problem.arrays import Floats, Indices, Mask, divided
from ....compiling.dispatch import Dispatcher
from ....compiling.loops import Loops
from ....plant.linking_rows import COVER
from ....plant.plant import Plant
from ....plant.schedule import Schedule
from ....plant.terms import SO_FAR, Quantity
from ....run import Run
from .kernels.arguments import NONE, REAIM, REFIT, REROUTE, Stage
from .kernels.metropolis import anneal
from .state import Layout

KERNELS = Dispatcher(Loops("multi-level", (anneal,)))

_MOVES_A_CALL = 30_000  # between two looks at the clock
_MOVES_AN_INTERPRETED_CALL = 30
_STAGES = 200
_FROZEN = 1e-9

# Items differ in cost by orders of magnitude. These powers of it set their temperatures and their odds.
_TEMPERATURE_POWER = 0.7
_ODDS_POWER = 0.3
_ODDS_OF_END_ITEMS = 1.5
_DRAWS_AN_ITEM = 10
_PERIODS_OF_HOLDING = 0.3  # stand in for the cost of a setup that is free

_FIRST_SHORTAGE_PRICE = 10  # times the holding cost
# A row's price is multiplied by a power of the share that is used of it. With few moves a cell between two
# such steps the lots lag behind, so the power must be less.
_STEERING = 0.3
_LEAST_STEERING = 0.03
_MOST_STEERING = 0.15
_LEAST_FIRST_PRICE = 0.01  # of that
_WIDEST_SHARE = 2
_PRICE_RANGE = 1e6
_GROWTH_WHILE_BROKEN = 1.1  # of a hard row's penalty, at each stage

# Settling: shortage gets cheaper within its limit, and ever dearer above it.
_SETTLING_ROUNDS = 12
_SETTLING_MOVES_A_CELL = 2
_SETTLING_PRICE = 0.7
_SETTLING_PENALTY = 1.0
_PENALTY_GROWTH = 3
_DRAWS_FOR_COVERS = 3  # times those of all items
_MARGIN = 2e-6  # of a limit on shortage, for the tables' error


class Cooling:
    """It reheats the `start`, or else begins with every setup. Only the `prices` on shortage count."""

    def __init__(
        self,
        layout: Layout,
        prices: Floats | None,
        penalty: float,
        rng: np.random.Generator,
        start: Schedule | None = None,
    ) -> None:
        plant = layout.plant
        rows = plant.rows
        self._plant = plant
        self._layout = layout
        self._steered: Mask = layout.is_counted & rows.is_on_shortage
        self._is_warm = start is not None
        self._state = layout.state(start, rng)
        self._carries = layout.keepers.carries()
        self._holdings = layout.holding_terms.holdings()
        self._state.items.lack_price[:] = penalty * _lack_prices(plant)
        steep = np.minimum(penalty * plant.money_unit / rows.unit, rows.excess_price)
        self._state.rows.penalty[:] = np.where(self._steered, 0, steep)
        self._highest_penalty = np.where(
            np.isfinite(rows.excess_price), rows.excess_price, _PRICE_RANGE * steep
        )
        self._typical_price = _typical_shortage_price(layout)
        self._set_prices(
            self._typical_price
            if prices is None
            else np.maximum(prices, _LEAST_FIRST_PRICE * self._typical_price)
        )
        self._scale, self._draws = _scale_and_draws(layout)

    def run(self, moves: int, run: Run) -> Schedule:
        """The plan that it ends with, which may break a row. If time is short, it cools faster."""
        parameters = run.parameters
        odds = np.array(astuple(parameters.level_move_odds), float)
        if self._state.lots.shape[1] == 1:
            odds[REROUTE] = 0
        self._move(1, _FROZEN, odds, run)
        calls = max(_STAGES, ceil(moves / _MOVES_A_CALL))
        gain = np.clip(_STEERING * moves / _STAGES / self._plant.cells, _LEAST_STEERING, _MOST_STEERING)
        first_heat = parameters.reheat if self._is_warm else parameters.first_heat
        stage = 0
        for progress in run.share(parameters.cooling_time).clock.paced(calls):
            heat = first_heat * (parameters.last_heat / first_heat) ** progress
            self._move(ceil(moves / calls), heat, odds, run)
            if progress * _STAGES >= stage:
                stage = int(progress * _STAGES) + 1
                self._steer(gain)
        return self._settled(odds, run)

    def _move(self, moves: int, heat: float, odds: Floats, run: Run) -> None:
        """At least one, and then as many as there is time for."""
        summed_odds = odds.cumsum() / odds.cumsum()[-1]
        at_once = _MOVES_A_CALL if KERNELS.wait(run) else _MOVES_AN_INTERPRETED_CALL
        for made in range(0, moves, at_once):
            if made and run.clock.expired():
                return
            stage = Stage(min(at_once, moves - made), heat * self._scale, self._draws, summed_odds)
            KERNELS.call(anneal, [self._state, self._carries, self._holdings, stage], stage.moves, run)

    def _steer(self, gain: float) -> None:
        """Broken rows get dearer, and a price of shortage follows the share of its limit that is used."""
        self._raise_penalties(
            self._state.rows.use > self._plant.rows.room + self._plant.rows.tolerance, _GROWTH_WHILE_BROKEN
        )
        if self._steered.any():
            share = divided(
                self._state.rows.use, np.where(self._steered, self._plant.rows.limit, 0), _WIDEST_SHARE
            )
            self._set_prices(self._state.rows.price * share.clip(1 / _WIDEST_SHARE, _WIDEST_SHARE) ** gain)

    def _raise_penalties(self, is_broken: Mask, factor: float) -> None:
        penalty = self._state.rows.penalty
        penalty[is_broken] = np.minimum(factor * penalty, self._highest_penalty)[is_broken]

    def _set_prices(self, prices: Floats) -> None:
        typical = self._typical_price
        in_range = np.minimum(
            prices.clip(typical / _PRICE_RANGE, typical * _PRICE_RANGE), self._plant.rows.excess_price
        )
        self._state.rows.price[:] = np.where(self._steered, in_range, 0)
        self._state.best_point[:] = NONE

    def _settled(self, odds: Floats, run: Run) -> Schedule:
        """Descend with the limits as they are, at ever higher penalties until they hold."""
        plant = self._plant
        rows = self._state.rows
        steered = self._steered
        draws = self._draws
        prices = self._state.rows.price.copy()
        rows.penalty[steered] = np.minimum(
            _SETTLING_PENALTY * prices, plant.rows.excess_price - _SETTLING_PRICE * prices
        )[steered]
        rows.limit[steered] *= 1 - _MARGIN
        rows.room[steered] = rows.limit[steered]
        rows.price[:] = _SETTLING_PRICE * prices
        odds[[REAIM, REFIT]] += odds.sum() / 2
        schedule = self._layout.schedule(self._state, self._carries)
        for _ in range(_SETTLING_ROUNDS):
            if run.clock.expired():
                break
            self._state.rows.use[steered] = schedule.use[steered]
            self._move(_SETTLING_MOVES_A_CELL * plant.cells, _FROZEN, odds, run)
            schedule = self._layout.schedule(self._state, self._carries)
            if not schedule.violation:
                break
            self._raise_penalties(schedule.use > plant.rows.room, _PENALTY_GROWTH)
            self._state.items.lack_price[:] *= _PENALTY_GROWTH
            self._draws = np.append(draws, _draws_for_broken_covers(plant, schedule, len(draws)))
        return schedule


def _draws_for_broken_covers(plant: Plant, schedule: Schedule, count: int) -> Indices:
    """So many, or none. Only a few moves of a component and its parents use up the rest of a pack in time."""
    rows = plant.rows
    covers = rows.families.get(COVER, np.empty(0, int))
    broken = covers[(schedule.use > rows.room + rows.tolerance)[covers]]
    items = []
    for quantity in SO_FAR:
        terms = rows.entries(quantity)
        variables = terms.column[np.isin(terms.row, broken)]
        items.append(np.unravel_index(variables, quantity.shape(*plant.shape))[0])
    return np.resize(np.concatenate(items), _DRAWS_FOR_COVERS * count if broken.size else 0)


def _lack_prices(plant: Plant) -> Floats:
    """By item: money for a period's demand, and its overtime. It is no less than a parent's."""
    bill = plant.bill
    of_overtime = plant.rows.charges(plant.rows.overtime_price)[Quantity.LOT].max(axis=(1, 2))
    price = plant.money_unit / plant.quantity_unit + of_overtime
    for level in range(len(bill.tiers)):
        lines = bill.level[bill.parent] == level
        np.maximum.at(price, bill.component[lines], price[bill.parent[lines]] / bill.quantity[lines])
    return price


def _typical_shortage_price(layout: Layout) -> Floats:
    """By row: a multiple of what its items cost to hold."""
    plant = layout.plant
    terms = plant.rows.entries(Quantity.TOTAL_SHORTAGE)
    holding = plant.holding_cost.mean(axis=1)
    holding = np.where(holding > 0, holding, plant.money_unit / plant.quantity_unit)
    weight = np.bincount(terms.row, terms.value * plant.weight[terms.column], len(plant.rows))
    worth = np.bincount(terms.row, (holding * plant.weight)[terms.column], len(plant.rows))
    return _FIRST_SHORTAGE_PRICE * divided(worth, weight, 1.0)


def _scale_and_draws(layout: Layout) -> tuple[Floats, Indices]:
    """Each item's temperature at a heat of 1; and a list to draw items from, with the dearer more often."""
    plant = layout.plant
    is_open = plant.on_plain_routes(plant.is_open)
    setup = np.where(is_open, np.abs(plant.setup_cost), np.inf).min(axis=(1, 2))
    holding = _PERIODS_OF_HOLDING * plant.holding_cost.mean(axis=1) * plant.quantity_unit
    cost = np.where(np.isfinite(setup) & (setup > 0), setup, holding)
    cost = np.where(cost > 0, cost, cost.mean() or plant.money_unit)
    share = cost / cost.mean()
    odds = share**_ODDS_POWER * np.where(plant.bill.is_component, 1, _ODDS_OF_END_ITEMS)
    draws = np.repeat(np.arange(plant.items), np.ceil(_DRAWS_AN_ITEM * odds / odds.mean()).astype(int))
    return cost.mean() * share**_TEMPERATURE_POWER, draws
