"""The pricing loops, as compiled or interpreted."""

from ....compiling.dispatch import Dispatcher
from ....compiling.loops import Loops
from .dynamic_programme import cheapest_paths
from .runs import cheapest_runs
from .tabulation import add_curve

KERNELS = Dispatcher(Loops("pricing", (cheapest_paths, add_curve)))
RUN_KERNELS = Dispatcher(Loops("carry-over", (cheapest_runs,)))
"""Apart, so that only a plant with carry-over waits for them to be compiled."""
