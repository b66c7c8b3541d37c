"""The pricing loops, as compiled or interpreted."""

from ....compiling.dispatch import Dispatcher
from ....compiling.loops import Loops
from .dynamic_programme import cheapest_paths
from .tabulation import add_curve

KERNELS = Dispatcher(Loops("pricing", (cheapest_paths, add_curve)))
