"""Choose the columns of a neighbourhood's MILP: cycles, each with a few values of cumulative production."""

from dataclasses import dataclass, fields

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....problem.tolerance import to_packs
from .....solvers.sparse import Entries
from ....plant.cycles import OPENING, Cycles
from ....plant.plant import Plant
from ....plant.schedule import Schedule, cumulative_production
from ....plant.terms import Quantity

_SCAN = np.linspace(-2.5, 3.5, 25)  # scores at which a new cycle's best point is looked for
_NEARBY = np.array([0, -0.8, -0.25, 0.25, 0.8])  # deviations of demand from there
_LEAST_SPREAD = 3  # packs
_FAR_STEPS = 4  # periods of demand
_FAR_POINTS = 3
_LONGER_BY = 2  # periods: new cycles are at most so much longer than the item's longest
_NOISE = 0.5  # on the ranks, so that the same plan does not always get the same neighbourhood
_SAME_POINT = 1e-9  # of a period's demand
_ROUNDING = 1e-12


@dataclass(frozen=True)
class CycleOptions:
    """One line a column. A cycle that starts at `OPENING` runs up to the item's first setup."""

    item: Indices
    start: Indices
    end: Indices
    cumulative: Floats
    is_current: Mask

    def __len__(self) -> int:
        return len(self.item)

    def __getitem__(self, lines: Indices) -> "CycleOptions":
        return CycleOptions(**{field.name: getattr(self, field.name)[lines] for field in fields(self)})

    def cost_and_use(self, plant: Plant) -> tuple[Floats, Entries]:
        """Of their stock, shortage and cumulative production; not of their setups and lots."""
        real = np.flatnonzero(self.end > 0)  # an opening cycle has no periods if the first has a setup
        cycles = Cycles(plant, self.item[real], self.start[real].clip(0), self.end[real])
        cumulative = self.cumulative[real]
        cost = np.zeros(len(self))
        cost[real] = cycles.stock_cost(cumulative[:, None])[:, 0]
        curved = cycles.curved_use(cumulative[:, None])
        use = [
            Entries(curved.row, curved.column, curved.value[:, 0]),
            cycles.use_by_cumulative().times(cumulative),
        ]
        return cost, Entries.joined(use).in_columns(real)


class CycleChooser:
    """Ranks cycles around the `current` plan by their reduced costs at `prices`."""

    def __init__(self, plant: Plant, current: Schedule, prices: Floats) -> None:
        self._plant = plant
        self._current = current
        self._prices = prices

        # Each period counts with the route that suits a typical lot best.
        charges = plant.rows.charges(prices)
        setup_price = plant.setup_cost + charges[Quantity.SETUP]
        unit_price = plant.unit_cost + charges[Quantity.LOT]
        typical_lot = current.lots.sum(axis=(1, 2)) / np.count_nonzero(current.setup, axis=(1, 2)).clip(1)
        lot_price = np.where(plant.is_open, setup_price + unit_price * typical_lot[:, None, None], np.inf)
        route = lot_price.argmin(axis=1, keepdims=True)
        # By item and node: see `_node`.
        self._setup_price = np.pad(np.take_along_axis(setup_price, route, 1)[:, 0], ((0, 0), (1, 1)))
        self._unit_price = np.pad(np.take_along_axis(unit_price, route, 1)[:, 0], ((0, 0), (1, 1)))

    def promising(
        self, is_free: Mask, new_cycles: int, most_columns: int, rng: np.random.Generator
    ) -> CycleOptions:
        """The current cycles, and the best new ones that change setups only where `is_free`."""
        plant = self._plant
        may_change = is_free & plant.is_open.any(axis=1) & ~plant.must_set_up.any(axis=1)
        options, cycle, priced = self._with_points(_arcs(np.any(self._current.setup, axis=1), may_change))

        # Points far from a cycle's best are what lets it give way when capacity binds, so keep whole cycles.
        rank = np.full(cycle.max() + 1, np.inf)
        np.minimum.at(
            rank, cycle, np.where(options.is_current, -np.inf, self._reduced_costs(options, priced))
        )
        rank *= rng.uniform(1 - _NOISE, 1 + _NOISE, len(rank))
        rank[np.argsort(rank, kind="stable")[np.count_nonzero(rank == -np.inf) + new_cycles :]] = np.inf
        best_first = np.argsort(rank[cycle], kind="stable")
        chosen = best_first[: max(most_columns, int(np.count_nonzero(rank[cycle] == -np.inf)))]
        return options[chosen[rank[cycle[chosen]] < np.inf]]

    def _with_points(self, arcs: CycleOptions) -> tuple[CycleOptions, Indices, Floats]:
        """A column for each distinct point of each arc, with its arc and its priced cost but for setups."""
        plant = self._plant
        is_opening = arcs.start == OPENING
        current = np.where(is_opening, 0, cumulative_production(self._current.lots)[arcs.item, arcs.start])
        real = arcs.end > 0
        cycles = Cycles(plant, arcs.item[real], arcs.start[real].clip(0), arcs.end[real])
        points = np.zeros((len(arcs), len(_NEARBY) + _FAR_POINTS))
        points[real] = self._points(cycles, np.where(arcs.is_current, current, np.nan)[real])
        points[is_opening] = 0
        priced = np.zeros(points.shape)
        priced[real] = self._priced(cycles, points[real])

        is_usable = np.diff(points, prepend=-np.inf) > _SAME_POINT * plant.quantity_unit[arcs.item, None]
        is_usable[real] &= points[real] >= cycles.least[:, None] * (1 - _ROUNDING)
        nearest_to_current = np.where(is_usable, np.abs(points - current[:, None]), np.inf).argmin(axis=1)
        arc, point = np.nonzero(is_usable)
        options = CycleOptions(
            item=arcs.item[arc],
            start=arcs.start[arc],
            end=arcs.end[arc],
            cumulative=points[is_usable],
            is_current=arcs.is_current[arc] & (point == nearest_to_current[arc]),
        )
        return options, arc, priced[is_usable]

    def _priced(self, cycles: Cycles, points: Floats) -> Floats:
        """A unit more in a cycle is a unit less in the next lot."""
        unit_price = (
            self._unit_price[cycles.item, _node(cycles.start)]
            - self._unit_price[cycles.item, _node(cycles.end)]
        )
        use = cycles.curved_use(points).priced(self._prices, len(cycles))
        return cycles.stock_cost(points) + use + unit_price[:, None] * points

    def _points(self, cycles: Cycles, current: Floats) -> Floats:
        """Sorted: some close to the `current` one, or to the best if that is NaN; and a few far ones."""
        plant = self._plant
        item = cycles.item
        least = cycles.least[:, None]
        most = cycles.most[:, None]
        pack = plant.pack[item, None]
        is_certain = plant.demand.std[item, cycles.end, None] == 0
        kinks = cycles.at_last_means(len(_NEARBY))

        scan = np.where(is_certain, np.tile(kinks, len(_SCAN) // len(_NEARBY)), cycles.at_scores(_SCAN))
        scan = to_packs(scan, pack, np.rint).clip(least, most)
        cheapest = scan[np.arange(len(scan)), self._priced(cycles, scan).argmin(axis=1)]
        centre = np.where(np.isnan(current), cheapest, current)[:, None]

        deviation = np.ptp(cycles.at_scores(np.array([-1, 1])), axis=1, keepdims=True) / 2
        around = centre + np.maximum(deviation, _LEAST_SPREAD * pack) * _NEARBY
        nearby = np.where(is_certain, np.hstack([centre, kinks[:, :-1]]), around)

        step = np.maximum(plant.quantity_unit[item, None], pack)
        is_straight_above = is_certain & (least >= kinks[:, :1])
        largest_least_lot = plant.least_lot[item, :, cycles.start].max(axis=1, keepdims=True)
        far = [
            centre - step - deviation,
            np.where(is_straight_above, centre, centre + step),
            centre + np.maximum(_FAR_STEPS * step, largest_least_lot),
        ]
        points = to_packs(np.hstack([nearby, *far]), pack, np.rint)
        return np.sort(points.clip(least, np.maximum(most, centre)), axis=1)

    def _reduced_costs(self, options: CycleOptions, priced: Floats) -> Floats:
        """How much more an item's shortest path through each column costs than its shortest of all."""
        plant = self._plant
        item = options.item
        source = _node(options.start)
        sink = _node(options.end)
        length = priced + self._setup_price[item, source]
        nodes = _node(plant.periods) + 1
        from_first = np.full((plant.items, nodes), np.inf)
        to_last = np.full((plant.items, nodes), np.inf)
        from_first[:, 0] = to_last[:, -1] = 0
        leaving = [np.flatnonzero(source == node) for node in range(nodes - 1)]
        for node, arcs in enumerate(leaving):
            np.minimum.at(from_first, (item[arcs], sink[arcs]), from_first[item[arcs], node] + length[arcs])
        for node, arcs in reversed(list(enumerate(leaving))):
            np.minimum.at(to_last[:, node], item[arcs], to_last[item[arcs], sink[arcs]] + length[arcs])
        shortest = np.nan_to_num(from_first[item, -1], posinf=0)
        return from_first[item, source] + length + to_last[item, sink] - shortest


def _node(period: Indices | int) -> Indices:
    """In an item's network: 0 for the opening, then one for each period, and one for the end."""
    return np.subtract(period, OPENING)


def _arcs(has_setup: Mask, may_change: Mask) -> CycleOptions:
    """Every cycle between possible setups that skips none that must stay, as yet without a point."""
    has_setup = np.pad(has_setup, ((0, 0), (1, 1)), constant_values=True)
    may_change = np.pad(may_change, ((0, 0), (1, 1)))
    items = []
    sources = []
    sinks = []
    for item in range(len(has_setup)):
        nodes = np.flatnonzero(has_setup[item] | may_change[item])
        staying = np.flatnonzero(has_setup[item] & ~may_change[item])
        next_staying = staying[staying.searchsorted(nodes[:-1], "right")]
        longest = np.diff(np.flatnonzero(has_setup[item])).max() + _LONGER_BY
        furthest = np.minimum(next_staying, nodes[:-1] + longest)
        source, sink = np.nonzero((nodes > nodes[:-1, None]) & (nodes <= furthest[:, None]))
        items.append(np.full(len(source), item))
        sources.append(nodes[source])
        sinks.append(nodes[sink])
    owner = np.concatenate(items)
    source = np.concatenate(sources)
    sink = np.concatenate(sinks)
    setups_so_far = has_setup.cumsum(axis=1)
    skips_none = setups_so_far[owner, sink - 1] == setups_so_far[owner, source]
    return CycleOptions(
        item=owner,
        start=source + OPENING,
        end=sink + OPENING,
        cumulative=np.zeros(len(owner)),
        is_current=has_setup[owner, source] & has_setup[owner, sink] & skips_none,
    )
