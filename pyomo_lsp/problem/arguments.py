"""Refuse an argument of a public function that is of another kind than it takes, and say what to give."""

import os
from collections.abc import Iterable
from numbers import Number
from typing import Any

from .errors import InputError, quoted

# By the name of a class, since most of them stand in higher layers.
_HOW_TO_GET = {
    "Instance": "use Instance.build, read_instance or from_dict",
    "Plan": "give a result's plan, if it has one, or Plan(lots)",
    "Result": "give what solve returns, or one point of a frontier",
    "Simulation": "give what simulate returns",
    "Backtest": "give what backtest returns",
    "Axes": "give one from matplotlib, or leave it out",
}


def check_class(argument: str, value: object, wanted: type) -> None:
    if isinstance(value, wanted):
        return
    attribute = wanted.__name__.lower()
    holds_one = isinstance(getattr(value, attribute, None), wanted)
    fix = f"give its .{attribute}" if holds_one else _HOW_TO_GET[wanted.__name__]
    raise wrong_kind(argument, value, _one(wanted), fix)


def check_path(argument: str, value: object) -> None:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or "\0" in text:
        raise wrong_kind(argument, value, "a path", "give text or a pathlib.Path")


def checked_list(argument: str, values: Any, fix: str) -> list[Any]:
    """Text and a data frame can be gone through too, but would give letters or headings."""
    has_entries = isinstance(values, Iterable) and getattr(values, "ndim", 1) == 1
    if not has_entries or isinstance(values, str | bytes):
        raise wrong_kind(argument, values, "a list", fix)
    return list(values)


def wrong_kind(argument: str, value: object, expected: str, fix: str) -> InputError:
    is_short = value is None or isinstance(value, str | Number | type)
    given = quoted(value) if is_short else _one(type(value))
    return InputError(f"{argument}: expected {expected}, not {given}; {fix}")


def _one(kind: type) -> str:
    return f"{'an' if kind.__name__[0].lower() in 'aeiou' else 'a'} {kind.__name__}"
