"""A piecewise model as arrays, with a map of which column and row is which."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..models.concrete import build_unless, plan_from_model
from ..problem.errors import InputError
from ..problem.instance import Instance
from ..problem.loss import Array
from ..solvers.clock import Clock, run_until
from ..solvers.extraction import Extraction, extract
from ..solvers.linear import LinearProblem, power_of_two
from .plant import Plant
from .polish import polish
from .run import Finding, Run


@dataclass(frozen=True)
class Piecewise:
    """A cell is one item in one period, numbered item by item."""

    model: Any
    extraction: Extraction

    @classmethod
    def of(cls, model: Any, clock: Clock) -> "Piecewise | None":
        """`model` may hold the lot-sizing model as one of its blocks. None if time runs out."""
        blocks = [
            block for block in model.block_data_objects(active=True) if hasattr(block, "lot_needs_setup")
        ]
        if len(blocks) != 1:
            raise InputError(
                "the model must hold exactly one model from build_model, beta_model or gamma_model"
            )
        extraction = extract(model, clock)
        return cls(blocks[0], extraction) if extraction else None

    @classmethod
    def build(cls, instance: Instance, run: Run) -> "Piecewise | None":
        run.report("building the model")

        def work() -> Piecewise | None:
            model = build_unless(run.clock.expired, instance, run.options.segments)
            return None if model is None else cls.of(model, run.clock)

        return run_until(run.clock, work)

    @property
    def problem(self) -> LinearProblem:
        return self.extraction.problem

    @cached_property
    def setup(self) -> Array:
        return self.extraction.columns(self.model.setup.values()).reshape(len(self.model.ITEMS), -1)

    @cached_property
    def production(self) -> Array:
        return self.extraction.columns(self.model.production.values()).reshape(self.setup.shape)

    @cached_property
    def fill(self) -> Array:
        return self.extraction.columns(self.model.fill.values())

    @cached_property
    def segment_used(self) -> Array:
        """Empty in the γ model."""
        return self.extraction.columns(getattr(self.model, "segment_used", {}).values())

    @cached_property
    def cell_of_segment(self) -> Array:
        return np.repeat(np.arange(self.setup.size), self.table("segment_count").astype(int))

    @cached_property
    def width(self) -> Array:
        return self.table("width")

    @cached_property
    def unit(self) -> Array:
        """A natural size for each variable: for quantities, a typical segment of their item."""
        item = self.cell_of_segment // self.setup.shape[1]
        count = len(self.setup)
        logs = np.bincount(item, np.log(self.width), count) / np.maximum(
            np.bincount(item, minlength=count), 1
        )
        by_item = power_of_two(np.exp(logs))
        unit = np.ones(len(self.problem.cost))
        unit[self.fill], unit[self.production] = by_item[item], by_item[:, None]
        return unit

    def table(self, name: str) -> Array:
        return np.array([pyo.value(value) for value in self.model.component(name).values()], float)

    def rows(self, name: str) -> dict[Any, int]:
        """The active rows of one of the model's own constraint families, by index."""
        family = getattr(self.model, name, {})
        return {
            key: row
            for key, row in zip(family, self.extraction.rows(family.values()), strict=True)
            if row >= 0
        }


def finish(
    instance: Instance, piecewise: Piecewise, values: Array | None, finding: Finding, run: Run
) -> None:
    """Turn a solution of the piecewise model into the finding's plan, polished unless asked not to."""
    if values is None:
        return
    finding.model_objective = piecewise.problem.objective(values)
    piecewise.extraction.load(values)
    finding.plan = plan_from_model(piecewise.model)
    if run.options.polish:
        plant = Plant.of(instance)
        raw = plant.schedule_of(finding.plan)
        schedule = polish(plant, raw.setup, raw.supply, run.grace(0.6))
        finding.plan = None if schedule.violation else plant.plan_of(schedule)
