"""Aim each plan so that the service delivered over time is the one promised (Meistering and
Stadtler 2017).
"""

_GAIN = 4  # only the first period of a plan is carried out, so a whole horizon would be too slow
_LEAST_SHORTAGE, _MOST_SHORTAGE = 0.2, 5  # against what the promise allows


def aim(target: float, achieved: float, periods: int, horizon: int) -> float:
    """The target that makes up for what `periods` periods have fallen short of the promise,
    or gone beyond it.
    """
    lead = (achieved - target) * periods / horizon
    if lead > 0:  # an early lead is mostly luck, and a loss is dear to make up
        lead *= periods / (periods + horizon)
    allowed = 1 - target + _GAIN * lead
    allowed = min(max(allowed, _LEAST_SHORTAGE * (1 - target)), _MOST_SHORTAGE * (1 - target), 1 - target / 2)
    return round(1 - allowed, 6) if target < 1 else target
