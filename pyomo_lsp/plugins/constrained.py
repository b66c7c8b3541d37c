"""A plant with the caller's costs, bounds and constraints. One on several variables is a linking row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..methods.plant.linking_rows import CAPACITY
from ..methods.plant.outlets import Outlets
from ..methods.plant.plant import Plant, Schedule
from ..methods.plant.scaling import with_units
from ..methods.plant.translation import plan_of, schedule_of, unit_costs, unscaled_plant
from ..problem.arrays import Floats, Indices
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..solvers.sparse import Entries
from .callers_terms import ANY_SETUP, LOT, OVERTIME, SETUP, STOCK, SUPPLY, Key, Sum, Terms
from .ceiling import Ceiling, still_holds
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
        self._outlets = Outlets(self._shop)
        self.has_stand_ins = self._shop.items > self._own_items

        plain = unscaled_plant(self._shop)
        self._ranges = Ranges(plain)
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
        with_rows = self.rows.added_to(self._plant)
        if len(plain.bill) and still_holds(plain, with_rows, self.rows):
            # This limits a parent's surplus before any plan is known, which saves a second search.
            self.ceiling = Ceiling(plain.most_useful, plain.most_useful, plain.most_useful)
        else:
            self.ceiling = Ceiling.of(with_rows, self.rows)

    def plant(self, most_useful: Floats) -> Plant:
        """For plans that make at most so much of each item. What is proven of it holds for those alone."""
        plant = with_units(replace(self._plant, most_useful=most_useful, is_most_useful_proven=True))
        return self.rows.tightened(plant).added_to(plant)

    def item_names(self, items: Indices) -> list[str]:
        """A stand-in or an outlet goes by the name of its item."""
        owner = {twin: item for item, twin in self._extended.twin.items()}
        owner |= zip(self._outlets.item.tolist(), self._outlets.component.tolist(), strict=True)
        names = self._extended.instance.item_names
        return list(dict.fromkeys(names[owner.get(item, item)] for item in items.tolist()))

    def plan(self, schedule: Schedule) -> Plan:
        """Of the model's own items, with the setups that have no lot too."""
        lots = plan_of(self._extended.instance, schedule).route_production.copy()
        setup = self._shop.arrivals.by_start(schedule.setup[: self._shop.items], False) | (lots > 0)
        for item, twin in self._extended.twin.items():
            lots[item] += lots[twin]
            setup[item] |= setup[twin]
        return Plan.by_route(lots[: self._own_items], setup[: self._own_items])

    def with_all_for_sale(self, plant: Plant, schedule: Schedule) -> Schedule:
        """An outlet may hold back what no lot needs, and the schedule then costs more than its plan."""
        instance = self._extended.instance
        lots = schedule_of(instance, plant, plan_of(instance, schedule)).lots
        return plant.assess(schedule.setup, np.where(plant.is_outlet[:, None, None], lots, schedule.lots))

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
                constants.append(-factor * shop.firm_taken[item, period])
                for place, share in self._lots_in_supply(item, period):
                    lots[place] += factor * share
            elif kind == ANY_SETUP:
                setups[stand_ins.flag[item], 0, period] += factor
            elif (firm_lot := shop.firm_plan.route_production[item, route, period]) > 0:
                constants.append(factor * firm_lot if kind == LOT else factor)
            elif not (stand_ins.is_late[item, route, period] or stand_ins.is_idle[item, route, period]):
                per_arriving = factor / shop.instance.yields[item] if kind == LOT else factor
                factors[item, route, int(shop.arrivals.due(item, period))] += per_arriving
            elif item in stand_ins.twin:
                factors[stand_ins.twin[item], route, period] += factor
        return _Linear(_nonzero(setups), _nonzero(lots), sum(constants), size=sum(map(abs, constants)))

    def _lots_in_supply(self, item: int, period: int) -> Iterator[tuple[Place, float]]:
        """Give what a unit of each lot adds to a net supply: the item's own, and its parents' that began."""
        shop = self._shop
        for route in self._routes_of(item):
            for arrival in range(shop.arrivals.due(item, 0), period + 1):
                yield (item, route, arrival), 1.0
        for parent, route, quantity in self._lines_taking[item]:
            last = min(shop.arrivals.due(parent, period), shop.periods - 1)
            for arrival in range(shop.arrivals.due(parent, 0), last + 1):
                yield (parent, route, arrival), -quantity / shop.instance.yields[parent]

    @cached_property
    def _lines_taking(self) -> dict[int, list[tuple[int, int, float]]]:
        """By component: each parent, its route, and the quantity."""
        bill = self._shop.bill
        lines = defaultdict(list)
        columns = (bill.component, bill.parent, bill.route, bill.quantity)
        for component, parent, route, quantity in zip(*(column.tolist() for column in columns), strict=True):
            lines[component].append((parent, route, quantity))
        return lines

    def _add(self, row: Sum) -> None:
        linear = self._linear(row)
        low = linear.beyond_constant(row.low)
        high = linear.beyond_constant(row.high)
        variables = {**linear.setups, **linear.lots}
        if not variables:
            self._ranges.is_possible &= low <= 0 <= high
        elif [kind for kind, *_ in row.terms] == [SUPPLY] and not self._is_on_a_component(row):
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

    def _is_on_a_component(self, row: Sum) -> bool:
        return any(self._shop.bill.is_component[item] for _, item, _, _ in row.terms)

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
        return np.asarray(np.ravel_multi_index(tuple(places.T), self._outlets.shape))

    def _table(self, factors: Factors) -> Floats:
        table = np.zeros(self._outlets.shape)
        table.flat[self._flat(factors)] = list(factors.values())
        return table

    def _with_costs(self, plant: Plant, objective: Sum) -> Plant:
        shop = self._shop
        by_cell = {
            STOCK: np.zeros(shop.known_supply.shape),
            SUPPLY: np.zeros(shop.known_supply.shape),
            OVERTIME: np.zeros(shop.capacity.shape),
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

        # The plant holds a component's gross supply, so what parents take out of stock comes off again.
        holding_cost = by_cell[STOCK] - backlog_cost
        saved = (backlog_cost * shop.demand.mean[:, 1:]).sum() + (holding_cost * shop.firm_taken).sum()
        stock_moved_by_a_lot = unit_costs(shop, np.zeros(shop.unit_cost.shape), holding_cost)
        return replace(
            plant,
            rows=plant.rows.changing(plant.rows[CAPACITY], overtime_price=by_cell[OVERTIME]),
            fixed_cost=float(linear.constant - saved),
            holding_cost=self._outlets.of_both(holding_cost),
            backlog_cost=self._outlets.of_selling(backlog_cost),
            setup_cost=self._table(linear.setups),
            unit_cost=self._table(linear.lots) + stock_moved_by_a_lot,
        )


def _nonzero(factors: Factors) -> Factors:
    return {place: factor for place, factor in factors.items() if factor}


def _divided(low: float, high: float, factor: float) -> tuple[float, float]:
    """The range of x, from that of factor × x."""
    return (low / factor, high / factor) if factor > 0 else (high / factor, low / factor)
