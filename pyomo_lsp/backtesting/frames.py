"""A backtest's tables, as the columns of data frames. In each, the optimised policy's rows come first."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from ..problem.frames import Columns, chosen, texts
from .figures import BacktestFields, Policy, only_used

BacktestTable = Literal["policies", "items", "periods"]


def backtest_columns(table: str, result: BacktestFields) -> Columns:
    columns_of = chosen(table, _TABLES)
    parts = [columns_of(result, policy) for policy in result.policies]
    rows = [len(next(iter(part.values()))) for part in parts]
    return {
        "policy": np.repeat(texts([policy.name for policy in result.policies]), rows),
        **{name: np.concatenate([part[name] for part in parts]) for name in parts[0]},
    }


def _policies(result: BacktestFields, policy: Policy) -> Columns:
    figures = {
        "cost": policy.cost,
        "service_level": policy.service_level,
        "mean_stock": policy.mean_stock,
        "setups_changed": policy.setups_changed,
        **policy.cost_parts,
    }
    return {name: [figure] for name, figure in figures.items()}


def _items(result: BacktestFields, policy: Policy) -> Columns:
    return {
        "item": texts(result.instance.item_names),
        "demand": result.demand.sum(axis=1),
        "production": policy.production.sum(axis=1),
        "service_level": np.where(only_used(result), np.nan, policy.item_service_level),
        "mean_stock": policy.on_hand.sum(axis=1) / max(len(result.periods), 1),
    }


def _periods(result: BacktestFields, policy: Policy) -> Columns:
    return {
        "period": texts(result.periods),
        "demand": result.demand.sum(axis=0),
        "production": policy.production.sum(axis=0),
        "stock": policy.on_hand.sum(axis=0),
        "cost": policy.period_cost,
        "service_so_far": policy.service_so_far,
    }


_TABLES: dict[str, Callable[..., Columns]] = {"policies": _policies, "items": _items, "periods": _periods}
