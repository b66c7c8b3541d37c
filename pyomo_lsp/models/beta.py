"""The β model: equations 21–32 of Sidhu (2024)."""

from typing import Any

import pyomo.environ as pyo

from .formulations import CYCLES, THESIS, formulation_named
from .own_parts import keeping_own_parts
from .parameters import Model
from .shared import shared_model
from .thresholds import declare_thresholds


def beta_model(formulation: str = THESIS) -> Model:
    """Declare the AbstractModel for β. New backorders are not convex, so binaries order the segments.

    With `formulation="cycles"`, any solver finishes it far sooner. `pyomo_data` needs the same argument.
    """
    formulation = formulation_named(formulation)
    model = shared_model("beta", measures=("beta",), formulation=formulation)
    model.segment_used = pyo.Var(model.SEGMENTS, domain=pyo.Binary, doc="λ (32)")
    model.earlier_segment_full = pyo.Constraint(model.SEGMENTS, rule=earlier_segment_full)
    model.fill_needs_use = pyo.Constraint(model.SEGMENTS, rule=fill_needs_use)
    if formulation == CYCLES:
        declare_thresholds(model)
    return keeping_own_parts(model)


def earlier_segment_full(m: Model, k: str, t: int, segment: int) -> Any:
    """This is (23)."""
    if segment == 1:
        return pyo.Constraint.Skip
    return m.fill[k, t, segment - 1] >= m.width[k, t, segment - 1] * m.segment_used[k, t, segment]


def fill_needs_use(m: Model, k: str, t: int, segment: int) -> Any:
    """This is (24)."""
    return m.fill[k, t, segment] <= m.width[k, t, segment] * m.segment_used[k, t, segment]
