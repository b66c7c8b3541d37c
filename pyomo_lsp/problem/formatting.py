"""Numbers as messages and reports show them."""

import math

_MOST_DECIMALS = 6
_AS_GOOD_AS_ONE = 1 - 1e-9
_SHOWN_IN_FULL = (0.1, 1e15)  # sizes outside these get three digits, and perhaps an exponent
_NO_DECIMALS_FROM = 1e5
_GAP_STEPS_PER_PERCENT = 1000
_ROUNDING_IN_STEPS = 1e-6  # so that a gap of just 0.1% is not rounded up to 0.101%


def percent(level: float) -> str:
    """Show two decimals, or as many as it takes not to round up to 100%."""
    decimals = 2
    while decimals < _MOST_DECIMALS and level < _AS_GOOD_AS_ONE and round(100 * level, decimals) == 100:
        decimals += 1
    rounded = round(100 * level, decimals) + 0.0  # turns -0.0 into 0.0
    return f"{rounded:.{decimals}f}%"


def gap_percent(gap: float) -> str:
    """Round up, so that a plan is never said to be closer to optimal than is proven."""
    steps = math.ceil(100 * _GAP_STEPS_PER_PERCENT * gap - _ROUNDING_IN_STEPS)
    return f"{steps / _GAP_STEPS_PER_PERCENT:g}%"


def proven(gap: float, lower_bound: float) -> str:
    return f"It is at most {gap_percent(gap)} from optimal: no plan costs less than {amount(lower_bound)}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(value: float) -> str:
    """Show a quantity or a cost, in any unit."""
    smallest, largest = _SHOWN_IN_FULL
    if abs(value) >= largest or 0 < abs(value) < smallest:
        return f"{value:.3g}"
    if abs(value) >= _NO_DECIMALS_FROM:
        return f"{value:,.0f}"
    return f"{value:,.2f}".removesuffix(".00")
