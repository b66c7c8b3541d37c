"""A plant with the caller's costs, bounds and constraints. A constraint on several variables is a limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..methods.plant.limits import CAPACITY
from ..methods.plant.plant import Plant, Schedule
from ..methods.plant.translation import plan_of, unscaled_plant, with_units
from ..problem.arrays import Array, Floats, Indices
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.tolerance import shortfall, to_packs
from .callers_terms import ANY_SETUP, LOT, OVERTIME, SETUP, STOCK, SUPPLY, Key, Sum, Terms
from .ceiling import Ceiling
from .own_parts import refusal
from .rows import Rows
from .stand_ins import extended

CALLERS = "caller's"
_MOST_ENTRIES = 20_000_000
_RANGES = ("may_set_up", "must_set_up", "least_lot", "most_lot", "least_made", "most_made")
_ROUNDING = 1e-9  # of a row's constant terms
_SOLVERS_DUST = 1e-7  # of a lot: what a value from another solve may be off by


@dataclass(frozen=True)
class _Linear:
    """The factors of the plant's setups and of its lots; a constant; and the size of the terms in that."""

    factors: Floats
    constant: float
    size: float


class Constrained:
    """`is_possible` is False if the constraints contradict each other on their face."""

    def __init__(self, instance: Instance, terms: Terms) -> None:
        pack = instance.lot_multiple.copy()
        pack[terms.whole] = np.maximum(pack[terms.whole], 1)
        used = {key for row in terms.rows for key in row.terms}
        used |= {key for key, cost in terms.objective.terms.items() if cost < 0 or key[0] == ANY_SETUP}
        self._items, self._more = len(pack), extended(replace(instance, lot_multiple=pack), used)
        self._instance, self._shop = self._more.instance, shop_of(self._more.instance)
        plant = unscaled_plant(self._instance)
        self._ranges = {key: np.array(getattr(plant, key)) for key in _RANGES}
        self._rows: list[tuple[Array, float]] = []
        self.is_possible = True
        self._pack, self._known, self._unit = plant.pack, plant.known, plant.quantity_unit
        self._open_stand_ins()
        for row in (*terms.rows, *self._gates(used)):
            self._add(row)
        self._plant = self._with_costs(replace(plant, **self._closed_ranges()), terms.objective)  # type: ignore[arg-type]
        self.rows = self._stacked_rows()
        self.ceiling = Ceiling.of(_with_rows(self._plant, self.rows), self.rows)

    def plant(self, top: Floats) -> Plant:
        """For plans that make at most `top` of each item."""
        plant = with_units(replace(self._plant, top=top))
        return _with_rows(plant, self.rows.tightened(plant))

    def item_names(self, items: Indices) -> list[str]:
        """A stand-in goes by the name of its item."""
        owner = {twin: k for k, twin in self._more.twin.items()}
        return list(dict.fromkeys(self._instance.item_names[owner.get(k, k)] for k in items.tolist()))

    def plan(self, schedule: Schedule) -> Plan:
        """Of the model's own items, with the setups that have no lot too."""
        lots = plan_of(self._instance, schedule).route_production.copy()
        setup = self._shop.arrivals.by_start(schedule.setup, False) | (lots > 0)
        for k, twin in self._more.twin.items():
            lots[k], setup[k] = lots[k] + lots[twin], setup[k] | setup[twin]
        return Plan.by_route(lots[: self._items], setup[: self._items])

    def _open_stand_ins(self) -> None:
        ranges, more = self._ranges, self._more
        for k, twin in more.twin.items():
            ranges["may_set_up"][twin] = more.is_late[k] | more.is_idle[k]
            ranges["least_lot"][twin][more.is_idle[k]] = ranges["most_lot"][twin][more.is_idle[k]] = 0
        for gate in more.gate.values():
            ranges["may_set_up"][gate, 0], ranges["most_lot"][gate] = True, 0

    def _gates(self, used: set[Key]) -> Iterator[Sum]:
        for key in sorted(key for key in used if key[0] == ANY_SETUP):
            routes = [(SETUP, key[1], r, key[3]) for r in range(len(self._instance.routes[key[1]]))]
            yield from (Sum({route: 1, key: -1}, high=0) for route in routes)
            yield Sum({key: 1} | dict.fromkeys(routes, -1), high=0)

    def _linear(self, row: Sum) -> _Linear:
        more, firm, lead = self._more, self._shop.firm_plan.route_production, self._instance.lead_time
        factors, constants = np.zeros((2, *firm.shape)), [row.constant]
        for (kind, k, r, t), factor in row.terms.items():
            if kind == SUPPLY:
                factors[1, k, :, lead[k] : t + 1] += factor * self._shop.has_route[k, :, None]
                constants.append(factor * self._known[k, t])
            elif kind == ANY_SETUP:
                factors[0, more.gate[k], 0, t] += factor
            elif firm[k, r, t] > 0:
                constants.append(factor * (firm[k, r, t] if kind == LOT else 1))
            elif not (more.is_late[k, r, t] or more.is_idle[k, r, t]):
                factors[int(kind == LOT), k, r, t + lead[k]] += factor
            elif k in more.twin:
                factors[int(kind == LOT), more.twin[k], r, t] += factor
        return _Linear(factors, sum(constants), sum(map(abs, constants)))

    def _add(self, row: Sum) -> None:
        linear = self._linear(row)
        factors = linear.factors
        low, high = (_beyond(end, linear.constant, linear.size) for end in (row.low, row.high))
        if not factors.any():
            self.is_possible &= low <= 0 <= high
        elif len(row.terms) == 1 and (key := next(iter(row.terms)))[0] == SUPPLY:
            self._narrow("made", (key[1], key[3]), *_divided(low, high, row.terms[key]))
        elif np.count_nonzero(factors) == 1:
            is_lot, *at = np.argwhere(factors)[0]
            limit = self._limit_lot if is_lot else self._limit_setup
            limit(tuple(at), *_divided(low, high, factors.sum()))
        else:
            self._rows += [(sign * factors, size) for sign, size in ((1, high), (-1, -low)) if size < np.inf]
            if len(self._rows) * factors.size > _MOST_ENTRIES:
                raise refusal(f"its constraints × lots are more than the limit of {_MOST_ENTRIES // 2:,}")

    def _limit_lot(self, at: tuple, low: float, high: float) -> None:
        low = self._narrow("lot", at, low, high)
        self._ranges["must_set_up"][at] |= low > 0

    def _narrow(self, amount: str, at: tuple, low: float, high: float) -> float:
        """The range of a "lot", or of what is "made". Returns `low` without its dust."""
        least, most = self._ranges[f"least_{amount}"], self._ranges[f"most_{amount}"]
        low, high = (self._without_dust(end, at[0], least[at], most[at]) for end in (low, high))
        self.is_possible &= high >= 0
        least[at] = max(least[at], low)
        most[at] = min(most[at], max(high, 0))
        return low

    def _limit_setup(self, at: tuple, low: float, high: float) -> None:
        low, high = np.ceil(low - _SOLVERS_DUST), np.floor(high + _SOLVERS_DUST)
        self.is_possible &= bool(max(low, 0) <= min(high, 1))
        self._ranges["must_set_up"][at] |= low > 0
        self._ranges["may_set_up"][at] &= high >= 1

    def _without_dust(self, amount: float, k: int, least: float, most: float) -> float:
        """An amount that is all but 0, whole packs, or an end of its range, is meant to be that."""
        if np.isinf(amount):
            return amount
        if abs(amount) <= _SOLVERS_DUST * self._unit[k]:
            return 0.0
        packs = [float(to_packs(np.array(amount), self._pack[k], np.rint))] if self._pack[k] else []
        near = (
            exact for exact in (*packs, least, most) if abs(amount - exact) <= _SOLVERS_DUST * abs(amount)
        )
        return next(near, amount)

    def _closed_ranges(self) -> dict[str, Array]:
        """In whole packs; and what is made never falls."""
        ranges, pack = dict(self._ranges), self._pack
        ranges["least_made"] = np.maximum.accumulate(ranges["least_made"], axis=1)
        ranges["most_made"] = np.minimum.accumulate(ranges["most_made"][:, ::-1], axis=1)[:, ::-1]
        for key in _RANGES[2:]:
            size = pack[:, None] if key.endswith("made") else pack[:, None, None]
            ranges[key] = to_packs(ranges[key], size, np.ceil if key.startswith("least") else np.floor)
        ranges["may_set_up"] &= shortfall(ranges["least_lot"], ranges["most_lot"]) == 0
        is_broken = (ranges["must_set_up"] & ~ranges["may_set_up"]).any() or shortfall(
            ranges["least_made"], ranges["most_made"]
        ).any()
        self.is_possible &= not is_broken
        return ranges

    def _with_costs(self, plant: Plant, objective: Sum) -> Plant:
        """Backlog is stock less the excess of supply over mean demand, so a reward for
        supply is a price on it.
        """
        by_cell = {
            STOCK: np.zeros(plant.known.shape),
            SUPPLY: np.zeros(plant.known.shape),
            OVERTIME: np.zeros(self._shop.capacity.shape),
        }
        for (kind, k, _, t), cost in objective.terms.items():
            if kind in by_cell:
                by_cell[kind][k, t] = cost
        backlog = np.clip(-by_cell[SUPPLY], 0, by_cell[STOCK])
        rest = {key: cost for key, cost in objective.terms.items() if key[0] not in by_cell}
        rest |= {
            (SUPPLY, k, 0, t): (by_cell[SUPPLY] + backlog)[k, t]
            for k, t in np.argwhere(by_cell[SUPPLY] + backlog)
        }
        linear = self._linear(Sum(rest, objective.constant))
        setup_cost, unit_cost = linear.factors
        return replace(
            plant,
            limits=plant.limits.changing(plant.limits[CAPACITY], overtime_price=by_cell[OVERTIME]),
            fixed_cost=float(linear.constant - (backlog * plant.demand.mean[:, 1:]).sum()),
            holding_cost=by_cell[STOCK] - backlog,
            backlog_cost=backlog,
            setup_cost=setup_cost,
            unit_cost=unit_cost,
        )

    def _stacked_rows(self) -> Rows:
        factors = np.array([row for row, _ in self._rows]).reshape(-1, 2, *self._plant.setup_cost.shape)
        return Rows(factors[:, 0], factors[:, 1], np.array([size for _, size in self._rows]))


def _with_rows(plant: Plant, rows: Rows) -> Plant:
    if not rows.size.size:
        return plant
    per_setup, per_lot = (np.moveaxis(part, 0, -1) for part in (rows.per_setup, rows.per_lot))
    typical = np.abs(per_setup) + np.abs(per_lot) * plant.quantity_unit[:, None, None, None]
    unit = typical.max(axis=(0, 1, 2))
    return plant.within(plant.limits.adding(CALLERS, rows.size, unit, per_setup, per_lot))


def _divided(low: float, high: float, factor: float) -> tuple[float, float]:
    """The range of x, from that of factor × x."""
    return (low / factor, high / factor) if factor > 0 else (high / factor, low / factor)


def _beyond(end: float, constant: float, size: float) -> float:
    """`end` − `constant`, or 0 if the two differ only by rounding in terms of that size."""
    return 0.0 if abs(end - constant) <= _ROUNDING * size else end - constant
