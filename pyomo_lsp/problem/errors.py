"""The errors that callers catch, and help with wording them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """An instance, plan, table or option is wrong. The message names the place and the fix."""


class SolverError(RuntimeError):
    """The solver is missing, unlicensed or failed."""


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Put a file's or an item's name in front of input errors."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 70 else f"{text[:60]}…{text[-6:]}"


def listed(values: Sequence[object], most: int = 5) -> str:
    shown = ", ".join(quoted(value) for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a sentence that points to the nearest known word, or lists them."""
    choices = list(known)
    nearest = get_close_matches(word.lower(), choices, n=1, cutoff=0.5)
    return f"did you mean {nearest[0]!r}?" if nearest else f"use one of {listed(choices, 12)}"
