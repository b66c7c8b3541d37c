"""A backtest in plain words and small tables, for the terminal and the page."""

import numpy as np

from ..problem.formatting import amount, counted, percent
from ..problem.instance import shop_of
from ..reporting.verdict import meaning
from .outcome import Backtest, Policy

TITLES = ("Optimised", "MRP")

_BADLY_SERVED = 0.5


def verdict(result: Backtest) -> list[str]:
    if not result.periods:
        return ["The replay was interrupted before its first period."]
    optimised, mrp = result.policies
    shop = shop_of(result.instance)
    periods = result.periods
    span = "1 period" if len(periods) == 1 else f"{len(periods)} periods"
    saving = 1 - optimised.cost / mrp.cost if mrp.cost else 0.0
    sentences = [
        f"Over {span} ({periods[0]} to {periods[-1]}), the plans delivered a {shop.measure.title} of "
        f"{percent(optimised.service_level)}, against a promise of "
        f"{percent(result.instance.service.target or 0)}.",
        f"They cost {amount(optimised.cost)}, which is {abs(saving):.1%} {'less' if saving >= 0 else 'more'} "
        f"than textbook MRP, which delivered {percent(mrp.service_level)}.",
    ]
    if mrp.overloads:
        excesses = [load - limit for _, _, load, limit in mrp.overloads]
        name, period, load, limit = mrp.overloads[np.argmax(excesses)]
        sentences.append(
            "MRP ignores capacity, and could not have been carried out: it overloads a machine "
            f"{len(mrp.overloads):,} times, worst in {period}, with {amount(load)} on {name!r} against "
            f"{amount(limit)}."
        )
    if mrp.lots_cut:
        lots = counted(mrp.lots_cut, "lot")
        scarcest = result.instance.item_names[mrp.lots_held_up.argmax()]
        sentences.append(f"MRP had to cut or put off {lots} for lack of components, most often {scarcest!r}.")
    if result.stop_reason == "interrupted":
        sentences.append("The replay was interrupted.")
    return [*sentences, meaning(shop)]


def comparison(result: Backtest) -> list[list[str]]:
    """The policies side by side, under a header."""
    policies = result.policies
    was_sold = result.demand.any(axis=1)
    has_bill = len(shop_of(result.instance).bill) > 0
    paid = [key for key in policies[0].cost_parts if any(policy.cost_parts[key] for policy in policies)]

    def column(policy: Policy) -> dict[str, str]:
        badly_served = np.count_nonzero(policy.item_service_level[was_sold] < _BADLY_SERVED)
        return {
            "Service delivered": percent(policy.service_level),
            "Cost": amount(policy.cost),
            **{f"… of {key.removesuffix('_cost')}": amount(policy.cost_parts[key]) for key in paid},
            "Mean stock (units)": amount(policy.mean_stock),
            "Lots started": f"{np.count_nonzero(policy.route_production):,}",
            **({"Lots cut for lack of components": f"{policy.lots_cut:,}"} if has_bill else {}),
            "Setups changed from plan to plan": f"{policy.setups_changed:.0%}",
            f"Items served below {_BADLY_SERVED:.0%}": f"{badly_served:,}",
            "Overloaded machine-periods": f"{len(policy.overloads):,}",
        }

    optimised, mrp = map(column, policies)
    return [["", *TITLES], *([name, optimised[name], mrp[name]] for name in optimised)]


def worst_served(result: Backtest, count: int) -> list[list[str]]:
    """The items that the optimised plans served worst, under a header."""
    optimised, _ = result.policies
    is_only_used = shop_of(result.instance).bill.is_component & ~result.demand.any(axis=1)
    worst_first = np.argsort(optimised.item_service_level, kind="stable")
    rows = [
        [
            _label(result, item),
            amount(result.demand[item].sum()),
            *(percent(policy.item_service_level[item]) for policy in result.policies),
        ]
        for item in worst_first[~is_only_used[worst_first]][:count]
    ]
    return [["Worst served", "Demand", *TITLES], *rows]


def components(result: Backtest, count: int) -> list[list[str]]:
    """Those whose stock cost the two policies most, under a header. Without a bill there is no table."""
    items = np.flatnonzero(shop_of(result.instance).bill.is_component)
    if not items.size:
        return []
    holding_cost = result.instance.holding_cost[:, : len(result.periods)]
    paid = np.sum([holding_cost * policy.on_hand for policy in result.policies], axis=(0, 2))
    optimised, mrp = result.policies
    rows = [
        [
            _label(result, item),
            amount(optimised.taken[item].sum()),
            amount(optimised.on_hand[item].mean()),
            amount(mrp.on_hand[item].mean()),
            f"{mrp.lots_held_up[item]:,}",
        ]
        for item in items[np.argsort(-paid[items], kind="stable")][:count]
    ]
    return [["Component", "Taken", "Mean stock", "MRP's stock", "MRP's lots held up"], *rows]


def _label(result: Backtest, item: int) -> str:
    return f"{result.instance.item_names[item]} {result.instance.descriptions[item]}".strip()
