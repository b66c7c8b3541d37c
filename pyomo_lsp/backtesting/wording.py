"""A backtest in plain words and small tables, for the terminal and the page."""

import numpy as np

from ..problem.formatting import amount, percent
from ..problem.instance import shop_of
from ..reporting.verdict import meaning
from .outcome import Backtest

TITLES = ("Optimised", "MRP")


def verdict(result: Backtest) -> list[str]:
    if not result.periods:
        return ["The replay was interrupted before its first period."]
    (ours, mrp), instance, periods = result.policies, result.instance, result.periods
    saving = 1 - ours.cost / mrp.cost if mrp.cost else 0.0
    sentences = [
        f"Over {len(periods)} period{'s' * (len(periods) > 1)} ({periods[0]} to {periods[-1]}), the plans "
        f"delivered a {shop_of(instance).measure.title} of {percent(ours.service_level)}, against a "
        f"promise of {percent(instance.service.target or 0)}.",
        f"They cost {amount(ours.cost)}, which is {abs(saving):.1%} {'less' if saving >= 0 else 'more'} "
        f"than textbook MRP, which delivered {percent(mrp.service_level)}.",
    ]
    if mrp.overloads:
        name, period, load, limit = max(mrp.overloads, key=lambda own: own[2] - own[3])
        sentences.append(
            "MRP ignores capacity, and could not have been carried out: it overloads a machine "
            f"{len(mrp.overloads):,} times, worst in {period}, with {amount(load)} on {name!r} against "
            f"{amount(limit)}."
        )
    return (
        sentences
        + ["The replay was interrupted."] * (result.stop_reason == "interrupted")
        + [meaning(shop_of(instance))]
    )


def comparison(result: Backtest) -> list[list[str]]:
    policies, sold = result.policies, result.demand.any(axis=1)
    parts = [key for key in policies[0].cost_parts if any(policy.cost_parts[key] for policy in policies)]
    rows = {
        "Service delivered": [percent(policy.service_level) for policy in policies],
        "Cost": [amount(policy.cost) for policy in policies],
        **{
            f"… of {key.removesuffix('_cost')}": [amount(policy.cost_parts[key]) for policy in policies]
            for key in parts
        },
        "Mean stock (units)": [amount(policy.mean_stock) for policy in policies],
        "Lots started": [f"{np.count_nonzero(policy.route_production):,}" for policy in policies],
        "Setups changed from plan to plan": [f"{policy.setups_changed:.0%}" for policy in policies],
        "Items served below 50%": [
            f"{np.count_nonzero(policy.item_service_level[sold] < 0.5):,}" for policy in policies
        ],
        "Overloaded machine-periods": [f"{len(policy.overloads):,}" for policy in policies],
    }
    return [["", *TITLES], *([name, *cells] for name, cells in rows.items())]


def worst_served(result: Backtest, count: int) -> list[list[str]]:
    instance, levels = result.instance, [policy.item_service_level for policy in result.policies]
    rows = [
        [
            f"{instance.item_names[k]} {instance.descriptions[k]}".strip(),
            amount(result.demand[k].sum()),
            *(percent(own[k]) for own in levels),
        ]
        for k in np.argsort(levels[0], kind="stable")[:count]
    ]
    return [["Worst served", "Demand", *TITLES], *rows]
