"""What the program does to start sooner, which the library must not do to its host.

The figures are processor time on two cores, where solving the example takes about 0.8 s in all.
"""

import gc
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_ALLOCATIONS_BETWEEN_COLLECTIONS = 300_000  # more than the imports make
_FLAGS_THAT_ONLY_PRINT = {"-h", "--help", "--version"}


class _Postponed(ModuleType):
    """A stand-in for a module, which imports the real one if anything is ever asked of it."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(self.__name__), name)


def hurry() -> None:
    # Our own threads do the parallel work. Idle BLAS threads only spin, for 0.13 s.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage during the imports finds next to none, and takes 0.03 s.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    arguments = sys.argv[1:]
    if arguments and _FLAGS_THAT_ONLY_PRINT.isdisjoint(arguments):  # help needs no NumPy at all
        _postpone_numpy_extras()


def _postpone_numpy_extras() -> None:
    """SciPy imports all of NumPy's submodules. These two take 0.07 s, and nothing uses them."""
    import numpy

    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules:
            setattr(numpy, name, _Postponed(f"numpy.{name}"))
