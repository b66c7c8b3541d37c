"""A plant and a plan for it, as the kernel takes them."""

from typing import Any

import numpy as np

from .....problem.arrays import Array, Floats, Indices, Mask
from .....solvers.sparse import Entries
from ....compiling.kernels.chance import MODULUS
from ....compiling.records import Table, table_of
from ....plant.cycles import Cycles
from ....plant.linking_rows import CARRY_OVER, COVER, MATERIAL, RESERVE
from ....plant.modes import Mode
from ....plant.plant import Plant
from ....plant.scaling import DUST
from ....plant.schedule import Schedule, cumulative_production
from ....plant.terms import Quantity
from ....run import Run
from ....sizing.carries import with_carries_chosen
from ..end_items import EndItems, echelon_holding_cost, unit_costs_to_the_end
from .followers import Followers
from .holdings import HoldingTerms
from .keepers import Keepers
from .kernels.arguments import (
    NONE,
    WAITING,
    Carries,
    Cell,
    Counts,
    Item,
    Link,
    Lot,
    Need,
    Row,
    Rule,
    State,
    Sums,
    Term,
    User,
)

_LONGEST_CYCLE_REMEMBERED = 32
# Of a row's unit. Whole packs often pass a cover by a hair, which must not be cheaper than a setup.
_LEAST_EXCESS = 0.3


class Layout:
    """All that no move changes. Several coolings may share it. The kernel has only the plain routes."""

    def __init__(self, plant: Plant, run: Run) -> None:
        self.plant = plant
        self.is_counted: Mask = np.isfinite(plant.rows.limit)
        """By row. Sizing keeps those of the bill, and the choice of carries its own."""
        for family in plant.rows.families.keys() & {MATERIAL, RESERVE, *CARRY_OVER}:
            self.is_counted[plant.rows[family]] = False
        self._is_plain: Mask = plant.mode_of_route == Mode.PAID
        self._ends = ends = EndItems.of(
            plant, run, run.parameters.points_a_period_in_annealing, lowered=False
        )
        self.keepers = Keepers(plant)
        self.holding_terms = HoldingTerms(plant, ends, self.is_counted)
        self._followers = followers = Followers.of(plant)
        self._terms, self._variable = _terms(plant, followers.setup_terms(), self.is_counted)
        lots: Any = _lots(plant, followers.setup_cost(), self._variable, self.keepers.may_be_carried)
        self._lots: Table[Lot] = lots.compress(self._is_plain, axis=1)
        self._parents = plant.bill.most_usage.T.tocsr()
        cost, shortage = (
            np.pad(table.cumsum(axis=0), ((1, 0), (0, 0))) for table in (ends.cost, ends.shortage)
        )
        self._sums = table_of(Sums, cost.shape, cost=cost, shortage=shortage)

    def state(self, start: Schedule | None, rng: np.random.Generator) -> State:
        """Like the `start`, or else with every setup. No item has lots yet, and no row a price."""
        plant = self.plant
        bill = plant.bill
        rules = _rules(plant, self._is_plain)
        cells = self._cells_like(start) if start else self._cells_with(plant.is_open, plant.is_open)
        cells.route[:] = np.where(rules.forced_route == NONE, cells.route, rules.forced_route)
        rows, users = self._rows_and_users()
        lengths = 1 + min(plant.periods, _LONGEST_CYCLE_REMEMBERED)
        return State(
            items=self._waiting_items(),
            rules=rules,
            lots=self._lots,
            components=table_of(Link, len(bill), number=bill.component, quantity=bill.quantity),
            parents=table_of(
                Link, self._parents.nnz, number=self._parents.indices, quantity=self._parents.data
            ),
            terms=self._terms,
            rows=rows,
            users=users,
            points=self._ends.grid.points,
            sums=self._sums,
            shortage_terms=_shortage_terms(plant, self._ends.items),
            best_point=np.full((len(self._ends.items), plant.periods, lengths), NONE),
            cells=cells,
            cells_before=table_of(Cell, cells.shape),
            needs=table_of(Need, plant.periods),
            first_waiting=np.array([tier[0] for tier in bill.tiers]),
            touched_items=np.arange(plant.items),
            touched_rows=np.zeros(len(plant.rows), int),
            counts=table_of(Counts, 1, touched_items=plant.items, random=rng.integers(1, MODULUS)),
        )

    def schedule(self, state: State, carries: Carries) -> Schedule:
        plant = self.plant
        setup = np.zeros(plant.shape, bool)
        setup[:, self._is_plain] = state.cells.route[:, None] == np.arange(state.lots.shape[1])[:, None]
        lots = np.where(setup, state.cells.lot[:, None], 0.0)
        setup, lots = self.keepers.in_modes(carries, setup, lots)
        setup = self._followers.added_to(setup | plant.must_set_up)
        return with_carries_chosen(plant, plant.assess(setup, lots))

    def _cells_with(self, setup: Mask, preference: Array) -> Table[Cell]:
        """Of several routes in a cell, the one that has the highest `preference` in any mode."""
        plant = self.plant
        setup = self._followers.without(setup) & (plant.most_lot > 0)
        preferred = plant.plain_route[np.where(setup, preference, -1).argmax(axis=1)]
        route = np.where(setup.any(axis=1), (self._is_plain.cumsum() - 1)[preferred], NONE)
        return table_of(Cell, route.shape, route=route, booked_route=NONE, aimed_until=NONE)

    def _cells_like(self, start: Schedule) -> Table[Cell]:
        """A component's lot gets an aim only if its cycle leaves more over than its lot rules explain."""
        plant = self.plant
        setup = self._followers.without(start.setup)
        if plant.modes.has_carry_over:
            setup &= start.lots > 0
        cells = self._cells_with(setup, start.lots)
        cycles = Cycles.of(plant, setup)
        left_over = np.full(len(cycles), np.inf)
        if len(plant.bill):
            left_over = (plant.rows.limit - start.use)[plant.rows[MATERIAL][cycles.item, cycles.end - 1]]
        explained = plant.least_lot.max(axis=(1, 2)) + plant.pack + DUST * plant.quantity_unit
        cells.aim[:] = cumulative_production(start.lots)
        cells.aimed_until[cycles.item, cycles.start] = np.where(
            left_over > explained[cycles.item], cycles.end, NONE
        )
        return cells

    def _waiting_items(self) -> Table[Item]:
        plant = self.plant
        ends = self._ends
        items = table_of(
            Item,
            plant.items,
            level=plant.bill.level,
            lead_time=plant.lead_time,
            pack=plant.pack,
            unit=plant.quantity_unit,
            holding=echelon_holding_cost(plant),
            first_parent=self._parents.indptr[:-1],
            stop_parent=self._parents.indptr[1:],
            end_item=NONE,
            first_seat=self.keepers.first_seat,
            first_holding=self.holding_terms.first[:-1],
            stop_holding=self.holding_terms.first[1:],
            mark=WAITING,
        )
        items.end_item[ends.items] = np.arange(len(ends.items))
        items.first_point[ends.items] = ends.grid.first[:-1]
        items.stop_point[ends.items] = ends.grid.first[1:]
        for tier in plant.bill.tiers:
            items.next_waiting[tier] = np.append(tier[1:], NONE)
        return items

    def _rows_and_users(self) -> tuple[Table[Row], Table[User]]:
        rows = self.plant.rows
        by_row = np.argsort(self._terms.row, kind="stable")
        first_user = self._terms.row[by_row].searchsorted(np.arange(len(rows) + 1))
        item, _, period = np.unravel_index(self._variable[by_row], self.plant.shape)
        least_excess = np.zeros(len(rows))
        if COVER in rows.families:
            is_hard = np.isinf(rows.excess_price[rows[COVER]])
            least_excess[rows[COVER]] = np.where(is_hard, _LEAST_EXCESS * rows.unit[rows[COVER]], 0)
        own_rows = table_of(
            Row,
            len(rows),
            limit=rows.limit,
            overtime_price=rows.overtime_price,
            room=rows.limit + rows.overtime,
            least_excess=least_excess,
            first_user=first_user[:-1],
            stop_user=first_user[1:],
        )
        return own_rows, table_of(User, len(item), number=item, period=period)


def _rules(plant: Plant, is_plain: Mask) -> Table[Rule]:
    own_least = np.where(plant.least_cumulative > 0, plant.least_cumulative, -np.inf)
    is_forced = plant.on_plain_routes(plant.must_set_up)[:, is_plain]
    is_forced[:, : plant.modes.routes] |= plant.modes.must_run
    is_forced[plant.is_outlet] = False  # their setups cost nothing
    return table_of(
        Rule,
        own_least.shape,
        least=np.maximum(-plant.known_stock, own_least),
        most=plant.most_cumulative,
        forced_route=np.where(is_forced.any(axis=1), is_forced.argmax(axis=1), NONE),
    )


def _terms(plant: Plant, setups: Entries, is_counted: Mask) -> tuple[Table[Term], Indices]:
    """Sorted by their lots' flat positions, which come second."""
    terms = Entries.joined([setups, plant.rows.entries(Quantity.LOT)])
    is_per_unit = np.arange(len(terms)) >= len(setups)
    route = terms.column // plant.periods % plant.routes
    counts = is_counted[terms.row] & (plant.mode_of_route[route] == Mode.PAID)
    places, term = np.unique((terms.column * len(is_counted) + terms.row)[counts], return_inverse=True)
    variable, row = np.divmod(places, len(is_counted))
    per_setup = np.bincount(term, (terms.value * ~is_per_unit)[counts], len(row))
    per_unit = np.bincount(term, (terms.value * is_per_unit)[counts], len(row))
    return table_of(Term, len(row), row=row, per_setup=per_setup, per_unit=per_unit), variable


def _lots(plant: Plant, setup_cost: Floats, variable_of_term: Indices, may_be_carried: Mask) -> Table[Lot]:
    most = plant.largest_lot.clip(0)
    for route, plain in enumerate(plant.plain_route):
        most[:, plain] = np.maximum(most[:, plain], most[:, route])
    first_term = variable_of_term.searchsorted(np.arange(plant.possible_setups + 1))
    first_line = plant.bill.first_line
    return table_of(
        Lot,
        plant.shape,
        setup_cost=setup_cost,
        unit_cost=unit_costs_to_the_end(plant),
        least=plant.least_lot,
        most=most,
        may_be_carried=may_be_carried,
        first_term=first_term[:-1].reshape(plant.shape),
        stop_term=first_term[1:].reshape(plant.shape),
        first_component=first_line[:-1].reshape(plant.items, plant.routes, 1),
        stop_component=first_line[1:].reshape(plant.items, plant.routes, 1),
    )


def _shortage_terms(plant: Plant, end_items: Indices) -> Table[Term]:
    """Lines are filled up with terms of 0."""
    terms = plant.rows.of_variables(Quantity.TOTAL_SHORTAGE, end_items)
    terms = terms.only(np.isfinite(plant.rows.limit[terms.row]))
    place = np.arange(len(terms)) - terms.column.searchsorted(terms.column)
    table = table_of(Term, (len(end_items), int(place.max(initial=-1)) + 1))
    table.row[terms.column, place] = terms.row
    table.per_unit[terms.column, place] = terms.value
    return table
