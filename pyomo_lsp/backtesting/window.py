"""Some periods of a longer instance."""

from ..problem.arrays import Floats
from ..problem.editing import in_periods, with_firm_lots
from ..problem.instance import Instance


def window(instance: Instance, periods: slice, firm_lots: Floats) -> Instance:
    """`firm_lots` is items × routes × those periods."""
    return with_firm_lots(in_periods(instance, periods), firm_lots)
