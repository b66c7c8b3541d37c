"""Help for a call whose arguments do not fit, where Python's own message gives none."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from ..dialect import in_python_words
from ..unknown_keys import key_suggestion

_Function = TypeVar("_Function", bound=Callable[..., Any])


def suggesting(function: _Function) -> _Function:
    """Say what was probably meant by a keyword that is not known."""
    parameters = list(inspect.signature(function).parameters.values())[1:]
    known = dict.fromkeys(each.name for each in parameters if each.kind is not each.VAR_POSITIONAL)
    called = function.__qualname__.removesuffix(".__init__").replace("Building.", "Instance.")

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for name in keywords:
            if name not in known:
                with in_python_words():
                    fix = key_suggestion(name, known) or f"help(pyomo_lsp.{called}) lists those that it has"
                raise TypeError(f"{called}() has no argument {name!r}; {fix}")
        return function(*arguments, **keywords)

    return cast(_Function, checked)


def pointing_to_build(constructor: _Function) -> _Function:
    """The constructor of `Instance` takes dozens of arrays, and is easily taken for `Instance.build`."""

    @wraps(constructor)
    def checked(*arguments: Any, **keywords: Any) -> None:
        try:
            constructor(*arguments, **keywords)
        except TypeError as error:
            raise TypeError(
                "to make an Instance, call Instance.build(items, …) or Instance.from_dict"
            ) from error

    return cast(_Function, checked)
