"""Run a kernel as machine code, or as plain Python where that is sooner done. Both give the same numbers.

Loading Numba takes longer than solving a small plant, and compiling takes seconds. So a process interprets
its first small calls, and goes on doing so while another process fills the cache.
"""

import logging
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ...problem.arrays import Array
from ...solvers.clock import OutOfTime, in_thread
from ...solvers.processes import python_environment
from ..run import Run
from .loops import Kernel, Loops

# A step is interpreted in about a microsecond.
_MOST_STEPS_IN_A_SMALL_CALL = 8_000
_MOST_STEPS_IN_A_SMALL_PROCESS = 200_000
_MOST_STEPS_WHILE_COMPILING = 20_000
_SECONDS_TO_LOAD = 0.5
_SECONDS_BETWEEN_LOOKS = 0.02
_AMPLE_SECONDS = 30
_LONGEST_COMPILE = 300

_BEING_COMPILED: set[str] = set()


def is_compiling() -> bool:
    """Whether some loops are, for this process. Until then a search may wait, or do without them."""
    return bool(_BEING_COMPILED)


class Dispatcher:
    """One for each set of loops serves all solves and threads of a process.

    Loops that are mostly needed soon `after` others are compiled at the same time as those.
    """

    def __init__(self, loops: Loops, after: "Dispatcher | None" = None) -> None:
        self.loops = loops
        self._followers: list[Dispatcher] = []
        if after:
            after._followers.append(self)
        self._lock = threading.Lock()
        self._steps_interpreted = 0
        self._has_looked_in_cache = False
        self._cache: Path | None = None
        self._compiler: threading.Thread | None = None
        self._loading: Future[dict[Kernel, Kernel]] | None = None

    def call(self, kernel: Kernel, arguments: list[Any], steps: int, run: Run) -> None:
        """`steps` is about how often the kernel's innermost loops turn."""
        if compiled := self._machine_code(steps, run):
            compiled[kernel](*[_converted(value, _for_numba) for value in arguments])
        else:
            self._steps_interpreted += steps
            kernel(*[_converted(value, _for_python) for value in arguments])

    def begin_to_load(self, run: Run) -> None:
        """So that several sets of loops can be compiled at once."""
        self._advance(run)

    def wait(self, run: Run) -> bool:
        """For a caller whose many small calls are too slow to interpret. False if Numba has failed."""
        return self._machine_code(sys.maxsize, run) is not None

    def is_ready(self, run: Run) -> bool:
        """For a step that the search can do without. It waits for a first compile only if time is ample."""
        self._advance(run)
        if self._loading is None and run.clock.left < _AMPLE_SECONDS:
            if self._compiler:
                name = self.loops.name
                run.notes.warn(f"The search began without the {name} loops, which were being compiled.")
            return False
        return self.wait(run)

    def _machine_code(self, steps: int, run: Run) -> dict[Kernel, Kernel] | None:
        """None if this call is to be interpreted."""
        while not (self._loading and self._loading.done()):
            if self._loading is None and self._is_sooner_interpreted(steps, run):
                return None
            self._advance(run)
            if self._loading is None and steps <= _MOST_STEPS_WHILE_COMPILING:
                return None
            if run.clock.expired():
                raise OutOfTime
            if self._loading:
                wait([self._loading], _SECONDS_BETWEEN_LOOKS)
            else:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
        if (error := self._loading.exception()) is None:
            return self._loading.result()
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        run.notes.warn(
            f"The {self.loops.name} loops run uncompiled, which is far slower, as Numba failed: {cause}"
        )
        return None

    def _is_sooner_interpreted(self, steps: int, run: Run) -> bool:
        if self._has_looked_in_cache or steps > _MOST_STEPS_IN_A_SMALL_CALL:
            return False
        return self._steps_interpreted < _MOST_STEPS_IN_A_SMALL_PROCESS or run.clock.left < _SECONDS_TO_LOAD

    def _advance(self, run: Run) -> None:
        """Fill the cache if it needs that, and then load from it."""
        if run.clock.signals.interrupted:
            return
        with self._lock:
            self._look_in_cache(run)
            if self._compiler and self._compiler.is_alive():
                run.notes.held_up_by(
                    f"Part of the time went to {_compiling(self.loops)}, which is done once."
                )
            elif self._loading is None:
                self._loading = in_thread(lambda: _load(self.loops, self._cache, run))

    def _look_in_cache(self, run: Run) -> None:
        """Once. If the loops are not there, begin to compile them."""
        from .cache import cache_folder, is_sealed

        if self._has_looked_in_cache:
            return
        self._has_looked_in_cache = True
        with suppress(ImportError, OSError):  # loading then fails too, and gives the cause
            self._cache = cache_folder(self.loops)
        if self._cache and not is_sealed(self._cache, self.loops):
            _announce(self.loops, run, "This takes some seconds, and later runs do not need it.")
            # A daemon, so that a short run can end. The other process goes on, for the sake of the next.
            self._compiler = threading.Thread(target=_fill_cache, args=[self._cache, self.loops], daemon=True)
            self._compiler.start()
            for follower in self._followers:
                with follower._lock:
                    follower._look_in_cache(run)


def _converted(value: Any, convert: Callable[[Array], Any]) -> Any:
    """With each array converted, also inside named tuples."""
    if isinstance(value, np.ndarray):
        return convert(value)
    if isinstance(value, tuple):
        return type(value)(*[_converted(member, convert) for member in value])
    return value


def _for_numba(array: Array) -> Array:
    """To Numba, an array that is read-only or has gaps is of another type."""
    return array if array.flags.carray else array.copy()


def _for_python(array: Array) -> memoryview | Array:
    """Python reads a memoryview several times as fast as an array, but it has no records."""
    return array if array.dtype.names else _for_numba(array).data


def _compiling(loops: Loops) -> str:
    return f"compiling the {loops.name} loops"


def _announce(loops: Loops, run: Run, outlook: str) -> None:
    run.report(_compiling(loops))
    logging.getLogger("pyomo_lsp").info("%s. %s", _compiling(loops).capitalize(), outlook)


@contextmanager
def _marked(loops: Loops) -> Iterator[None]:
    _BEING_COMPILED.add(loops.name)
    try:
        yield
    finally:
        _BEING_COMPILED.discard(loops.name)


def _fill_cache(folder: Path, loops: Loops) -> None:
    """In a thread, Numba and the interpreted calls would take the interpreter from each other."""
    failures = (OSError, TypeError, subprocess.TimeoutExpired)  # an embedded Python may have no program
    with _marked(loops), suppress(*failures):
        subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.machine_code", folder],
            input=pickle.dumps(loops),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=python_environment(),
            start_new_session=True,
            timeout=_LONGEST_COMPILE,
        )


def _load(loops: Loops, cache: Path | None, run: Run) -> dict[Kernel, Kernel]:
    """From the cache; or failing that, by compiling for this process alone."""
    from .cache import is_sealed
    from .machine_code import compiled_kernels

    if cache and is_sealed(cache, loops):
        with suppress(OSError):  # someone may be clearing it just now
            return compiled_kernels(loops, cache)
    cure = "They cannot be saved, so each run does that; set NUMBA_CACHE_DIR to a folder that can be written."
    _announce(loops, run, cure)
    run.notes.held_up_by(f"Part of the time went to {_compiling(loops)}. {cure}")
    with _marked(loops):
        return compiled_kernels(loops, None)
