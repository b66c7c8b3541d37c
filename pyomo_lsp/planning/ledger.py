"""Aim each plan so that the service delivered over time is the one promised (Meistering and Stadtler 2017)."""

_LEAST_SHORTAGE, _MOST_SHORTAGE = 0.4, 2.5  # against what the promise allows


def aim(target: float, achieved: float, periods: int, horizon: int) -> float:
    """The target that makes up within one horizon for what `periods` periods have fallen short, or gone beyond."""
    allowed = (1 - target) + (achieved - target) * periods / horizon
    allowed = min(max(allowed, _LEAST_SHORTAGE * (1 - target)), _MOST_SHORTAGE * (1 - target), 1 - target / 2)
    return round(1 - allowed, 6) if target < 1 else target
