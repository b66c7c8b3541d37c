"""Where Numba keeps the compiled kernels, and whether what is there can be trusted.

Numba's default is the package's own folder, where pip would leave the files behind. It also runs whatever
machine code it finds, so a folder is used only if it matches the checksum that it was sealed with.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from .loops import Loops

_NAME = "pyomo_lsp"
_SEAL = "checksum"
_OTHERS_MAY_WRITE = 0o022


def cache_folder(loops: Loops) -> Path | None:
    """This installation's folder on this kind of processor; None if nowhere can be written."""
    for home in _homes():
        with suppress(OSError):
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=home).close()
            folder = home / f"{_installation()}-{loops.name}"
            # Numba turns to the package's own folder if it may not write here, as after a run under sudo.
            if all(os.access(place, os.W_OK) or not place.exists() for place in [folder, *folder.glob("*/")]):
                return folder
    return None


def seal(folder: Path, loops: Loops) -> None:
    (folder / _SEAL).write_bytes(_checksum(folder, loops))


def is_sealed(folder: Path, loops: Loops) -> bool:
    """False if the folder is missing, unfinished or damaged, or was made from other sources."""
    try:
        return (folder / _SEAL).read_bytes() == _checksum(folder, loops)
    except OSError:
        return False


def _homes() -> Iterator[Path]:
    """The best first."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, _NAME).absolute()
    with suppress(OSError, RuntimeError):  # the user may have no home
        if (own := user_cache_path(_NAME, appauthor=False)).is_absolute():
            yield own
    with suppress(OSError):
        yield _private_temporary_folder()


def _private_temporary_folder() -> Path:
    """Loading a cache runs its code, so nobody else may have been able to write it."""
    if sys.platform == "win32":  # where each user has a temporary folder of their own
        return Path(tempfile.gettempdir(), _NAME)
    folder = Path(tempfile.gettempdir(), f"{_NAME}-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if folder.is_symlink() or status.st_uid != os.getuid() or status.st_mode & _OTHERS_MAY_WRITE:
        raise PermissionError(folder)
    return folder


def _installation() -> str:
    """Machines of several kinds may share one home."""
    from llvmlite import binding

    processor = [binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # not every system tells
        processor.append(binding.get_host_cpu_features().flatten())
    # Numba's settings in the environment can change the code that it makes.
    settings = sorted(pair for pair in os.environ.items() if pair[0].startswith("NUMBA_"))
    identity = [__file__, sys.version, _numba_source(), processor, settings]
    return hashlib.sha256(repr(identity).encode()).hexdigest()[:16]


def _numba_source() -> Path:
    spec = find_spec("numba")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'numba'")
    return Path(spec.origin)


def _checksum(folder: Path, loops: Loops) -> bytes:
    """Of the compiled files, and of the dates of the sources whose change makes Numba compile again."""
    checksum = hashlib.sha256()
    for source in [_numba_source(), *loops.sources]:
        status = source.stat()
        checksum.update(f"{status.st_mtime_ns} {status.st_size}".encode())
    for compiled in sorted(folder.glob("*/*")):
        checksum.update(compiled.name.encode() + compiled.read_bytes())
    return checksum.hexdigest().encode()
