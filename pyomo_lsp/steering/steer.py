"""`steer`: this period's instance, with a price on shortage that keeps the promise over time."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..planning.solving import checked
from ..problem.errors import InputError, blaming, quoted
from ..problem.fields import Service
from ..problem.formatting import counted, percent
from ..problem.instance import Instance
from ..replanning.achieved import Achieved, check_has_target
from .prices import MOST_PRICE, Prices, corrected_prices, priceable, priced, whose

_STEERED = ", steered"
_ALLOWS_NO_SHORTAGE = "a target of 100% allows no shortage, so no price stands for it"


def steer(
    instance: Instance,
    *,
    price: float | str | None = None,
    group_prices: Mapping[str, float | str] | None = None,
    achieved: float | str | None = None,
    achieved_periods: int | None = None,
    achieved_groups: Mapping[str, float | str] | None = None,
    log: Callable[[str], None] | None = None,
) -> Instance:
    """Give the instance to solve when only its first period will be carried out.

    `price` and `group_prices` are those that `calibrate` gave, the same in each period. The `achieved`
    keywords say what has been delivered since, as those of `solve` do. `log` is called with a line for each
    target. In the new instance, a backlog cost takes the place of each target that has a price.

    Raises `InputError` if a price or a level has no target, or if `instance` is steered already.
    """
    service = unsteered(instance).service
    calibrated = _read_prices(service, price, group_prices)
    so_far = Achieved.read(service, achieved, achieved_groups, achieved_periods)
    for group in so_far.levels:
        if group not in calibrated:
            raise InputError(f"{whose(group)} has no price to correct; give one, or give its level to solve")
    prices = corrected_prices(service, calibrated, so_far)
    if log:
        for group, target in priceable(service).items():
            log(_describe(group, prices.get(group), target, so_far))
    return replace(priced(instance, prices), name=instance.name + _STEERED)


def unsteered(instance: Instance) -> Instance:
    if checked(instance).name.endswith(_STEERED):
        raise InputError(f"{quoted(instance.name)} is steered already; give the instance that import wrote")
    return instance


def _read_prices(
    service: Service, of_the_plant: float | str | None, of_groups: Mapping[str, float | str] | None
) -> Prices:
    if not isinstance(of_groups, Mapping | None):
        raise InputError("group_prices: give a price for each group, as in {'A': 12.5}")
    prices: Prices = {}
    if of_the_plant is not None:
        with blaming("--price"):
            prices[None] = _price(of_the_plant, service, None)
    for group, price in (of_groups or {}).items():
        with blaming(f"--group-price {quoted(group)}"):
            check_has_target(service, group)
            prices[group] = _price(price, service, group)
    if not prices:
        raise InputError("give --price or --group-price; pyomo-lsp calibrate finds them from a history")
    return prices


def _price(given: float | str, service: Service, group: str | None) -> float:
    if group not in priceable(service):
        raise InputError(why_not_priceable(service) if group is None else _ALLOWS_NO_SHORTAGE)
    try:
        price = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        price = math.nan
    if not 0 < price < MOST_PRICE:
        raise InputError(f"give a number above 0 and below {MOST_PRICE:g}, not {quoted(given)}")
    return price


def why_not_priceable(service: Service) -> str:
    """Of the plant's target."""
    if not service.target:
        return "the instance has no service target for a price to stand for; import it with --target"
    if service.scope == "separate":
        return "one price cannot keep each item's own target; steer those with solve --achieved"
    return _ALLOWS_NO_SHORTAGE


def _describe(group: str | None, price: float | None, target: float, so_far: Achieved) -> str:
    if price is None:
        return f"No price is given for {whose(group)}, so it stays {percent(target)}."
    line = f"A late unit costs {price:g} a period, in place of {whose(group)}, {percent(target)}"
    if group not in so_far.levels:
        return f"{line}."
    return f"{line}: {percent(so_far.levels[group])} was delivered in {counted(so_far.periods, 'period')}."
