"""What was probably meant by a key, or an argument of a typed class, that is not known."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches

from .dialect import spelt, worded
from .fields import ITEM_KEYS, RESOURCE_KEYS, ROUTE_KEYS, SERVICE_KEYS, STORE_KEYS, TOP_KEYS, USE_KEYS

# Shares of the letters that agree. Keys have many letters in common: `target` has half of those of `stores`.
_A_SLIP = 0.85
_ALIKE = 0.7

# Each part's keys, with its name in a file and in Python.
_PARTS = (
    (TOP_KEYS, "the instance", "Instance.build"),
    (ITEM_KEYS, "an item", "Item"),
    (SERVICE_KEYS, "'service'", "Service"),
    (RESOURCE_KEYS, "a resource", "Resource"),
    (ROUTE_KEYS, "a route", "Route"),
    (USE_KEYS, "a route's 'uses'", "Use"),
    (STORE_KEYS, "a store", "Store"),
)


def key_suggestion(given: str, known: Collection[str]) -> str | None:
    """End a sentence by pointing to a near key, or to the part that has this one. None if neither exists."""
    word = given.lower()
    if slips := get_close_matches(word, known, n=1, cutoff=_A_SLIP):
        return _did_you_mean(slips)
    if homes := [worded(file=file, python=call) for keys, file, call in _PARTS if word in map(spelt, keys)]:
        return f"it belongs to {_any_of(homes)}"
    sharing_words = [key for key in known if _words(word) <= _words(key)]
    near = sharing_words or get_close_matches(word, known, n=1, cutoff=_ALIKE)
    return _did_you_mean(near) if near else None


def _words(key: str) -> set[str]:
    return set(key.replace(" ", "_").split("_"))


def _did_you_mean(keys: Sequence[str]) -> str:
    return f"did you mean {_any_of([repr(key) for key in keys])}?"


def _any_of(choices: Sequence[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
