"""Set up the pricing subproblems of some items, and solve them by the dynamic programme.

A *line* is one subproblem: an entry along the first axis of each array. An item may have several.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ....problem.arrays import Floats, Indices, Mask
from ...plant.linking_rows import Charges
from ...plant.terms import Quantity
from ...run import Run
from .branch import Branch
from .kernels.arguments import COST, NO_SETUP, SHORTAGE, STOCK, Paths, Runs, Subproblems, Tables, Workspace
from .kernels.dynamic_programme import cheapest_paths
from .kernels.enumeration import FloorLines, Trail, cheapest_within_floors
from .kernels.fixing import Passes
from .kernels.loops import FLOOR_KERNELS, KERNELS, RUN_KERNELS
from .kernels.runs import cheapest_runs
from .tables import function_count

Lines = TypeVar("Lines", Subproblems, Paths)


def subproblems_of(branch: Branch, charges: Charges, items: slice, *, with_costs: bool) -> Subproblems:
    """A line for each of `items`. Without costs, only the use of the linking rows counts."""
    plant = branch.plant
    setup_price = charges[Quantity.SETUP][items]
    unit_price = charges[Quantity.LOT][items]
    weight = np.zeros((len(setup_price), plant.periods, function_count(plant)))
    if with_costs:
        setup_price = setup_price + plant.setup_cost[items]
        unit_price = unit_price + plant.unit_cost[items]
        weight[..., COST] = 1
    weight[..., SHORTAGE] = charges[Quantity.TOTAL_SHORTAGE][items, None]
    for quantity, function in ((Quantity.SHORTAGE, SHORTAGE), (Quantity.STOCK, STOCK)):
        if quantity in charges:
            weight[..., function] += charges[quantity][items]
    is_open = branch.may_set_up[items] & (branch.most_lot[items] >= 0)
    return Subproblems(
        item=np.arange(len(setup_price)),
        weight=weight,
        setup_price=np.where(is_open, setup_price, np.inf),
        unit_price=unit_price,
        must_set_up=branch.must_set_up[items],
        least_lot=branch.least_lot[items],
        most_lot=branch.most_lot[items],
        least_cumulative=branch.least_cumulative[items],
        most_cumulative=branch.most_cumulative[items],
    )


def lines_of(arrays: Lines, lines: Indices | tuple[Indices | slice | int, ...]) -> Lines:
    return type(arrays)(**{name: values[lines] for name, values in arrays._asdict().items()})


def joined(first: Subproblems, second: Subproblems) -> Subproblems:
    return Subproblems(
        **{name: np.concatenate([values, getattr(second, name)]) for name, values in first._asdict().items()}
    )


def with_price_on_shortage(subproblems: Subproblems, extra: Floats) -> Subproblems:
    weight = subproblems.weight.copy()
    weight[..., SHORTAGE] += extra[:, None]
    return subproblems._replace(weight=weight)


def deciding(subproblems: Subproblems, *, forced: Mask, closed: Mask) -> Subproblems:
    return subproblems._replace(
        setup_price=np.where(closed, np.inf, subproblems.setup_price),
        must_set_up=subproblems.must_set_up | forced,
    )


def setups_of(paths: Paths) -> Mask:
    return paths.lots >= 0


def total_of(paths: Paths, function: int) -> Floats:
    """Over the horizon."""
    return paths.functions[..., function, :].sum(axis=-1)


def no_paths(shape: tuple[int, ...], subproblems: Subproblems) -> Paths:
    _, routes, periods = subproblems.setup_price.shape
    return Paths(
        priced=np.full(shape, np.inf),
        lots=np.full((*shape, routes, periods), NO_SETUP),
        functions=np.zeros((*shape, subproblems.weight.shape[2], periods)),
    )


def workspace_for(points: int, layers: int, turns: int) -> Workspace:
    return Workspace(
        value=np.empty(2 * layers * points),
        source=np.empty(turns * layers * points, np.int64),
        queue=np.empty(points, np.uint32),
    )


def passes_for(points: int, routes: int, periods: int) -> Passes:
    return Passes(
        mirror=np.empty(points),
        to_go=np.empty(periods * routes * points),
        begin=np.empty(periods, int),
        end=np.empty(periods, int),
    )


@dataclass(frozen=True)
class DynamicProgramme:
    """If `is_stretched`, a plan may leave its ranges as far as rounding a true one to the grid could."""

    tables: Tables
    is_stretched: bool
    run: Run
    runs: Runs | None = None
    """With carry-over. Its states leave no room for classes."""

    @property
    def most_classes(self) -> int:
        return self.run.parameters.most_setup_classes if self.runs is None else 1

    @property
    def _most_points(self) -> int:
        first_point = self.tables.first_point
        return int((first_point[1:] - first_point[:-1]).max())

    def enumerate_within(self, subproblems: Subproblems, floors: FloorLines, known: Paths) -> Paths:
        """Each line's cheapest plan on the grid that keeps its floor, or the `known`. The bounds rise."""
        lines, routes, periods = subproblems.setup_price.shape
        stages = routes * periods
        points = self._most_points
        trail = Trail(
            point=np.empty(stages + 1, int),
            option=np.empty(stages + 1, int),
            priced=np.empty(stages + 1),
            shortage=np.empty(stages + 1),
        )
        paths = Paths(*(values[:, None].copy() for values in known))
        arguments = [
            self.tables,
            with_price_on_shortage(subproblems, floors.price),
            floors,
            workspace_for(points, 1, 1),
            passes_for(points, routes, periods),
            trail,
            paths,
        ]
        FLOOR_KERNELS.call(cheapest_within_floors, arguments, lines * stages * points, self.run)
        return lines_of(paths, (slice(None), 0))

    def solve(self, subproblems: Subproblems) -> Paths:
        """Each line's cheapest plan, without the axis of classes."""
        return lines_of(self.solve_by_class(subproblems, 1), (slice(None), 0))

    def solve_by_class(self, subproblems: Subproblems, classes: int) -> Paths:
        """Class n has the plans with n setups, and the last those with any more."""
        lines, routes, periods = subproblems.setup_price.shape
        points = self._most_points
        runs = self.runs
        layers = classes if runs is None else 1 + int(runs.bit.sum(axis=1).max())
        turns = routes if runs is None else routes - (runs.modes - 1) * runs.bit.shape[1]
        states = layers * points
        workspace = workspace_for(points, layers, periods * turns)
        paths = no_paths((lines, classes), subproblems)
        steps = lines * periods * routes * states
        if runs is None:
            arguments = [self.tables, subproblems, self.is_stretched, workspace, paths]
            KERNELS.call(cheapest_paths, arguments, steps, self.run)
        else:
            arguments = [self.tables, subproblems, runs, self.is_stretched, workspace, paths]
            RUN_KERNELS.call(cheapest_runs, arguments, steps, self.run)
        return paths
