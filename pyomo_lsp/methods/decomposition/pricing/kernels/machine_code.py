"""The kernels as Numba compiles them. As a program: compile them into the cache folder that is given."""

import inspect
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

import numba
from numba.extending import register_jitable

from .cache import is_sealed, seal
from .dynamic_programme import cheapest_paths
from .tabulation import add_curve

Kernel = Callable[..., None]

_KERNELS = (cheapest_paths, add_curve)
_SCALARS = {bool: numba.boolean, int: numba.int64, float: numba.float64}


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
    dispatcher.compile(numba.void(*(_numba_type(parameter.annotation) for parameter in parameters)))
    dispatcher.disable_compile()
    return dispatcher


def _numba_type(annotation: Any) -> Any:
    """Of a number, of an array as `arguments` annotates them, or of a named tuple of those."""
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if get_origin(annotation) is Annotated:
        _, kind, axes = get_args(annotation)
        return numba.types.Array(numba.from_dtype(kind), axes, "C")
    members = [_numba_type(member) for member in annotation.__annotations__.values()]
    return numba.types.BaseTuple.from_types(members, annotation)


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
