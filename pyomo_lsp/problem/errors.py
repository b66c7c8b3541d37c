"""The errors that callers catch, and help with wording them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

# A longer value shows only its start and its end, so that a message stays readable.
_LONGEST_QUOTE = 70
_QUOTED_START = 60
_QUOTED_END = 6
_LEAST_LIKENESS = 0.5  # half of the letters agree
_MOST_CHOICES = 12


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
    """Show a user's value, short enough for a message."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to write out an integer of thousands of digits
        return "a number of thousands of digits"
    if len(text) <= _LONGEST_QUOTE:
        return text
    return f"{text[:_QUOTED_START]}…{text[-_QUOTED_END:]}"


def listed(values: Sequence[object], most: int = 5) -> str:
    shown = ", ".join(quoted(value) for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def check_options(given: Iterable[str], known: Sequence[str]) -> None:
    for key in given:
        if key not in known:
            raise InputError(f"unknown option {key!r}; {suggestion(key, known)}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """End a sentence by pointing to the nearest known word, or by listing them."""
    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in reversed(choices)}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=_LEAST_LIKENESS)
    if nearest:
        return f"did you mean {by_lower_case[nearest[0]]!r}?"
    return f"use one of {listed(choices, _MOST_CHOICES)}"
