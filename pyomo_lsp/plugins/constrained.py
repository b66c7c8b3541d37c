"""A plant with the caller's costs, bounds and constraints. One on several variables is a linking row."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..methods.plant.linking_rows import CAPACITY, STORES
from ..methods.plant.modes import CARRIED_IN, PAYING, WITH_A_LOT, Mode
from ..methods.plant.outlets import Outlets
from ..methods.plant.plant import Plant
from ..methods.plant.scaling import with_units
from ..methods.plant.schedule import Schedule
from ..methods.plant.translation import plan_of, schedule_of, unit_costs, unscaled_plant
from ..models.lot_rules import optional_lots
from ..problem.arrays import Floats, Indices
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..solvers.sparse import Entries
from .callers_terms import (
    ANY_CARRY,
    ANY_SETUP,
    CARRY,
    LOT,
    OF_EACH_ROUTE,
    OVERFLOW,
    OVERTIME,
    SETUP,
    STOCK,
    SUPPLY,
    Key,
    Sum,
    Terms,
)
from .carry_over import in_modes, open_what_is_asked_for, place_of, places, refuse_what_no_mode_gives
from .ceiling import Ceiling, still_holds
from .own_parts import refusal
from .ranges import Place, Ranges
from .rows import Rows
from .stand_ins import extended

_MOST_TERMS = 20_000_000
_ROUNDING = 1e-9  # of a row's constant terms
_ALWAYS_USED = (ANY_SETUP, CARRY, ANY_CARRY)  # even a cost on one of these needs rows that define it

Factors = dict[Place, float]
"""By the plant's item, route and period of arrival."""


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
        used |= {key for key, cost in terms.objective.terms.items() if cost < 0 or key[0] in _ALWAYS_USED}
        self._own_items = len(pack)
        self._extended = extended(replace(instance, lot_multiple=pack), used)
        self._shop = shop_of(self._extended.instance)
        self._outlets = Outlets(self._shop)
        self.has_stand_ins = self._shop.items > self._own_items

        of_flags = list(self._rows_for_flags(used, _asked_for(terms.objective, terms.rows)))
        rows = [*terms.rows, *of_flags]
        asked = _asked_for(terms.objective, rows)
        refuse_what_no_mode_gives(self._shop, asked)

        plain = unscaled_plant(self._shop)
        self._modes = plain.modes
        self._ranges = Ranges(plain)
        self._setup_terms: list[Entries] = []
        self._lot_terms: list[Entries] = []
        self._limits: list[float] = []
        self._term_count = 0
        self._open_stand_ins()
        self._open_setups_shut_by_cover(asked)
        open_what_is_asked_for(self._shop, self._modes, self._ranges, asked)
        # A plant may both carry a route and pay for it, which the model does not.
        carries = used.union(*(row.terms for row in of_flags))
        self._in_one_mode = {place_of(self._modes, key) for key in carries if key[0] == CARRY}
        for row in rows:
            self._add(row)
        for place in sorted(self._in_one_mode):
            self._add_row_on_modes(place, Mode, sign=1)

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
        paid, carried = (
            self._modes.by_start(self._modes.any_of(schedule.setup, counted))[: self._shop.items]
            for counted in (PAYING, CARRIED_IN)
        )
        carried = carried & ~paid
        setup = paid | ((lots > 0) & ~carried)
        for item, twin in self._extended.twin.items():
            lots[item] += lots[twin]
            setup[item] |= setup[twin]
        own = slice(self._own_items)
        return Plan.by_route(lots[own], setup[own], carried[own])

    def with_all_for_sale(self, plant: Plant, schedule: Schedule) -> Schedule:
        """An outlet may hold back what no lot needs, and the schedule then costs more than its plan."""
        instance = self._extended.instance
        lots = schedule_of(instance, plant, plan_of(instance, schedule)).lots
        return plant.assess(schedule.setup, np.where(plant.is_outlet[:, None, None], lots, schedule.lots))

    def _open_stand_ins(self) -> None:
        ranges, stand_ins = self._ranges, self._extended
        paid = slice(self._modes.routes)
        for item, twin in stand_ins.twin.items():
            is_idle = stand_ins.is_idle[item]
            ranges.may_set_up[twin] = False
            ranges.may_set_up[twin, paid] = stand_ins.is_late[item] | is_idle
            ranges.may_set_up[twin, paid][self._modes.is_kept[item]] = False
            ranges.least_lot[twin, paid][is_idle] = ranges.most_lot[twin, paid][is_idle] = 0
        for flag in (*stand_ins.flag.values(), *stand_ins.carry_flag.values()):
            ranges.may_set_up[flag, 0] = True
            ranges.most_lot[flag] = 0

    def _open_setups_shut_by_cover(self, asked: dict[Key, str]) -> None:
        """Where `max_cover` leaves no room for a lot, the model may still have a setup."""
        shop, ranges = self._shop, self._ranges
        if np.isinf(shop.instance.max_cover).all():
            return
        may_be_empty = optional_lots(shop) | (shop.lot_range[0][:, :, None] == 0)
        may_be_empty &= shop.is_free & shop.arrivals.is_in_time(shop.periods)[:, None]
        for key in asked:
            if key[0] == SETUP and may_be_empty[key[1:]]:
                place = place_of(self._modes, key)
                if not ranges.may_set_up[place]:
                    ranges.may_set_up[place] = True
                    ranges.least_lot[place] = ranges.most_lot[place] = 0

    def _rows_for_flags(self, used: set[Key], asked: dict[Key, str]) -> Iterator[Sum]:
        """A flag is at least each route's variable, and at most their sum."""
        for key in sorted(key for key in used if key[0] in OF_EACH_ROUTE):
            kind, item, _, period = key
            routes = self._routes_of(item)
            if kind == ANY_CARRY:
                routes = [route for route in routes if self._shop.carry_over.is_kept[item, route]]
            parts = [(OF_EACH_ROUTE[kind], item, route, period) for route in routes]
            for part in parts:
                yield Sum({part: 1, key: -1}, high=0)
            if kind == ANY_SETUP or key in asked:  # asking for a carry without need could get it refused
                yield Sum({key: 1} | dict.fromkeys(parts, -1), high=0, name=asked.get(key, ""))

    def _routes_of(self, item: int) -> list[int]:
        return np.flatnonzero(self._shop.has_route[item]).tolist()

    def _linear(self, row: Sum) -> _Linear:
        shop, stand_ins = self._shop, self._extended
        setups: Factors = defaultdict(float)
        lots: Factors = defaultdict(float)
        constants = [row.constant]
        for key, factor in row.terms.items():
            kind, item, route, period = key
            factors = lots if kind == LOT else setups
            if kind == SUPPLY:
                constants.append(factor * shop.known_supply[item, period])
                constants.append(-factor * shop.firm_taken[item, period])
                for place, share in self._lots_in_supply(item, period):
                    for in_a_mode in places(self._modes, LOT, place):
                        lots[in_a_mode] += factor * share
            elif kind in OF_EACH_ROUTE:
                setups[stand_ins.flag_for(kind, item), 0, period] += factor
            elif kind != LOT and self._modes.is_kept[item, route]:
                for in_a_mode in places(self._modes, kind, place_of(self._modes, key)):
                    setups[in_a_mode] += factor
            elif (firm_lot := shop.firm_plan.route_production[item, route, period]) > 0:
                constants.append(factor * firm_lot if kind == LOT else factor)
            elif not (stand_ins.is_late[item, route, period] or stand_ins.is_idle[item, route, period]):
                per_arriving = factor / shop.instance.yields[item] if kind == LOT else factor
                for in_a_mode in places(self._modes, kind, place_of(self._modes, key)):
                    factors[in_a_mode] += per_arriving
            elif item in stand_ins.twin and not self._modes.is_kept[item, route]:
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
        elif [kind for kind, *_ in row.terms] == [LOT]:
            (key,) = row.terms
            self._narrow_lot_with_modes(key, *_divided(low, high, next(iter(variables.values()))))
        elif self._only_forbids_modes(row, linear, low, high):
            for place in linear.setups:
                self._ranges.narrow_setup(place, 0, 0)
        else:
            if high < np.inf:
                self._add_linking_row(linear, 1, high)
            if low > -np.inf:
                self._add_linking_row(linear, -1, -low)

    def _narrow_lot_with_modes(self, key: Key, low: float, high: float) -> None:
        place = place_of(self._modes, key)
        self._in_one_mode.add(place)
        if self._ranges.narrow_lot_in_its_modes(places(self._modes, LOT, place), low, high):
            self._add_row_on_modes(place, WITH_A_LOT, sign=-1)

    def _add_row_on_modes(self, place: Place, counted: Iterable[Mode], sign: int) -> None:
        """At most one of those modes is chosen; or with a negative `sign`, at least one."""
        setups = dict.fromkeys(in_modes(self._modes, counted, place), 1.0)
        self._add_linking_row(_Linear(setups, {}, constant=0, size=0), sign, limit=sign)

    @staticmethod
    def _only_forbids_modes(row: Sum, linear: _Linear, low: float, high: float) -> bool:
        """Tell whether it holds one setup or carry at 0, as fixing it does."""
        is_on_one = [kind for kind, *_ in row.terms] in ([SETUP], [CARRY])
        return is_on_one and low <= 0 <= high < min(linear.setups.values())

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
        at = np.array(list(factors), int).reshape(-1, 3)
        return np.asarray(np.ravel_multi_index(tuple(at.T), self._modes.shape))

    def _table(self, factors: Factors) -> Floats:
        table = np.zeros(self._modes.shape)
        table.flat[self._flat(factors)] = list(factors.values())
        return table

    def _with_costs(self, plant: Plant, objective: Sum) -> Plant:
        shop = self._shop
        by_cell = {
            STOCK: np.zeros(shop.known_supply.shape),
            SUPPLY: np.zeros(shop.known_supply.shape),
            OVERTIME: np.zeros(shop.capacity.shape),
            OVERFLOW: np.zeros(shop.storage.capacity.shape),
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
        unit_cost = self._modes.of(self._table(linear.lots), Mode.PAID) + stock_moved_by_a_lot
        rows = plant.rows.changing(plant.rows[CAPACITY], overtime_price=by_cell[OVERTIME])
        return replace(
            plant,
            rows=rows.changing(rows[STORES], overtime_price=by_cell[OVERFLOW]),
            fixed_cost=float(linear.constant - saved),
            holding_cost=self._outlets.of_both(holding_cost),
            backlog_cost=self._outlets.of_selling(backlog_cost),
            setup_cost=self._table(linear.setups),
            unit_cost=self._modes.widened(unit_cost),
        )


def _asked_for(objective: Sum, rows: list[Sum]) -> dict[Key, str]:
    """Give the variables of which more can be wanted, each with the name of something that wants it."""
    rewarded = {key: objective.name for key, cost in objective.terms.items() if cost < 0}
    return rewarded | {key: row.name for row in rows for key in row.asks_for()}


def _nonzero(factors: Factors) -> Factors:
    return {place: factor for place, factor in factors.items() if factor}


def _divided(low: float, high: float, factor: float) -> tuple[float, float]:
    """The range of x, from that of factor × x."""
    return (low / factor, high / factor) if factor > 0 else (high / factor, low / factor)
