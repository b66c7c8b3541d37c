"""A plant and a plan for it, as the kernel takes them."""

import numpy as np

from .....problem.arrays import Array, Floats, Indices, Mask
from .....solvers.sparse import Entries
from ....plant.cycles import Cycles
from ....plant.linking_rows import MATERIAL, RESERVE
from ....plant.plant import Plant, Schedule, cumulative_production
from ....plant.scaling import DUST
from ....plant.terms import Quantity
from ....run import Run
from ..end_items import EndItems, echelon_holding_cost, unit_costs_to_the_end
from .kernels.arguments import NONE, WAITING, Curves, Items, Journal, Lots, Plan, Rows, State

_LEAST_HOLDING = 0.1
_LONGEST_CYCLE_REMEMBERED = 32
_SEEDS = 2**31 - 1


class Layout:
    """All that no move changes. Several coolings may share it."""

    def __init__(self, plant: Plant, run: Run) -> None:
        self.plant = plant
        self.ends = EndItems.of(plant, run, run.parameters.points_a_period_in_annealing, lowered=False)
        self.items = _items(plant, self.ends)
        self.is_counted: Mask = np.isfinite(plant.rows.limit)
        """By row. Sizing keeps those of the bill."""
        self.is_counted[plant.rows[MATERIAL]] = self.is_counted[plant.rows[RESERVE]] = False
        self.lots, self._variable_of_term = _lots(plant, self.is_counted)
        self._curves = _curves(plant, self.ends)

    def state(self, start: Schedule | None, lack_price: Floats, rng: np.random.Generator) -> State:
        """Every item waits for its lots, and no row has a price yet."""
        plant = self.plant
        rows = plant.rows
        by_row = np.argsort(self.lots.row, kind="stable")
        plan = _plan_like(plant, start) if start else _plan_with(plant, plant.is_open, plant.is_open)
        plan.route[:] = np.where(self.items.forced_route == NONE, plan.route, self.items.forced_route)
        return State(
            items=self.items,
            lots=self.lots,
            rows=Rows(
                price=np.zeros(len(rows)),
                limit=rows.limit.copy(),
                overtime_price=rows.overtime_price.copy(),
                room=rows.limit + rows.overtime,
                penalty=np.zeros(len(rows)),
                first_user=self.lots.row[by_row].searchsorted(np.arange(len(rows) + 1)),
                user=self._variable_of_term[by_row],
            ),
            curves=self._curves._replace(best_point=self._curves.best_point.copy()),
            plan=plan,
            use=np.zeros(len(rows)),
            journal=_journal_with_all_waiting(plant, rng),
            lack_price=lack_price,
        )


def setups_and_lots(plant: Plant, plan: Plan) -> tuple[Mask, Floats]:
    setup = plan.route[:, None] == np.arange(plant.routes)[:, None]
    return setup | plant.must_set_up, np.where(setup, plan.lots[:, None], 0.0)


def _items(plant: Plant, ends: EndItems) -> Items:
    bill = plant.bill
    end_item = np.full(plant.items, NONE)
    end_item[ends.items] = np.arange(len(ends.items))
    parents = bill.most_usage.T.tocsr()
    own_least = np.where(plant.least_cumulative > 0, plant.least_cumulative, -np.inf)
    is_forced = plant.must_set_up & ~plant.is_outlet[:, None, None]  # whose setups cost nothing
    return Items(
        level=bill.level,
        lead_time=np.array(plant.lead_time, int),
        pack=plant.pack,
        unit=plant.quantity_unit,
        holding=echelon_holding_cost(plant, _LEAST_HOLDING),
        least=np.where(bill.is_component[:, None], np.maximum(-plant.known_stock, own_least), own_least),
        forced_route=np.where(is_forced.any(axis=1), is_forced.argmax(axis=1), NONE),
        end_item=end_item,
        first_line=bill.first_line,
        component=bill.component,
        quantity=bill.quantity,
        first_parent=parents.indptr.astype(int),
        parent=parents.indices.astype(int),
        parent_quantity=parents.data,
    )


def _lots(plant: Plant, is_counted: Mask) -> tuple[Lots, Indices]:
    """With the variable of each term."""
    setups = plant.rows.entries(Quantity.SETUP)
    units = plant.rows.entries(Quantity.LOT)
    terms = Entries.joined([setups, units])
    is_per_unit = np.arange(len(terms)) >= len(setups)
    counts = is_counted[terms.row]
    places, term = np.unique((terms.column * len(is_counted) + terms.row)[counts], return_inverse=True)
    variable, row = np.divmod(places, len(is_counted))
    lots = Lots(
        routes=plant.routes,
        periods=plant.periods,
        setup_cost=np.where(plant.is_open | plant.must_set_up, plant.setup_cost, np.inf).ravel(),
        unit_cost=unit_costs_to_the_end(plant).ravel(),
        least=plant.least_lot.flatten(),
        most=plant.largest_lot.clip(0).ravel(),
        first_term=variable.searchsorted(np.arange(plant.possible_setups + 1)),
        row=row,
        per_setup=np.bincount(term, (terms.value * ~is_per_unit)[counts], len(row)).astype(float),
        per_unit=np.bincount(term, (terms.value * is_per_unit)[counts], len(row)).astype(float),
    )
    return lots, variable


def _curves(plant: Plant, ends: EndItems) -> Curves:
    terms = plant.rows.of_variables(Quantity.TOTAL_SHORTAGE, ends.items)
    terms = terms.only(np.isfinite(plant.rows.limit[terms.row]))
    place = np.arange(len(terms)) - terms.column.searchsorted(terms.column)
    shortage_rows = np.zeros((len(ends.items), place.max(initial=-1) + 1), int)
    shortage_weights = np.zeros(shortage_rows.shape)
    shortage_rows[terms.column, place] = terms.row
    shortage_weights[terms.column, place] = terms.value
    before = ((1, 0), (0, 0))
    lengths = 1 + min(plant.periods, _LONGEST_CYCLE_REMEMBERED)
    return Curves(
        first_point=ends.grid.first,
        points=ends.grid.points,
        cost=np.pad(ends.cost.cumsum(axis=0), before),
        shortage=np.pad(ends.shortage.cumsum(axis=0), before),
        shortage_rows=shortage_rows,
        shortage_weights=shortage_weights,
        best_point=np.full((len(ends.items), plant.periods, lengths), NONE),
    )


def _no_plan(plant: Plant) -> Plan:
    cells = (plant.items, plant.periods)
    return Plan(
        route=np.full(cells, NONE),
        lots=np.zeros(cells),
        taken=np.zeros(cells),
        aim=np.zeros(cells),
        aimed_until=np.full(cells, NONE),
        stock_cost=np.zeros(plant.items),
        shortage=np.zeros(plant.items),
        lack_cost=np.zeros(plant.items),
    )


def _plan_with(plant: Plant, setup: Mask, preference: Array) -> Plan:
    route = np.where(setup.any(axis=1), np.where(setup, preference, -1).argmax(axis=1), NONE)
    return _no_plan(plant)._replace(route=route)


def _plan_like(plant: Plant, start: Schedule) -> Plan:
    """A component's lot gets an aim only if its cycle leaves more over than its lot rules explain."""
    plan = _plan_with(plant, start.setup, start.lots)
    cycles = Cycles.of(plant, start.setup)
    material = plant.rows[MATERIAL]
    left_over = (plant.rows.limit - start.use)[material[cycles.item, cycles.end - 1]]
    explained = plant.least_lot.max(axis=(1, 2)) + plant.pack + DUST * plant.quantity_unit
    plan.aim[:] = cumulative_production(start.lots)
    plan.aimed_until[cycles.item, cycles.start] = np.where(
        left_over > explained[cycles.item], cycles.end, NONE
    )
    return plan


def _journal_with_all_waiting(plant: Plant, rng: np.random.Generator) -> Journal:
    tiers = plant.bill.tiers
    next_waiting = np.empty(plant.items, int)
    for tier in tiers:
        next_waiting[tier] = np.append(tier[1:], NONE)
    return Journal(
        before=_no_plan(plant),
        booked_route=np.full((plant.items, plant.periods), NONE),
        mark=np.full(plant.items, WAITING),
        first_waiting=np.array([tier[0] for tier in tiers]),
        next_waiting=next_waiting,
        items=np.arange(plant.items),
        rows=np.zeros(len(plant.rows), int),
        counts=np.array([plant.items, 0]),
        row_mark=np.zeros(len(plant.rows), int),
        use_before=np.zeros(len(plant.rows)),
        period=np.zeros(plant.items, int),
        need=np.zeros(plant.periods),
        wanted=np.zeros(plant.periods),
        random=rng.integers(1, _SEEDS, size=1),
    )
