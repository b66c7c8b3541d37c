"""A plant with the caller's costs, bounds and constraints. A constraint on several variables is a limit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...problem.arrays import Array, divided, shifted
from ...problem.instance import Instance
from ...problem.plan import Plan
from ...problem.shop import shop_of
from ...problem.tolerance import shortfall, to_packs
from ..plant.limits import CAPACITY
from ..plant.plant import Plant, Schedule
from ..plant.translation import plan_of, unscaled_plant, with_units
from .callers_terms import ANY_SETUP, LOT, OVERTIME, SETUP, STOCK, SUPPLY, Key, Sum, Terms
from .own_parts import refusal
from .stand_ins import extended

CALLERS = "caller's"
_MOST_ENTRIES = 20_000_000
_RANGES = ("may_set_up", "must_set_up", "least_lot", "most_lot", "least_made", "most_made")


class Constrained:
    """`plant` is None if the constraints contradict each other on their face."""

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
        self._is_possible, self._pack, self._known = True, plant.pack, plant.known
        self._open_stand_ins()
        for row in (*terms.rows, *self._gates(used)):
            self._add(row)
        plant = self._with_costs(replace(plant, **self._closed_ranges()), terms.objective)  # type: ignore[arg-type]
        self.is_unbounded = False
        self.plant = self._with_rows(plant) if self._is_possible else None

    def plan(self, schedule: Schedule) -> Plan:
        """Of the model's own items, with the setups that have no lot too."""
        lots = plan_of(self._instance, schedule).route_production.copy()
        setup = shifted(schedule.setup, -self._instance.lead_time, False) | (lots > 0)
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

    def _linear(self, row: Sum) -> tuple[Array, float]:
        """The factors of the plant's setups and of its lots, and the constant."""
        more, firm, lead = self._more, self._shop.firm_plan.route_production, self._instance.lead_time
        factors, constant = np.zeros((2, *firm.shape)), row.constant
        for (kind, k, r, t), factor in row.terms.items():
            if kind == SUPPLY:
                factors[1, k, :, lead[k] : t + 1] += factor * self._shop.routes.exists[k, :, None]
                constant += factor * self._known[k, t]
            elif kind == ANY_SETUP:
                factors[0, more.gate[k], 0, t] += factor
            elif firm[k, r, t] > 0:
                constant += factor * (firm[k, r, t] if kind == LOT else 1)
            elif not (more.is_late[k, r, t] or more.is_idle[k, r, t]):
                factors[int(kind == LOT), k, r, t + lead[k]] += factor
            elif k in more.twin:
                factors[int(kind == LOT), more.twin[k], r, t] += factor
        return factors, constant

    def _add(self, row: Sum) -> None:
        (key, factor), *others = row.terms.items() or [((LOT, 0, 0, 0), 0.0)]
        if key[0] == SUPPLY and not others:
            low, high = sorted((end - row.constant) / factor for end in (row.low, row.high))
            return self._limit_supply(key[1], key[3], low, high)
        factors, constant = self._linear(row)
        if not factors.any():
            size = 1e-9 * max(abs(constant), abs(row.constant))
            self._is_possible &= row.low - size <= constant <= row.high + size
        elif np.count_nonzero(factors) == 1:
            is_lot, *at = np.argwhere(factors)[0]
            self._limit_one(
                bool(is_lot),
                tuple(at),
                *sorted((end - constant) / factors.sum() for end in (row.low, row.high)),
            )
        else:
            ends = ((1, row.high - constant), (-1, constant - row.low))
            self._rows += [(sign * factors, size) for sign, size in ends if size < np.inf]
            if len(self._rows) * factors.size > _MOST_ENTRIES:
                raise refusal(f"its constraints × lots are more than the limit of {_MOST_ENTRIES // 2:,}")

    def _limit_supply(self, k: int, t: int, low: float, high: float) -> None:
        known, ranges = self._known[k, t], self._ranges
        self._is_possible &= not shortfall(known, np.array(high))
        ranges["least_made"][k, t] = max(ranges["least_made"][k, t], shortfall(np.array(low), known))
        ranges["most_made"][k, t] = min(ranges["most_made"][k, t], max(high - known, 0))

    def _limit_one(self, is_lot: bool, at: tuple, low: float, high: float) -> None:
        ranges = self._ranges
        self._is_possible &= high >= 0 and (is_lot or np.ceil(low - 1e-9) <= min(np.floor(high + 1e-9), 1))
        ranges["must_set_up"][at] |= low > (0 if is_lot else 1e-9)
        if is_lot:
            ranges["least_lot"][at], ranges["most_lot"][at] = (
                max(ranges["least_lot"][at], low),
                min(ranges["most_lot"][at], high),
            )
        else:
            ranges["may_set_up"][at] &= high >= 1 - 1e-9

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
        self._is_possible &= not is_broken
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
        (setup_cost, unit_cost), constant = self._linear(Sum(rest, objective.constant))
        return replace(
            plant,
            limits=plant.limits.changing(plant.limits[CAPACITY], overtime_price=by_cell[OVERTIME]),
            fixed_cost=float(constant - (backlog * plant.demand.mean[:, 1:]).sum()),
            holding_cost=by_cell[STOCK] - backlog,
            backlog_cost=backlog,
            setup_cost=setup_cost,
            unit_cost=unit_cost,
        )

    def _with_rows(self, plant: Plant) -> Plant:
        if not self._rows:
            return with_units(replace(plant, top=self._most_of_use(plant)))
        factors, size = (
            np.stack([row for row, _ in self._rows], axis=-1),
            np.array([size for _, size in self._rows]),
        )
        typical = np.abs(factors[0]) + np.abs(factors[1]) * plant.quantity_unit[:, None, None, None]
        rows = CALLERS, size, typical.max(axis=(0, 1, 2)), factors[0], factors[1]
        plant = with_units(replace(plant, top=self._most_of_use(plant.within(plant.limits.adding(*rows)))))
        return plant.within(plant.limits.adding(*rows))

    def _most_of_use(self, plant: Plant) -> Array:
        """A lower bound, a constraint or a reward can make it pay to produce beyond all demand."""
        largest = np.where(plant.may_set_up, plant.largest_lot.clip(0), 0)
        rewarded = plant.unit_cost + plant.holding_cost[:, None, ::-1].cumsum(axis=2)[..., ::-1] < 0
        is_forced = plant.gains_by_setup & plant.may_set_up
        top = np.maximum(
            plant.top,
            plant.least_made[:, -1] + plant.least_lot.max(axis=(1, 2)) * (plant.least_made[:, -1] > 0),
        )
        top = own = top + np.where(rewarded, largest, plant.least_lot * is_forced).sum(axis=(1, 2))
        for _ in range(min(plant.items, 4) if self._rows else 0):
            lots, wanted = (
                np.minimum(largest, np.nan_to_num(top, posinf=0)[:, None, None]),
                np.zeros(plant.items),
            )
            for (per_setup, per_lot), size in self._rows:
                gain = np.where((per_lot < 0) & plant.may_set_up, -per_lot, np.inf).min(axis=(1, 2))
                pushed = np.minimum(
                    (per_lot.clip(0) * lots).sum(axis=(1, 2)),
                    per_lot.max(axis=(1, 2)).clip(0) * np.nan_to_num(top, posinf=0),
                )
                missing = max(per_setup.clip(0).sum() + pushed.sum() - size, 0)
                wanted += np.where(
                    np.isinf(gain),
                    0,
                    divided(missing, gain, 0.0) + plant.least_lot.max(axis=(1, 2)) + plant.pack,
                )
            top = own + wanted
        top = np.minimum(top, np.minimum(largest.sum(axis=(1, 2)), plant.most_made[:, -1]))
        self.is_unbounded = bool(np.isinf(top).any())
        return to_packs(np.nan_to_num(top, posinf=0), plant.pack, np.ceil)
