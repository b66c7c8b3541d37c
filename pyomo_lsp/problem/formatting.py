"""Numbers as messages and reports show them."""

_MOST_DECIMALS = 6
_AS_GOOD_AS_ONE = 1 - 1e-9
_SHOWN_IN_FULL = (0.1, 1e15)  # sizes outside these get three digits, and perhaps an exponent
_NO_DECIMALS_FROM = 1e5


def percent(level: float) -> str:
    """Show two decimals, or as many as it takes not to round up to 100%."""
    decimals = 2
    while decimals < _MOST_DECIMALS and level < _AS_GOOD_AS_ONE and round(100 * level, decimals) == 100:
        decimals += 1
    rounded = round(100 * level, decimals) + 0.0  # turns -0.0 into 0.0
    return f"{rounded:.{decimals}f}%"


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
