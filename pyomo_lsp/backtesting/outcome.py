"""What a backtest returns: its figures, as a summary, as data frames and as a file's content."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from ..problem.errors import quoted
from ..problem.frames import data_frame
from ..problem.instance import shop_of
from ..problem.shop import Shop
from ..problem.summary import Summarised, Summary, Table
from .figures import BacktestFields, Policy
from .frames import BacktestTable, backtest_columns
from .wording import comparison, verdict

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(BacktestFields, Summarised):
    """What the plans and MRP delivered on a history. It prints as a summary."""

    def to_dataframe(self, table: BacktestTable = "policies") -> "pd.DataFrame":
        """Give a row for each of the `"policies"`, or for each policy and its `"items"` or `"periods"`."""
        return data_frame(backtest_columns(table, self))

    def _summary(self) -> Summary:
        header, *rows = comparison(self)
        tables = [Table(header, rows)] if self.periods else []
        return Summary(f"Backtest of {quoted(self.instance.name)}", verdict(self), tables, self.warnings)

    def to_dict(self) -> dict[str, Any]:
        shop = shop_of(self.instance)
        service = asdict(self.instance.service)
        if not service["groups"]:
            del service["groups"]
        return {
            "instance": self.instance.name,
            "service": service,
            "stop_reason": self.stop_reason,
            "periods": list(self.periods),
            "aims": list(self.aims),
            "prices": list(self.prices),
            **({"group_prices": dict(self.group_prices)} if self.group_prices else {}),
            "mrp_cost_at_same_service": self.mrp_cost_at_same_service,
            "cause": asdict(self.cause) if self.cause else None,
            "policies": [_policy_to_dict(policy, shop) for policy in self.policies],
            "warnings": list(self.warnings),
        }


def _policy_to_dict(policy: Policy, shop: Shop) -> dict[str, Any]:
    return {
        "name": policy.name,
        "cost": policy.cost,
        "service_level": policy.service_level,
        "mean_stock": policy.mean_stock,
        "setups_changed": policy.setups_changed,
        **({"lots_cut": policy.lots_cut} if len(shop.bill) else {}),
        **policy.cost_parts,
        "service_so_far": policy.service_so_far.tolist(),
        "overloads": [
            {"resource": resource, "period": period, "load": load, "limit": limit}
            for resource, period, load, limit in policy.overloads
        ],
        "items": [_item_to_dict(policy, shop, item) for item in range(shop.items)],
        **_groups_and_stores(policy),
    }


def _groups_and_stores(policy: Policy) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    if levels := policy.group_service_level:
        entries["groups"] = [{"name": name, "service_level": level} for name, level in levels.items()]
    if spaces := policy.store_space:
        entries["stores"] = [{"name": name, "space": space.tolist()} for name, space in spaces.items()]
        entries["overfull"] = policy.overfull
    return entries


def _item_to_dict(policy: Policy, shop: Shop, item: int) -> dict[str, Any]:
    lots = policy.route_production[item]
    entry = {
        "name": shop.instance.item_names[item],
        "production": lots.sum(axis=0).tolist(),
        "service_level": float(policy.item_service_level[item]),
    }
    if shop.carry_over.is_used:
        entry["setup"] = policy.route_setup[item].max(axis=0).tolist()
    if shop.bill.is_component[item]:
        entry["taken"] = policy.taken[item].tolist()
        entry["stock"] = policy.on_hand[item].tolist()
        entry["lots_held_up"] = int(policy.lots_held_up[item])
    if shop.is_routed:
        entry["routes"] = [
            {"name": name, "production": lots[route].tolist()}
            for route, name in enumerate(shop.route_names(item))
        ]
    return entry


class BacktestInterrupted(KeyboardInterrupt):
    """Ctrl-C during a backtest. `result` holds the periods that were replayed."""

    def __init__(self, result: Backtest) -> None:
        super().__init__(result)
        self.result = result
