"""Keys and messages as Python spells them, where that differs from an instance file."""

import inspect
import keyword
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast

from ..errors import InputError, suggestion
from ..fields import ITEM_KEYS

_Function = TypeVar("_Function", bound=Callable[..., Any])


def python_name(name: str) -> str:
    """The keyword argument for a key: `yield` is `yield_`."""
    return f"{name}_" if keyword.iskeyword(name) else name


_IN_PYTHON = {
    **{f": {name}: ": f": {python_name(name)}: " for name in ITEM_KEYS if keyword.iskeyword(name)},
    "must be true or false": "must be True or False",
    "set that to true": "set that to True",
    "must be a list in [ ]": "must be a list, an array or a Series",
    "must be an object with keys in { }": "must be a dict or a Series, by name",
    "the key '": "the argument '",
    "leave the key out": "leave it out",
    "a service target (--target)": "service=Service(target=…)",
    ", [key]: ": ", as a name: ",
}


@contextmanager
def in_python_words() -> Iterator[None]:
    """Reword the faults that the checks of an instance file find."""
    try:
        yield
    except InputError as error:
        message = str(error)
        for in_a_file, in_python in _IN_PYTHON.items():
            message = message.replace(in_a_file, in_python)
        raise InputError(message) from None


def suggesting(function: _Function) -> _Function:
    """Name the nearest keyword for a misspelt one, which Python does only from 3.13 on."""
    parameters = list(inspect.signature(function).parameters.values())[1:]
    known = dict.fromkeys(each.name for each in parameters if each.kind is not each.VAR_POSITIONAL)
    called = function.__qualname__.removesuffix(".__init__").replace("Building.", "Instance.")

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for name in keywords:
            if name not in known:
                raise TypeError(f"{called}() has no argument {name!r}; {suggestion(name, known)}")
        return function(*arguments, **keywords)

    return cast(_Function, checked)
