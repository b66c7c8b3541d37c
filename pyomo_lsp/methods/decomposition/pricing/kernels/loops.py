"""The pricing loops, as compiled or interpreted."""

from ....compiling.dispatch import Dispatcher
from ....compiling.loops import Loops
from .dynamic_programme import cheapest_paths
from .enumeration import cheapest_within_floors
from .runs import cheapest_runs
from .tabulation import add_curve

KERNELS = Dispatcher(Loops("pricing", (cheapest_paths, add_curve)))
RUN_KERNELS = Dispatcher(Loops("carry-over", (cheapest_runs,)))
FLOOR_KERNELS = Dispatcher(Loops("floor", (cheapest_within_floors,)))
"""Apart, so that only a plant with carry-over, or with floors and packs, waits for them to be compiled."""
