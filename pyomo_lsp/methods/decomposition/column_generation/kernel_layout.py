"""A plant's rows, its pricing and an empty master, as the kernel for one node takes them."""

import numpy as np

from ....problem.arrays import Indices, ragged
from ....solvers.sparse import Entries
from ...compiling.records import table_of
from ...plant.lp_rows import LpRows
from ...plant.plant import Plant
from ...plant.terms import Quantity
from ..pricing.branch import Branch
from ..pricing.kernels.arguments import COST, SHORTAGE, STOCK, Subproblems, Tables
from ..pricing.subproblems import no_paths, passes_for, workspace_for
from ..pricing.tables import function_count
from .kernels.arguments import Excess, Pricing, Rows
from .kernels.simplex import Lp


def rows_of(plant: Plant, lp_rows: LpRows) -> Rows:
    items, routes, periods = plant.shape
    cost = np.zeros((items, 2 * routes + function_count(plant), periods))
    cost[:, :routes] = np.where(plant.may_set_up | plant.must_set_up, plant.setup_cost, 0)
    cost[:, routes : 2 * routes] = plant.unit_cost
    cost[:, 2 * routes + COST] = 1
    terms = lp_rows.scaled(_terms_of_variables(plant, np.arange(cost.size).reshape(cost.shape))).merged()
    excess = lp_rows.excess
    return Rows(
        limit=lp_rows.left(),
        highest_price=lp_rows.duals(plant.rows.highest_price),
        cost=cost.reshape(items, -1),
        first_term=terms.column.searchsorted(np.arange(cost.size + 1)),
        term_row=terms.row.astype(np.uint32),
        term_value=terms.value,
        excess=table_of(Excess, len(excess.cost), row=excess.entries.row, cost=excess.cost, most=excess.most),
        is_counted=np.zeros((0, plant.possible_setups), bool),
        count_sign=np.zeros(0),
    )


def _terms_of_variables(plant: Plant, variable: Indices) -> Entries:
    """`variable` has their numbers. A lot counts in the cumulative production of all later periods."""
    rows = plant.rows
    routes = plant.routes
    periods = plant.periods
    every_lot = np.arange(plant.possible_setups)
    lots = variable[:, routes : 2 * routes].ravel()
    shortage = variable[:, 2 * routes + SHORTAGE].ravel()
    item, _, period = np.unravel_index(every_lot, plant.shape)
    lot, later_cell = ragged(item * periods + period, (item + 1) * periods)
    parts = [
        rows.entries(Quantity.SETUP).in_columns(variable[:, :routes].ravel()),
        rows.of_lots(every_lot).in_columns(lots),
        rows.of_variables(Quantity.CUMULATIVE, later_cell).in_columns(lots[lot]),
        rows.entries(Quantity.SHORTAGE).in_columns(shortage),
        rows.of_variables(Quantity.TOTAL_SHORTAGE, np.arange(plant.cells) // periods).in_columns(shortage),
    ]
    if Quantity.STOCK in rows.terms:
        parts.append(rows.entries(Quantity.STOCK).in_columns(variable[:, 2 * routes + STOCK].ravel()))
    return Entries.joined(parts)


def pricing_of(root: Branch, tables: Tables, *, is_stretched: bool) -> Pricing:
    plant = root.plant
    items, routes, periods = plant.shape
    points = int(np.diff(tables.first_point).max())
    subproblems = Subproblems(
        item=np.arange(items),
        weight=np.zeros((items, periods, function_count(plant))),
        setup_price=np.zeros(plant.shape),
        unit_price=np.zeros(plant.shape),
        must_set_up=root.must_set_up,
        least_lot=root.least_lot,
        most_lot=root.most_lot,
        least_cumulative=root.least_cumulative,
        most_cumulative=root.most_cumulative,
    )
    return Pricing(
        tables=tables,
        subproblems=subproblems,
        may_set_up=root.may_set_up,
        pack=plant.pack,
        is_stretched=is_stretched,
        workspace=workspace_for(points, 1, periods * routes),
        passes=passes_for(points, routes, periods),
        paths=no_paths((items, 1), subproblems),
    )


def empty_lp(rows: int, columns: int) -> Lp:
    return Lp(
        counters=np.zeros(3, int),
        matrix=np.empty(rows * columns),
        inverse=np.empty(rows * rows),
        cost=np.empty(columns),
        most=np.empty(columns),
        position=np.empty(columns, int),
        way=np.empty(columns),
        reduced_cost=np.empty(columns),
        weight=np.empty(columns),
        ratio=np.empty(columns),
        limit=np.empty(rows),
        duals=np.empty(rows),
        basis=np.empty(rows, int),
        basic_value=np.empty(rows),
        direction=np.empty(rows),
    )
