"""What the program does to start sooner, which the library must not do to its host."""

import gc
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _Postponed(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(self.__name__), name)


def hurry() -> None:
    # Our own threads do the parallel work; idle BLAS threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # looking for them reads every installed package
    gc.set_threshold(300_000)  # or collecting takes a tenth of the start-up
    if set(sys.argv[1:]).isdisjoint(("-h", "--help", "--version")) and sys.argv[1:]:
        _postpone_numpy_extras()


def _postpone_numpy_extras() -> None:
    """SciPy imports all of NumPy's submodules, and these take a tenth of a second though
    nothing uses them.
    """
    import numpy

    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules:
            setattr(numpy, name, _Postponed(f"numpy.{name}"))
