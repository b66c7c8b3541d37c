"""A price on shortage in place of each promise, and its correction by the service delivered so far.

The cheapest way to keep a promise over time has one steady price, the Lagrange multiplier of that promise.
A target for each plan has not: its price swings with the stock that the plan happens to start from.
"""

import math
from dataclasses import replace

import numpy as np

from ..problem.errors import quoted
from ..problem.fields import Service
from ..problem.instance import Instance, shop_of
from ..replanning.achieved import Achieved
from ..replanning.aim import aim_allowing
from ..tables.cells.numbers import significant
from .rolling import share_not_averted, with_open_end, with_rolling_deviations
from .standard_cost import without_standard_cost

Prices = dict[str | None, float]
"""For each unit that is late, in each period. By group, with None for the plant."""

MOST_PRICE = 1e12

_SHARE_OF_ALLOWANCE = 0.98  # of the shortage that a promise allows; a promise is a floor, not a mean
_GAIN = 0.25  # the logarithm of the price rises by this for each period's allowance that was overspent
_SHARE_OF_A_LEAD = 0.5  # shortage comes in lumps, so a lead is mostly one that has not come yet
_MOST_CORRECTION = 10  # as a factor, either way
_DIGITS = 3  # so that the price that is printed is the one that was used


def priceable(service: Service) -> dict[str | None, float]:
    """The targets that a price can stand for: those that items share, and that allow some shortage."""
    of_the_plant = service.target if service.scope == "aggregate" else None
    targets = [(None, of_the_plant), *(service.groups or {}).items()]
    return {group: target for group, target in targets if target and target < 1}


def whose(group: str | None) -> str:
    return "the plant's target" if group is None else f"the target of group {quoted(group)}"


def allowed_shortage(target: float) -> float:
    """As a share of demand."""
    return _SHARE_OF_ALLOWANCE * (1 - target)


def corrected(price: float, target: float, achieved: float, periods: int) -> float:
    """Integral control: the price moves with the shortage so far, beyond what those periods were allowed."""
    overspent = periods * ((1 - achieved) / allowed_shortage(target) - 1)
    if overspent < 0:
        overspent *= _SHARE_OF_A_LEAD
    most = math.log(_MOST_CORRECTION)
    return rounded(price * math.exp(min(max(_GAIN * overspent, -most), most)))


def corrected_prices(service: Service, calibrated: Prices, so_far: Achieved) -> Prices:
    """A price without a level stays as it is."""
    targets = priceable(service)
    prices = dict(calibrated)
    for group in calibrated.keys() & so_far.levels.keys():
        prices[group] = corrected(calibrated[group], targets[group], so_far.levels[group], so_far.periods)
    return prices


def aim_of(target: float, calibrated: float, price: float) -> float:
    """The level that a corrected price steers for: it allows as much less shortage as it is higher."""
    return aim_allowing((1 - target) * calibrated / price, target)


def rounded(price: float) -> float:
    return float(significant(np.array(price), _DIGITS))


def priced(instance: Instance, prices: Prices) -> Instance:
    """The instance for one period's plan: with the prices as backlog costs, and without their targets.

    An item under two promises pays the higher price, which serves both.
    """
    by_item = np.zeros(len(instance.item_names))
    for group, price in prices.items():
        items = shop_of(instance).groups.items_in(group)
        by_item[items] = np.maximum(by_item[items], price)
    by_period = (by_item * instance.service_weight)[:, None] * share_not_averted(instance)
    service = instance.service
    left = {group: target for group, target in (service.groups or {}).items() if group not in prices}
    return replace(
        with_rolling_deviations(with_open_end(without_standard_cost(instance))),
        service=replace(service, target=None if None in prices else service.target, groups=left or None),
        backlog_cost=instance.backlog_cost + by_period,
    )
