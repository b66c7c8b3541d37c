"""The kernels as Numba compiles them. As a program: compile them into the cache folder that is given."""

import inspect
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numba
from numba.extending import register_jitable

from .....problem.arrays import Floats, Indices, Positions
from .cache import is_sealed, seal
from .dynamic_programme import cheapest_paths
from .tabulation import add_curve

Kernel = Callable[..., None]

_KERNELS = (cheapest_paths, add_curve)
_TYPES = {
    int: numba.int64,
    float: numba.float64,
    Indices: numba.int64[::1],
    Positions: numba.uint32[::1],
    Floats: numba.float64[::1],
}


def compiled_kernels(cache: Path | None) -> dict[Kernel, Kernel]:
    """Each kernel's machine code. It is read from `cache` if it is there, and else compiled and saved."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    return {kernel: _compiled(kernel, cache) for kernel in _KERNELS}


def _compiled(kernel: Kernel, cache: Path | None) -> Kernel:
    for _, helper in inspect.getmembers(inspect.getmodule(kernel), inspect.isfunction):
        if helper is not kernel:
            register_jitable(error_model="numpy", forceinline=True)(helper)
    with _caching_in(cache):
        dispatcher = numba.njit(kernel, cache=cache is not None, nogil=True, error_model="numpy")
    parameters = inspect.signature(kernel).parameters.values()
    dispatcher.compile(numba.void(*(_TYPES[parameter.annotation] for parameter in parameters)))
    dispatcher.disable_compile()
    return dispatcher


@contextmanager
def _caching_in(folder: Path | None) -> Iterator[None]:
    """Numba reads the setting as it wraps a function, so the host's own functions keep their place."""
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or before)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = before


def _fill_cache(folder: Path) -> None:
    """Of several first runs at once, one compiles and the others wait for it."""
    from filelock import FileLock

    with FileLock(folder.with_suffix(".lock")):
        if not is_sealed(folder):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            compiled_kernels(folder)
            seal(folder)


if __name__ == "__main__":
    _fill_cache(Path(sys.argv[1]))
