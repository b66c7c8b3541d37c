"""A Pyomo model as arrays, with a map of the columns and rows that its lot-sizing blocks own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from ..models.concrete import build_unless, plan_from_values
from ..models.materials import lines_taking
from ..models.own_parts import is_as_built
from ..models.parameters import optional, segments_of
from ..problem.arrays import Floats, Indices, Mask
from ..problem.instance import Instance
from ..solvers.big_m import cut_to_what_fits, units_within_reach
from ..solvers.clock import Clock, run_until
from ..solvers.extraction import Extraction, extract
from ..solvers.linear import LinearProblem, power_of_two
from .plant.translation import plan_of, plant_of, schedule_of
from .run import Finding, Run
from .sizing.polish import polish

# Families of the models' own variables and rows, with one machine and with routes.
SETUPS = ("setup", "route_setup")
CARRIES = ("carried", "route_carried")
CHOICES = (*SETUPS, *CARRIES, "lot_is_made")
"""The binaries that say which lots run."""
LOTS = ("production", "route_production")
OVERTIME = ("load_above_capacity", "resource_load_above_capacity")
EXCESSES = (*OVERTIME, "overflow")
CAPACITY_ROWS = ("within_capacity", "within_resource_capacity")
SERVICE_ROWS = ("aggregate_service", "group_service", "item_service")
ORDERING_ROWS = ("earlier_segment_full", "fill_needs_use")
SPAN_VARIABLES = ("span_used", "level_weight")
THRESHOLD_VARIABLES = ("below_threshold", "tie_weight")
RANGE_ROWS = ("weights_keep_to_range", "tie_needs_weight")
THRESHOLD_ROWS = (*RANGE_ROWS, "deficit_never_grows")

_SECONDS_TO_POLISH = 0.6  # past the time limit, since unpolished lots may miss the target


class Cell(NamedTuple):
    """One item in one period, by the model's own indices."""

    block: Any
    item: Any
    period: int


class Member(NamedTuple):
    """One of a block's own variables or constraints."""

    block: Any
    key: Any
    """Its index in its family."""
    position: int
    """Its column or row in the arrays."""


def own_blocks(model: Any) -> list[Any]:
    """Find the blocks that come from this package's models."""
    return [block for block in model.block_data_objects(active=True) if hasattr(block, "_own_parts")]


@dataclass(frozen=True)
class Piecewise:
    """A linear model and its lot-sizing blocks, of which there may be none.

    Cells are numbered block by block and item by item. Segments are numbered cell by cell, in the order in
    which they fill.
    """

    blocks: list[Any]
    extraction: Extraction

    @classmethod
    def of(cls, model: Any, clock: Clock) -> "Piecewise | None":
        """Read a model; None if time runs out."""
        extraction = extract(model, clock)
        return cls(own_blocks(model), extraction) if extraction else None

    @classmethod
    def build(cls, instance: Instance, run: Run) -> "Piecewise | None":
        """Build and read the model of an instance; None if time runs out."""
        run.report("building the model")

        def work() -> Piecewise | None:
            model = build_unless(run.clock.expired, instance, run.options.segments, run.options.formulation)
            return None if model is None else cls.of(model, run.clock)

        return run_until(run.clock, work)

    @cached_property
    def problem(self) -> LinearProblem:
        """The model's big-Ms know nothing of capacity, but relaxed setups are a better guide if they do."""
        switches = self._rows_as_built("lot_needs_setup", "lot_counts_as_made")
        limits = self._rows_as_built(*CAPACITY_ROWS)
        return cut_to_what_fits(self.extraction.problem, switches, limits)

    def has_any(self, set_name: str) -> bool:
        """Tell whether one of the blocks' own sets has a member."""
        return any(block._own_parts.get(set_name, ()) for block in self.blocks)

    @property
    def is_tight(self) -> bool:
        """Cycles make the relaxation tight, unless components keep the thesis's big-Ms."""
        return self.has_any("CYCLE_ITEMS") and not self.has_any("COMPONENTS")

    @cached_property
    def cells(self) -> list[Cell]:
        return [
            Cell(block, item, period)
            for block in self.blocks
            for item in block.ITEMS
            for period in sorted(block.PERIODS)
        ]

    @cached_property
    def setup(self) -> Indices:
        """By cell, this is the column of its setup."""
        return self.extraction.columns(block.setup[item, period] for block, item, period in self.cells)

    @cached_property
    def cell_of_segment(self) -> Indices:
        counts = [block.segment_count[item, period] for block, item, period in self.cells]
        return np.repeat(np.arange(len(self.cells)), np.array(counts, int))

    @cached_property
    def fill(self) -> Indices:
        """By segment, this is the column of how far it is filled."""
        return self.extraction.columns(block.fill[segment] for block, segment in self._segments)

    @cached_property
    def width(self) -> Floats:
        return self.by_segment("width")

    @cached_property
    def is_ordered(self) -> Mask:
        """By segment, this tells whether it has an ordering binary, as those of β models do."""
        return np.array([_has_ordering_binaries(block) for block, _ in self._segments], bool)

    @cached_property
    def segment_used(self) -> Indices:
        """By ordered segment, this is the column of its ordering binary."""
        return self.extraction.columns(
            block.segment_used[segment] for block, segment in self._segments if _has_ordering_binaries(block)
        )

    def by_segment(self, name: str) -> Floats:
        """Read one of the blocks' own parameters for each segment."""
        values = [pyo.value(block._own_parts[name][segment]) for block, segment in self._segments]
        return np.array(values, float)

    @cached_property
    def unit(self) -> Floats:
        """By column, this is a natural size for its variable.

        A quantity counts in typical segments of its item, or steps between its levels, and an excess in the
        largest term of its row. A component's lots count in what a typical lot of a parent takes, if that is
        more.
        """
        unit = np.ones(len(self.problem.cost))
        number_of: dict[tuple[int, Any], int] = {}
        item_of_cell = [
            number_of.setdefault((id(cell.block), cell.item), len(number_of)) for cell in self.cells
        ]
        item_of_segment = np.array(item_of_cell, int)[self.cell_of_segment]
        typical_width = power_of_two(_geometric_means(self.width, item_of_segment, len(number_of)))
        typical_lot = dict(zip(number_of, typical_width.tolist(), strict=True))
        for block in self.blocks:
            typical_lot |= {(id(block), item): step for item, step in _typical_steps(block).items()}
            for item in optional(block, "COMPONENTS"):
                lines = lines_taking(block, item)
                taken = max(quantity * typical_lot[id(block), parent] for (parent, *_), quantity in lines)
                own = typical_lot[id(block), item] if item in block.SPARE_PARTS else 0
                typical_lot[id(block), item] = float(power_of_two(np.array(max(taken, own))))
        for block, (item, *_), column in self.columns(*LOTS, "reserved"):
            unit[column] = typical_lot[id(block), item]
        unit = units_within_reach(self.problem, unit)
        unit[self.fill] = typical_width[item_of_segment]

        by_row = self.problem.matrix.tocsr()
        for _, _, column in self.columns(*EXCESSES):
            its_row = self.problem.matrix[:, [column]].indices[:1]  # none if the row was dropped
            terms = abs(by_row[its_row]).toarray() * unit
            unit[column] = power_of_two(np.max(terms, initial=0))
        return unit

    def columns(self, *names: str) -> Iterator[Member]:
        """Go through the own variables of these families."""
        for block, family in self._families(names):
            for key, column in zip(family, self.extraction.columns(family.values()), strict=True):
                yield Member(block, key, column)

    def rows(self, *names: str) -> Iterator[Member]:
        """Go through the active own constraints of these families."""
        for block, family in self._families(names):
            for key, row in zip(family, self.extraction.rows(family.values()), strict=True):
                if row >= 0:
                    yield Member(block, key, row)

    def solution(self, values: Floats) -> list[tuple[Any, float]]:
        """Pair the variables that are to be loaded with their values, which are given by column.

        Own variables all get a value, since the model's expressions cannot be evaluated without.
        """
        own = np.array([member.position for member in self.columns(*CHOICES, *LOTS, "reserved")], int)
        return self.extraction.solution(values, also=np.concatenate([own, self.fill]))

    @cached_property
    def _segments(self) -> list[tuple[Any, Any]]:
        """These are in order within each cell, whatever the order of the model's set."""
        return [
            (block, segment)
            for block, item, period in self.cells
            for segment in segments_of(block, item, period)
        ]

    def _rows_as_built(self, *names: str) -> Indices:
        unchanged = []
        for block, family in self._families(names):
            unchanged += [constraint for constraint in family.values() if is_as_built(block, constraint)]
        rows = self.extraction.rows(unchanged)
        return rows[rows >= 0]

    def _families(self, names: tuple[str, ...]) -> Iterator[tuple[Any, Any]]:
        """Those that the caller has deleted are left out."""
        for block in self.blocks:
            for name in names:
                family = block._own_parts.get(name)
                if family is not None and family.parent_block() is block:
                    yield block, family


def finish(instance: Instance, piecewise: Piecewise, values: Floats, finding: Finding, run: Run) -> None:
    """Turn a solution of the piecewise model into the finding's plan, polished unless asked not to."""
    finding.model_objective = piecewise.problem.objective(values)
    column_of = piecewise.extraction.column_by_id
    finding.plan = plan_from_values(
        piecewise.blocks[0], lambda variable: values.item(column_of[id(variable)])
    )
    if run.options.polish:
        plant = plant_of(instance)
        raw = schedule_of(instance, plant, finding.plan)
        schedule = polish(plant, raw.setup, raw.lots, run.grace(_SECONDS_TO_POLISH))
        finding.plan = None if schedule.violation else plan_of(instance, schedule)


def _has_ordering_binaries(block: Any) -> bool:
    return "segment_used" in block._own_parts


def _typical_steps(block: Any) -> dict[Any, float]:
    """By item that has cycles, give the median distance between neighbouring supply levels."""
    steps: dict[Any, list[float]] = defaultdict(list)
    for (item, *_), levels in block._own_parts.get("span_levels", {}).items():
        steps[item] += [higher - lower for lower, higher in pairwise(levels)]
    return {item: float(power_of_two(np.array(median(own)))) for item, own in steps.items() if own}


def _geometric_means(values: Floats, group: Indices, groups: int) -> Floats:
    """An empty group's is 1."""
    sizes = np.maximum(np.bincount(group, minlength=groups), 1)
    return np.exp(np.bincount(group, np.log(values), groups) / sizes)
