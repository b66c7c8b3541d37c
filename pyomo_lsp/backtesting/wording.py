"""A backtest in plain words and small tables, for the terminal and the page."""

import numpy as np

from ..problem.formatting import amount, counted, percent
from ..problem.instance import shop_of
from ..reporting.verdict import groups_against_targets, meaning
from .figures import BacktestFields, Policy, only_used

TITLES = ("Optimised", "MRP")

_BADLY_SERVED = 0.5


def verdict(result: BacktestFields) -> list[str]:
    if not result.periods:
        return ["The replay was interrupted before its first period."]
    optimised, mrp = result.policies
    shop = shop_of(result.instance)
    periods = result.periods
    span = "1 period" if len(periods) == 1 else f"{len(periods)} periods"
    service = result.instance.service
    promise = f", against a promise of {percent(service.target)}" if service.target else ""
    sentences = [
        f"Over {span} ({periods[0]} to {periods[-1]}), the plans delivered a {shop.measure.title} of "
        f"{percent(optimised.service_level)}{promise}.",
        *_cause(result),
        _against_mrp(result),
    ]
    if service.groups:
        sentences.append(groups_against_targets(optimised.group_service_level, service.groups))
    if mrp.overloads:
        excesses = [load - limit for _, _, load, limit in mrp.overloads]
        name, period, load, limit = mrp.overloads[np.argmax(excesses)]
        sentences.append(
            "MRP ignores capacity, and could not have been carried out: it overloads a machine "
            f"{counted(len(mrp.overloads), 'time')}, worst in {period}, with {amount(load)} on {name!r} "
            f"against {amount(limit)}."
        )
    if mrp.overfull or optimised.overfull:
        sentences.append(
            f"Stock did not fit a store {counted(optimised.overfull, 'time')} under the plans, and "
            f"{counted(mrp.overfull, 'time')} under MRP, which ignores space. Neither is charged for that."
        )
    if mrp.lots_cut:
        lots = counted(mrp.lots_cut, "lot")
        scarcest = result.instance.item_names[mrp.lots_held_up.argmax()]
        sentences.append(f"MRP had to cut or put off {lots} for lack of components, most often {scarcest!r}.")
    if result.stop_reason == "interrupted":
        sentences.append("The replay was interrupted.")
    return [*sentences, meaning(shop)]


def _against_mrp(result: BacktestFields) -> str:
    optimised, mrp = result.policies
    cost = f"The plans cost {amount(optimised.cost)}"
    textbook = f"Textbook MRP delivered {percent(mrp.service_level)} for {amount(mrp.cost)}"
    same_service = result.mrp_cost_at_same_service
    if same_service is None:
        is_unmatched = result.stop_reason != "interrupted" and not (result.cause and result.cause.is_proven)
        why = "; no safety stock gave it the plans' level, so no saving is stated" if is_unmatched else ""
        return f"{cost}. {textbook}{why}."
    if same_service <= 0:
        return f"{cost}, and MRP at the same service cost nothing. {textbook}."
    saving = 1 - optimised.cost / same_service
    share = f"{abs(saving):.1%}"
    compared = "about as much as" if share == "0.0%" else f"{share} {'less' if saving > 0 else 'more'} than"
    return (
        f"{cost}, which is {compared} MRP at the same service, with its safety stock chosen in hindsight. "
        f"{textbook}."
    )


def _cause(result: BacktestFields) -> list[str]:
    cause = result.cause
    if cause is None:
        return []
    if cause.kind == "supply":
        return [
            "No plan could have kept the promise, even with demand known in advance and unlimited capacity. "
            "Check the opening stock and open orders against the lead times, and the limits on lots."
        ]
    machine = f"machine {cause.resource!r}" if shop_of(result.instance).is_routed else "machine"
    ran_full = (
        f"The {machine} ran full in {cause.full_periods:,} of {counted(len(result.periods), 'period')}."
    )
    if cause.is_proven:
        return [
            "The cause is that capacity is too small: no plan could have kept the promise, even with demand "
            f"known in advance. {ran_full}"
        ]
    return [f"A likely cause is that capacity is too small for demand this uncertain. {ran_full}"]


def comparison(result: BacktestFields) -> list[list[str]]:
    """The policies side by side, under a header."""
    policies = result.policies
    was_sold = result.demand.any(axis=1)
    shop = shop_of(result.instance)
    has_bill = len(shop.bill) > 0
    paid = [key for key in policies[0].cost_parts if any(policy.cost_parts[key] for policy in policies)]

    def column(policy: Policy) -> dict[str, str]:
        badly_served = np.count_nonzero(policy.item_service_level[was_sold] < _BADLY_SERVED)
        return {
            "Service delivered": percent(policy.service_level),
            "Cost": amount(policy.cost),
            **{f"… of {key.removesuffix('_cost')}": amount(policy.cost_parts[key]) for key in paid},
            "Mean stock (units)": amount(policy.mean_stock),
            "Lots started": f"{np.count_nonzero(policy.route_production):,}",
            **({"Setups paid": f"{policy.route_setup.sum():,}"} if shop.carry_over.is_used else {}),
            **({"Lots cut for lack of components": f"{policy.lots_cut:,}"} if has_bill else {}),
            "Setups changed from plan to plan": f"{policy.setups_changed:.0%}",
            f"Items served below {_BADLY_SERVED:.0%}": f"{badly_served:,}",
            "Overloaded machine-periods": f"{len(policy.overloads):,}",
            **({"Overfull store-periods": f"{policy.overfull:,}"} if shop.storage.is_hard.any() else {}),
        }

    optimised, mrp = map(column, policies)
    rows = [[name, optimised[name], mrp[name]] for name in optimised]
    if (same_service := result.mrp_cost_at_same_service) is not None:
        level = optimised["Service delivered"]
        rows.append([f"Cost if both deliver {level}", optimised["Cost"], amount(same_service)])
    return [["", *TITLES], *rows]


def groups(result: BacktestFields, count: int) -> list[list[str]]:
    """Under a header, and those with a target first. Without groups there is no table."""
    targets = result.instance.service.groups or {}
    names = sorted(shop_of(result.instance).groups.names, key=lambda name: name not in targets)
    rows = [
        [
            name,
            percent(targets[name]) if name in targets else "-",
            *(percent(policy.group_service_level[name]) for policy in result.policies),
        ]
        for name in names[:count]
    ]
    return [["Group", "Promised", *TITLES], *rows] if rows else []


def worst_served(result: BacktestFields, count: int) -> list[list[str]]:
    """The items that the optimised plans served worst, under a header."""
    optimised, _ = result.policies
    is_only_used = only_used(result)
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


def components(result: BacktestFields, count: int) -> list[list[str]]:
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


def _label(result: BacktestFields, item: int) -> str:
    return f"{result.instance.item_names[item]} {result.instance.descriptions[item]}".strip()
