"""Single values as people write them, in a file, a flag or a keyword: "95%", "Beta", "β"."""

from collections.abc import Mapping
from numbers import Integral, Real

from .demand import DISTRIBUTIONS
from .errors import InputError, quoted, suggestion
from .measures import MEASURES

SCOPES = ("aggregate", "separate")

MOST_COUNTED = 2_000_000_000  # solvers hold their options in 32 bits
_DIGITS_OF_A_FLOAT = 15  # rounding to these makes "7.1%" the same number as 0.071


def parse_fraction(value: object, *, zero: bool = False) -> float:
    """Read a level or a gap in (0, 1], or in [0, 1] if `zero` is allowed."""
    try:
        number = _number(value)
    except (ValueError, OverflowError):
        raise InputError(f"{quoted(value)} is not a fraction; write it as 0.95 or 95%") from None
    if 1 < number <= 100:
        raise InputError(
            f"{number:g} is above 1; if it is in per cent, write {number / 100:g} or {number:g}%"
        )
    if not (0 < number <= 1 or (zero and number == 0)):
        raise InputError(f"{quoted(value)} must be {'at least' if zero else 'above'} 0 and at most 1")
    return number


def _number(value: object) -> float:
    if isinstance(value, str):
        text = value.strip().replace(",", ".")
        if text.endswith("%"):
            return round(float(text[:-1]) / 100, _DIGITS_OF_A_FLOAT)
        return float(text)
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    raise ValueError


def whole_number(name: str, value: object, least: int, most: int = MOST_COUNTED) -> int:
    """An option that counts something must be a whole number within these limits."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {quoted(value)}")
    return int(value)


def parse_measure(value: object) -> str:
    spellings = {word: name for name, measure in MEASURES.items() for word in (name, measure.symbol)}
    return _word(value, spellings)


def parse_scope(value: object) -> str:
    return _word(value, {scope: scope for scope in SCOPES})


def parse_distribution(value: object) -> str:
    return _word(value, {name: name for name in DISTRIBUTIONS})


def _word(value: object, spellings: Mapping[str, str]) -> str:
    try:
        word = str(value).strip().lower()
    except ValueError:  # an integer that is too long to write out
        word = ""
    if word not in spellings:
        known = dict.fromkeys(spellings.values())
        raise InputError(f"{quoted(value)} is not known; {suggestion(word, known)}")
    return spellings[word]
