"""A user's program. Mypy checks it, and fails on each `type: ignore` that it does not need."""

from datetime import date
from typing import assert_type

import numpy as np

import pyomo_lsp as lsp


def plant() -> lsp.Instance:
    mould = lsp.Route("mould", uses={"press": lsp.Use(setup_time=np.int64(45), unit_time=0.5)})
    lid = lsp.Item(
        "lid",
        demand_mean=np.array([900, 700]),
        demand_std=(90, 70.5),
        holding_cost=0.02,
        setup_cost=150,
        yield_="98%",
        space={"shed": 1},
        routes=[mould],
    )
    return lsp.Instance.build(
        [lid],
        periods=[date(2027, 3, 1), date(2027, 3, 8)],
        resources=[lsp.Resource("press", capacity=2400, overtime=np.inf)],
        stores=[lsp.Store("shed", capacity=[800, 900])],
        service=lsp.Service(target=0.95),
    )


def changed(instance: lsp.Instance) -> lsp.Instance:
    lid = assert_type(instance.item("lid"), lsp.Item)
    assert_type(lid.lead_time, int)
    dearer = lid.with_changes(holding_cost=lid.holding_cost * 2)
    return lsp.Instance.build(
        [dearer], resources=instance.resources, stores=instance.stores, service=instance.service
    )


def mistakes(instance: lsp.Instance) -> None:
    lsp.Item("lid")  # type: ignore[call-arg]
    lsp.Item("lid", holding_cost=1, lead_tme=1)  # type: ignore[call-arg]
    lsp.Item("lid", holding_cost="dear")  # type: ignore[arg-type]
    lsp.Item("lid", holding_cost=1, demand_mean=100)  # type: ignore[arg-type]
    lsp.Route("mould", uses={"press": 45})  # type: ignore[dict-item]
    lsp.Instance.build(instance.items, service=0.95)  # type: ignore[arg-type]
    instance.with_changes(capcity=5)  # type: ignore[call-arg]
    instance.to_dataframe("nonesuch")  # type: ignore[arg-type]
