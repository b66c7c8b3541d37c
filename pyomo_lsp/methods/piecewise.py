"""A Pyomo model as arrays, with a map of the columns and rows that its lot-sizing blocks own."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..models.concrete import build_unless, plan_from_model
from ..models.own_parts import is_as_built
from ..models.parameters import segments_of
from ..problem.arrays import Array
from ..problem.instance import Instance
from ..solvers.big_m import cut_to_what_fits
from ..solvers.clock import Clock, run_until
from ..solvers.extraction import Extraction, extract
from ..solvers.linear import LinearProblem, power_of_two
from .plant.translation import plan_of, plant_of, schedule_of
from .run import Finding, Run
from .sizing.blocks import polish


def own_blocks(model: Any) -> list[Any]:
    """The blocks that come from this package's models."""
    return [block for block in model.block_data_objects(active=True) if hasattr(block, "_own_parts")]


@dataclass(frozen=True)
class Piecewise:
    """A cell is one item in one period, numbered block by block and item by item. There may be no blocks."""

    blocks: list[Any]
    extraction: Extraction

    @classmethod
    def of(cls, model: Any, clock: Clock) -> "Piecewise | None":
        """None if time runs out."""
        extraction = extract(model, clock)
        return cls(own_blocks(model), extraction) if extraction else None

    @classmethod
    def build(cls, instance: Instance, run: Run) -> "Piecewise | None":
        run.report("building the model")

        def work() -> Piecewise | None:
            model = build_unless(run.clock.expired, instance, run.options.segments)
            return None if model is None else cls.of(model, run.clock)

        return run_until(run.clock, work)

    @cached_property
    def problem(self) -> LinearProblem:
        """The model's big-Ms know nothing of capacity, but relaxed setups are a better guide if they do."""
        switches = self._rows_as_built("lot_needs_setup")
        limits = self._rows_as_built("within_capacity", "within_resource_capacity")
        return cut_to_what_fits(self.extraction.problem, switches, limits)

    def _rows_as_built(self, *names: str) -> Array:
        own = (
            row
            for block, family in self._families(names)
            for row in family.values()
            if is_as_built(block, row)
        )
        rows = self.extraction.rows(own)
        return rows[rows >= 0]

    @cached_property
    def cells(self) -> list[tuple[Any, Any, int]]:
        return [(block, k, t) for block in self.blocks for k in block.ITEMS for t in sorted(block.PERIODS)]

    @cached_property
    def _segments(self) -> list[tuple[Any, Any]]:
        """In order within each cell, whatever the order of the set."""
        return [(cell[0], segment) for cell in self.cells for segment in segments_of(*cell)]

    @cached_property
    def cell_of_segment(self) -> Array:
        return np.repeat(
            np.arange(len(self.cells)), [block.segment_count[k, t] for block, k, t in self.cells]
        ).astype(int)

    @cached_property
    def setup(self) -> Array:
        return self.extraction.columns(block.setup[k, t] for block, k, t in self.cells)

    @cached_property
    def fill(self) -> Array:
        return self.extraction.columns(block.fill[segment] for block, segment in self._segments)

    @cached_property
    def is_ordered(self) -> Array:
        """The segments that have an ordering binary: those of β models."""
        return np.array(["segment_used" in block._own_parts for block, _ in self._segments], bool)

    @cached_property
    def segment_used(self) -> Array:
        ordered = (
            pair for pair, is_ordered in zip(self._segments, self.is_ordered, strict=True) if is_ordered
        )
        return self.extraction.columns(block.segment_used[segment] for block, segment in ordered)

    @cached_property
    def width(self) -> Array:
        return self.by_segment("width")

    def by_segment(self, name: str) -> Array:
        return np.array(
            [pyo.value(block._own_parts[name][segment]) for block, segment in self._segments], float
        )

    @cached_property
    def unit(self) -> Array:
        """A natural size for each variable: for quantities, a typical segment of their item."""
        numbers: dict[Any, int] = {}
        item = np.array([numbers.setdefault((id(block), k), len(numbers)) for block, k, _ in self.cells], int)
        item, count = item[self.cell_of_segment], len(numbers)
        logs = np.bincount(item, np.log(self.width), count) / np.maximum(
            np.bincount(item, minlength=count), 1
        )
        by_item, unit = power_of_two(np.exp(logs)), np.ones(len(self.problem.cost))
        unit[self.fill] = by_item[item]
        for block, index, column in self.columns("production", "route_production"):
            unit[column] = by_item[numbers[id(block), index[0]]]
        for _, _, column in self.columns("load_above_capacity", "resource_load_above_capacity"):
            rows = self.problem.matrix[:, [column]].indices[:1]
            unit[column] = power_of_two(np.max(abs(self._by_row[rows]).toarray() * unit, initial=0))
        return unit

    @cached_property
    def _by_row(self) -> Any:
        return self.problem.matrix.tocsr()

    def columns(self, *names: str) -> Iterator[tuple[Any, Any, int]]:
        """The block, index and column of each of these own variables."""
        for block, family in self._families(names):
            yield from (
                (block, *pair) for pair in zip(family, self.extraction.columns(family.values()), strict=True)
            )

    def rows(self, *names: str) -> Iterator[tuple[Any, Any, int]]:
        """The same for own constraints, if they are active."""
        for block, family in self._families(names):
            pairs = zip(family, self.extraction.rows(family.values()), strict=True)
            yield from ((block, index, row) for index, row in pairs if row >= 0)

    def _families(self, names: tuple[str, ...]) -> Iterator[tuple[Any, Any]]:
        for block in self.blocks:
            own = (block._own_parts.get(name) for name in names)
            yield from (
                (block, family) for family in own if family is not None and family.parent_block() is block
            )

    def solution(self, values: Array) -> list[tuple[Any, float]]:
        """Own variables all get a value, since the model's expressions cannot be evaluated without."""
        own = [
            column for *_, column in self.columns("setup", "production", "route_setup", "route_production")
        ]
        return self.extraction.solution(values, np.concatenate([own, self.fill]).astype(int))


def finish(
    instance: Instance, piecewise: Piecewise, values: Array | None, finding: Finding, run: Run
) -> None:
    """Turn a solution of the piecewise model into the finding's plan, polished unless asked not to."""
    if values is None:
        return
    finding.model_objective = piecewise.problem.objective(values)
    for variable, value in piecewise.solution(values):
        variable.set_value(value, skip_validation=True)
    finding.plan = plan_from_model(piecewise.blocks[0])
    if run.options.polish:
        plant = plant_of(instance)
        raw = schedule_of(instance, plant, finding.plan)
        schedule = polish(plant, raw.setup, raw.lots, run.grace(0.6))
        finding.plan = None if schedule.violation else plan_of(instance, schedule)
