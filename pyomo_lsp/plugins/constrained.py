"""A plant with the caller's costs, bounds and constraints. One on several variables is a linking row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..methods.plant.linking_rows import CAPACITY
from ..methods.plant.plant import Plant, Schedule
from ..methods.plant.scaling import with_units
from ..methods.plant.translation import plan_of, unscaled_plant
from ..problem.arrays import Floats, Indices
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..solvers.sparse import Entries
from .callers_terms import ANY_SETUP, LOT, OVERTIME, SETUP, STOCK, SUPPLY, Key, Sum, Terms
from .ceiling import Ceiling
from .own_parts import refusal
from .ranges import Place, Ranges
from .rows import Rows
from .stand_ins import extended

_MOST_TERMS = 20_000_000
_ROUNDING = 1e-9  # of a row's constant terms

Factors = dict[Place, float]
"""By item, route and period of arrival."""


@dataclass(frozen=True)
class _Linear:
    """A sum in the plant's own setups and lots. `size` adds up the constant's terms without their signs."""

    setups: Factors
    lots: Factors
    constant: float
    size: float

    def beyond_constant(self, end: float) -> float:
        """`end` − `constant`, or 0 if the two differ only by rounding."""
        return 0.0 if abs(end - self.constant) <= _ROUNDING * self.size else end - self.constant


class Constrained:
    """`is_possible` is False if the constraints contradict each other on their face."""

    def __init__(self, instance: Instance, terms: Terms) -> None:
        pack = instance.lot_multiple.copy()
        pack[terms.whole] = np.maximum(pack[terms.whole], 1)
        used = {key for row in terms.rows for key in row.terms}
        used |= {key for key, cost in terms.objective.terms.items() if cost < 0 or key[0] == ANY_SETUP}
        self._own_items = len(pack)
        self._extended = extended(replace(instance, lot_multiple=pack), used)
        self._shop = shop_of(self._extended.instance)

        self._ranges = Ranges(unscaled_plant(self._shop))
        self._setup_terms: list[Entries] = []
        self._lot_terms: list[Entries] = []
        self._limits: list[float] = []
        self._term_count = 0
        self._open_stand_ins()
        for row in (*terms.rows, *self._rows_for_any_setup(used)):
            self._add(row)

        self._plant = self._with_costs(self._ranges.closed(), terms.objective)
        self.is_possible = self._ranges.is_possible
        self.rows = Rows(
            Entries.joined(self._setup_terms), Entries.joined(self._lot_terms), np.array(self._limits)
        )
        self.ceiling = Ceiling.of(self.rows.added_to(self._plant), self.rows)

    def plant(self, most_useful: Floats) -> Plant:
        """For plans that make at most so much of each item."""
        plant = with_units(replace(self._plant, most_useful=most_useful))
        return self.rows.tightened(plant).added_to(plant)

    def item_names(self, items: Indices) -> list[str]:
        """A stand-in goes by the name of its item."""
        owner = {twin: item for item, twin in self._extended.twin.items()}
        names = self._extended.instance.item_names
        return list(dict.fromkeys(names[owner.get(item, item)] for item in items.tolist()))

    def plan(self, schedule: Schedule) -> Plan:
        """Of the model's own items, with the setups that have no lot too."""
        lots = plan_of(self._extended.instance, schedule).route_production.copy()
        setup = self._shop.arrivals.by_start(schedule.setup, False) | (lots > 0)
        for item, twin in self._extended.twin.items():
            lots[item] += lots[twin]
            setup[item] |= setup[twin]
        return Plan.by_route(lots[: self._own_items], setup[: self._own_items])

    def _open_stand_ins(self) -> None:
        ranges, stand_ins = self._ranges, self._extended
        for item, twin in stand_ins.twin.items():
            is_idle = stand_ins.is_idle[item]
            ranges.may_set_up[twin] = stand_ins.is_late[item] | is_idle
            ranges.least_lot[twin][is_idle] = ranges.most_lot[twin][is_idle] = 0
        for flag in stand_ins.flag.values():
            ranges.may_set_up[flag, 0] = True
            ranges.most_lot[flag] = 0

    def _rows_for_any_setup(self, used: set[Key]) -> Iterator[Sum]:
        """It is at least each route's setup, and at most their sum."""
        for key in sorted(key for key in used if key[0] == ANY_SETUP):
            _, item, _, period = key
            setups = [(SETUP, item, route, period) for route in self._routes_of(item)]
            for setup in setups:
                yield Sum({setup: 1, key: -1}, high=0)
            yield Sum({key: 1} | dict.fromkeys(setups, -1), high=0)

    def _routes_of(self, item: int) -> list[int]:
        return np.flatnonzero(self._shop.has_route[item]).tolist()

    def _linear(self, row: Sum) -> _Linear:
        shop, stand_ins = self._shop, self._extended
        setups: Factors = defaultdict(float)
        lots: Factors = defaultdict(float)
        constants = [row.constant]
        for (kind, item, route, period), factor in row.terms.items():
            factors = lots if kind == LOT else setups
            if kind == SUPPLY:
                constants.append(factor * shop.known_supply[item, period])
                for each_route in self._routes_of(item):
                    for arrival in range(shop.arrivals.due(item, 0), period + 1):
                        lots[item, each_route, arrival] += factor
            elif kind == ANY_SETUP:
                setups[stand_ins.flag[item], 0, period] += factor
            elif (firm_lot := shop.firm_plan.route_production[item, route, period]) > 0:
                constants.append(factor * firm_lot if kind == LOT else factor)
            elif not (stand_ins.is_late[item, route, period] or stand_ins.is_idle[item, route, period]):
                factors[item, route, int(shop.arrivals.due(item, period))] += factor
            elif item in stand_ins.twin:
                factors[stand_ins.twin[item], route, period] += factor
        return _Linear(_nonzero(setups), _nonzero(lots), sum(constants), size=sum(map(abs, constants)))

    def _add(self, row: Sum) -> None:
        linear = self._linear(row)
        low = linear.beyond_constant(row.low)
        high = linear.beyond_constant(row.high)
        variables = {**linear.setups, **linear.lots}
        if not variables:
            self._ranges.is_possible &= low <= 0 <= high
        elif [kind for kind, *_ in row.terms] == [SUPPLY]:
            (((_, item, _, period), factor),) = row.terms.items()
            self._ranges.narrow_cumulative((item, period), *_divided(low, high, factor))
        elif len(linear.setups) + len(linear.lots) == 1:
            ((place, factor),) = variables.items()
            narrow = self._ranges.narrow_lot if linear.lots else self._ranges.narrow_setup
            narrow(place, *_divided(low, high, factor))
        else:
            if high < np.inf:
                self._add_linking_row(linear, 1, high)
            if low > -np.inf:
                self._add_linking_row(linear, -1, -low)

    def _add_linking_row(self, linear: _Linear, sign: int, limit: float) -> None:
        self._term_count += len(linear.setups) + len(linear.lots)
        if self._term_count > _MOST_TERMS:
            raise refusal(
                f"its constraints have more terms in setups and lots than the limit of {_MOST_TERMS:,}"
            )
        for factors, terms in ((linear.setups, self._setup_terms), (linear.lots, self._lot_terms)):
            if factors:
                variables = self._flat(factors)
                row = np.full(len(variables), len(self._limits))
                terms.append(Entries(row, variables, sign * np.array(list(factors.values()))))
        self._limits.append(limit)

    def _flat(self, factors: Factors) -> Indices:
        places = np.array(list(factors), int).reshape(-1, 3)
        return np.asarray(np.ravel_multi_index(tuple(places.T), self._shop.setup_cost.shape))

    def _table(self, factors: Factors) -> Floats:
        table = np.zeros(self._shop.setup_cost.shape)
        table.flat[self._flat(factors)] = list(factors.values())
        return table

    def _with_costs(self, plant: Plant, objective: Sum) -> Plant:
        by_cell = {
            STOCK: np.zeros(plant.known_supply.shape),
            SUPPLY: np.zeros(plant.known_supply.shape),
            OVERTIME: np.zeros(self._shop.capacity.shape),
        }
        rest = {}
        for key, cost in objective.terms.items():
            kind, owner, _, period = key
            if kind in by_cell:
                by_cell[kind][owner, period] = cost
            else:
                rest[key] = cost

        # Backlog is stock less the excess of supply over mean demand, so a reward for supply is its price.
        backlog_cost = np.clip(-by_cell[SUPPLY], 0, by_cell[STOCK])
        supply_cost = by_cell[SUPPLY] + backlog_cost
        for item, period in np.argwhere(supply_cost).tolist():
            rest[SUPPLY, item, 0, period] = supply_cost[item, period]
        linear = self._linear(Sum(rest, objective.constant))
        return replace(
            plant,
            rows=plant.rows.changing(plant.rows[CAPACITY], overtime_price=by_cell[OVERTIME]),
            fixed_cost=float(linear.constant - (backlog_cost * plant.demand.mean[:, 1:]).sum()),
            holding_cost=by_cell[STOCK] - backlog_cost,
            backlog_cost=backlog_cost,
            setup_cost=self._table(linear.setups),
            unit_cost=self._table(linear.lots),
        )


def _nonzero(factors: Factors) -> Factors:
    return {place: factor for place, factor in factors.items() if factor}


def _divided(low: float, high: float, factor: float) -> tuple[float, float]:
    """The range of x, from that of factor × x."""
    return (low / factor, high / factor) if factor > 0 else (high / factor, low / factor)
