"""Files and Python calls share their checks, and a fault is worded for the one that is being checked."""

import keyword
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IS_PYTHON = ContextVar("is_python", default=False)


@contextmanager
def in_python_words() -> Iterator[None]:
    token = _IS_PYTHON.set(True)
    try:
        yield
    finally:
        _IS_PYTHON.reset(token)


def worded(*, file: str, python: str) -> str:
    return python if _IS_PYTHON.get() else file


def python_name(name: str) -> str:
    """The keyword argument for a key: `yield` is `yield_`."""
    return f"{name}_" if keyword.iskeyword(name) else name


def spelt(key: str) -> str:
    return worded(file=key, python=python_name(key))


def missing(key: str) -> str:
    return f"the {worded(file='key', python='argument')} {spelt(key)!r} is missing; add it"
