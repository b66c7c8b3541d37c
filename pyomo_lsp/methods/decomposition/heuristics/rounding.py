"""Rounding: from a convex combination of plans straight to one plan for each item."""

from ..column_generation.node import WHOLE, Combination
from ..incumbent import Incumbent


def try_rounding(combination: Combination, best: Incumbent) -> None:
    """If the heaviest plans do not fit together, make every setup of any plan, and drop the idle ones."""
    if not best.run.parameters.rounding:
        return
    best.try_setups(*combination.rounded())
    if best.schedule is None:
        best.try_setups(combination.share > WHOLE, combination.lots)
