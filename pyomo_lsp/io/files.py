"""Read bytes within the size limit, and write files whole or not at all."""

import os
import stat
import sys
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..problem.arguments import check_path
from ..problem.errors import InputError
from ..problem.size_caps import MAX_FILE_BYTES
from .file_kinds import split_sheet

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    """A path of "-" is standard input."""
    try:
        if os.fspath(path) == "-":
            content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                check_file_size(os.fstat(file.fileno()).st_size)
                content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}; check the path") from None
    check_file_size(len(content))
    return content


def check_file_size(size: int, what: str = "the file") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{what} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB; keep only the items and "
            "periods to plan"
        )


def check_output(path: PathLike, suffixes: Sequence[str], inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    check_path("path", path)
    path = Path(path)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the output's name must end in {' or '.join(suffixes)}")
    with _writing(path):
        if path.exists():
            files = [split_sheet(os.fspath(source))[0] for source in inputs]
            if any(os.path.exists(file) and path.samefile(file) for file in files):
                raise InputError(f"{path}: the output would overwrite an input; choose another name")
            if not path.is_file() or not os.access(path, os.W_OK):
                raise InputError(
                    f"{path}: cannot be written, as it is read-only or not a file; choose another name"
                )
        probe = _beside(path)
        try:
            probe.touch()
        finally:
            probe.unlink(missing_ok=True)


@contextmanager
def atomically(path: PathLike) -> Iterator[Path]:
    """A temporary path to write, which takes the place of `path` only if all goes well."""
    target = Path(os.path.realpath(path))
    temporary = _beside(target)
    with _writing(path):
        try:
            yield temporary
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with atomically(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def _beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.tmp")


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise InputError(f"{path}: cannot be written: {cause}; choose another place") from None
