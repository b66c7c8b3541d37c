"""Read and write numbers as people do: counts, amounts, and fractions such as 0.95 or 95%."""

from numbers import Integral, Real

from .errors import InputError, quoted


def parse_fraction(value: object, *, zero: bool = False) -> float:
    """A level or gap in (0, 1], or in [0, 1] if `zero` is allowed."""
    try:
        if isinstance(value, str):
            text = value.strip().replace(",", ".")
            number = round(float(text[:-1]) / 100, 15) if text.endswith("%") else float(text)
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = float(value)
        else:
            raise ValueError
    except (ValueError, OverflowError):
        raise InputError(f"{quoted(value)} is not a fraction; write it as 0.95 or 95%") from None
    if 1 < number <= 100:
        raise InputError(f"{number:g} is above 1; write {number / 100:g} or {number:g}%")
    if not (0 < number <= 1 or (zero and number == 0)):
        raise InputError(f"{quoted(value)} must be {'at least' if zero else 'above'} 0 and at most 1")
    return number


def whole_number(name: str, value: object, least: int, most: int = 2_000_000_000) -> int:
    """An option that counts something must be a whole number within these limits."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {quoted(value)}")
    return int(value)


def percent(level: float) -> str:
    """Two decimals, or as many as it takes not to round up to 100%."""
    digits = 2
    while digits < 6 and level < 1 - 1e-9 and round(100 * level, digits) == 100:
        digits += 1
    return f"{round(100 * level, digits) + 0.0:.{digits}f}%"


def amount(value: float) -> str:
    """A quantity or a cost for reading, in any unit."""
    if abs(value) >= 1e15 or 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.2f}".removesuffix(".00")
