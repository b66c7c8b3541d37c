"""Run a function of plain loops as machine code.

Numba compiles it once, in a process of its own, and the code is kept on disk. Later runs load that with
llvmlite alone, since importing Numba takes longer than most solves. Until the code is there, small calls
are interpreted. Both ways give the same numbers.
"""

import ctypes
import hashlib
import inspect
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, ClassVar

import numpy as np

from .clock import Clock, OutOfTime
from .processes import python_environment

Floats = Annotated[Any, np.float64]
Ints = Annotated[Any, np.int64]
ENTRY = "pyomo_lsp_entry"

_SCALARS: dict[Any, Any] = {int: ctypes.c_int64, float: ctypes.c_double}
_MOST_STEPS_TO_INTERPRET = 20_000


class Compiled:
    """`function` takes only `int`, `float`, `Ints` and `Floats`, and calls only functions of its module."""

    _all: ClassVar[list["Compiled"]] = []

    def __init__(self, function: Callable[..., None]) -> None:
        self._all.append(self)
        self._function, self._kinds = function, parameter_kinds(function)
        self._lock = threading.Lock()
        self._machine_code: Callable[..., None] | None = None
        self._compiler: subprocess.Popen[bytes] | None = None
        self._has_failed = False

    def __call__(self, clock: Clock, steps: int, *arguments: Any) -> None:
        """Arrays must be contiguous and of their parameter's type.

        `steps` is about how many loops it takes.
        """
        while not (self._machine_code or self._is_loaded() or self._has_failed):
            if steps <= _MOST_STEPS_TO_INTERPRET:
                break
            if clock.expired():
                raise OutOfTime
            for other in self._all:  # they will be wanted too, so let them compile meanwhile
                other._is_loaded()
            time.sleep(0.02)
        pairs = zip(arguments, self._kinds, strict=True)
        if self._machine_code:
            self._machine_code(
                *(a if kind in _SCALARS else _checked(a, kind).ctypes.data for a, kind in pairs)
            )
        else:
            self._function(*(a if kind in _SCALARS else _checked(a, kind).ravel().data for a, kind in pairs))

    def _is_loaded(self) -> bool:
        with self._lock:
            if self._machine_code is None and not self._has_failed:
                try:
                    self._load_or_compile()
                except (ImportError, OSError, RuntimeError):
                    self._has_failed = True  # slow, but still right
            return self._machine_code is not None

    def _load_or_compile(self) -> None:
        if self._compiler is None:
            self._path = _cache_folder() / f"{self._function.__name__}-{self._fingerprint()}.o"
        elif self._compiler.poll() is None:
            return
        if (code := _read_whole(self._path)) is not None:
            self._machine_code = self._linked(code)
        elif self._compiler is not None:
            self._has_failed = True
        else:
            # It outlives a short solve, so that the next one finds the code.
            names = [self._function.__module__, self._function.__name__, str(self._path)]
            self._compiler = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.compiler", *names],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=python_environment(),
                start_new_session=True,
            )

    def _fingerprint(self) -> str:
        import llvmlite
        from llvmlite import binding

        source = Path(inspect.getfile(self._function)).read_bytes()
        machine = (llvmlite.__version__, binding.get_process_triple(), *processor())
        return hashlib.sha256(source + repr(machine).encode()).hexdigest()[:16]

    def _linked(self, code: bytes) -> Callable[..., None]:
        from llvmlite import binding

        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
        self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        if not (address := self._engine.get_function_address(ENTRY)):
            raise RuntimeError("the compiled code has no entry")
        return ctypes.CFUNCTYPE(None, *(_SCALARS.get(kind, ctypes.c_void_p) for kind in self._kinds))(address)


def parameter_kinds(function: Callable[..., None]) -> list[Any]:
    """`int` or `float` for a number, and NumPy's type for an array."""
    hints = (parameter.annotation for parameter in inspect.signature(function).parameters.values())
    return [hint if hint in _SCALARS else hint.__metadata__[0] for hint in hints]


def processor() -> tuple[str, str]:
    from llvmlite import binding

    try:
        return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return "", ""


def target_machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    name, features = processor()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(name, features, opt=3, codemodel="jitdefault", jit=True)


def _checked(array: Any, kind: Any) -> Any:
    if array.dtype != kind or not array.flags.c_contiguous:
        raise TypeError(f"expected a contiguous array of {kind.__name__}")
    return array


def _read_whole(path: Path) -> bytes | None:
    """The code, unless it is missing or does not match the digest in front of it."""
    with suppress(OSError):
        content = path.read_bytes()
        if hashlib.sha256(content[32:]).digest() == content[:32]:
            return content[32:]
    return None


def _cache_folder() -> Path:
    """Beside the package if that can be written, or else the user's own."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for folder in (Path(__file__).with_name("__pycache__"), Path(home, "pyomo_lsp")):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return Path(tempfile.mkdtemp(prefix="pyomo_lsp"))
