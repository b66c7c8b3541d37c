"""Kernels as Numba compiles them. As a program: compile the pickled `Loops` on its input into a folder."""

import inspect
import pickle
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

import numba
from numba.extending import register_jitable

from .cache import is_sealed, seal
from .loops import Kernel, Loops

_SETTING = threading.Lock()  # several sets of loops may be loading
_SCALARS = {bool: numba.boolean, int: numba.int64, float: numba.float64}


def compiled_kernels(loops: Loops, cache: Path | None) -> dict[Kernel, Kernel]:
    """Each kernel's machine code. It is read from `cache` if it is there, and else compiled and saved."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    options = {"error_model": "numpy", "_nrt": False}
    for helper in _helpers(loops):  # a call would copy every field of every array in its named tuples
        register_jitable(forceinline=True, **options)(helper)
    return {kernel: _compiled(kernel, cache, options) for kernel in loops.kernels}


def _helpers(loops: Loops) -> set[Kernel]:
    """The other functions of the kernels' folders. Those that a kernel calls are imported by now."""
    folders = {kernel.__module__.rpartition(".")[0] for kernel in loops.with_borrowed}
    modules = [module for name, module in sys.modules.copy().items() if name.rpartition(".")[0] in folders]
    functions: set[Kernel] = {
        function for module in modules for _, function in inspect.getmembers(module, inspect.isfunction)
    }
    return {function for function in functions if inspect.getmodule(function) in modules} - set(loops.kernels)


def _compiled(kernel: Kernel, cache: Path | None, options: dict[str, Any]) -> Kernel:
    with _caching_in(cache):
        dispatcher = numba.njit(kernel, cache=cache is not None, nogil=True, no_cfunc_wrapper=True, **options)
    parameters = inspect.signature(kernel).parameters.values()
    dispatcher.compile(numba.void(*(_numba_type(parameter.annotation) for parameter in parameters)))
    dispatcher.disable_compile()
    return dispatcher


def _numba_type(annotation: Any) -> Any:
    """Of a number, of an array as `arrays` annotates them, or of a named tuple of those."""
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
    with _SETTING:
        before = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or before)
        try:
            yield
        finally:
            numba.config.CACHE_DIR = before


def _fill_cache(folder: Path, loops: Loops) -> None:
    """Of several first runs at once, one compiles and the others wait for it."""
    from filelock import FileLock

    with FileLock(folder.with_suffix(".lock")):
        if not is_sealed(folder, loops):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            compiled_kernels(loops, folder)
            seal(folder, loops)


if __name__ == "__main__":
    _fill_cache(Path(sys.argv[1]), pickle.load(sys.stdin.buffer))
