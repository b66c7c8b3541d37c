"""A replay with carry-over, groups, weights, a shelf life and stores."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.mrp import mrp_lots
from pyomo_lsp.backtesting.outcome import Policy
from pyomo_lsp.backtesting.stock_keeping import Books
from pyomo_lsp.backtesting.wording import verdict
from pyomo_lsp.problem.instance import shop_of

from ..reference import check
from ..samples import item, plant


def replayed(data, lots, demand):
    """Each period looks two ahead. `lots` is items × periods, and has one more period than `demand`."""
    books = Books.opened(lsp.Instance.from_dict(data))
    for now, wanted in enumerate(np.array(demand, float).T):
        books = books.after(np.array(lots, float)[:, None, now : now + 2], wanted)
    return books


def outcome(books):
    return Policy.of("mrp", books, backlog_cost=np.zeros(books.demand.shape))


def two(a=None, b=None, **more):
    return plant(item("a", [0] * 5, **(a or {})), item("b", [0] * 5, **{"setup": 7, **(b or {})}), **more)


def test_lots_that_were_planned_without_carry_over_still_gain_by_it():
    """a runs on from the start, and b waits through an idle period."""
    data = two(carry_over=True, initial_setup="a", capacity=99)
    lots = np.array([[5, 5, 0, 0, 0], [0, 5, 0, 5, 0]])
    policy = outcome(replayed(data, lots, lots[:, :4]))
    assert policy.route_setup[:, 0].tolist() == [[0, 0, 0, 0], [0, 1, 0, 0]] and policy.cost == 7


def test_a_machine_is_left_set_up_for_what_is_needed_next():
    data = two(carry_over=True, capacity=99)
    assert replayed(data, [[5, 0], [5, 5]], [[5], [5]]).set_up_for == ("b",)
    assert replayed(data, [[5, 5], [5, 5]], [[5], [5]]).set_up_for == ("a",)


def test_levels_count_weights():
    data = two({"group": "A", "service_weight": 3}, {"group": "A"})
    policy = outcome(replayed(data, [[8, 0], [5, 0]], [[10], [10]]))
    assert policy.service_level == policy.group_service_level["A"] == 1 - (3 * 2 + 5) / (3 * 10 + 10)
    assert policy.item_service_level.tolist() == [0.8, 0.5]


def test_overflow_is_paid_for_and_a_hard_store_is_counted():
    stores = [{"name": "rented", "capacity": 10, "overflow_cost": 3}, {"name": "cold", "capacity": 4}]
    data = two({"space": {"rented": 2}}, {"space": {"cold": 1}}, stores=stores)
    books = replayed(data, [[9, 0, 0], [6, 0, 0]], [[1, 4], [0, 1]])
    policy = outcome(books)
    assert {name: own.tolist() for name, own in policy.store_space.items()} == {
        "rented": [16, 8],
        "cold": [6, 5],
    }
    assert (policy.cost_parts["storage_cost"], policy.overfull) == (3 * 6, 2)


def test_a_plan_may_keep_the_stock_that_overfills_a_store():
    data = two({"space": {"cold": 1}}, stores=[{"name": "cold", "capacity": 4}])
    books = replayed(data, [[30, 0], [0, 0]], [[0], [0]])
    forecast = SimpleNamespace(
        mean=np.full((2, 2), 5.0), cumulative_std=np.zeros((2, 2)), distribution=np.full(2, "normal")
    )
    assert books.instance_for(forecast).stores[0].capacity == pytest.approx([25, 20], rel=1e-3)


@pytest.mark.parametrize(
    ("rules", "lots"),
    [
        ({}, [20, 0, 20, 0, 10]),
        ({"lot_multiple": 15}, [15, 15, 0, 15, 15]),
        ({"min_lot": 25}, [0, 30, 0, 0, 25]),
    ],
    ids=str,
)
def test_mrp_keeps_the_shelf_life(rules, lots):
    data = plant(item("a", [10] * 5, holding=0, max_cover=1, **rules))
    assert mrp_lots(shop_of(lsp.Instance.from_dict(data)))[0, 0].tolist() == pytest.approx(lots)


def test_mrp_keeps_safety_stock_for_a_groups_target():
    entry = item("a", [100] * 3, 20, group="A")
    by_group = {"service": {"measure": "beta", "groups": {"A": 0.99}}, "items": [entry]}
    lots = [mrp_lots(shop_of(lsp.Instance.from_dict(data))) for data in (by_group, plant(entry, target=0.99))]
    assert lots[0].tolist() == lots[1].tolist() and lots[0][0, 0, 0] > 100


DEMAND = np.random.default_rng(1).poisson([[40], [90]], (2, 9))
HISTORY = pd.DataFrame(DEMAND, pd.Index(["a", "b"], name="item"), [f"W{t + 1}" for t in range(9)])
ITEMS = pd.DataFrame({"item": ["a", "b"], "group": ["<b>A", "C"], "service weight": [3, 1], "space": [1, 2]})
TARGETS = {"<b>A": 0.98, "C": 0.9}


def test_a_replay_with_only_groups_promised(tmp_path):
    stores = pd.DataFrame({"store": ["yard"], "capacity": [20], "overflow cost": [0.5]})
    result = lsp.backtest(
        HISTORY,
        **{"items": ITEMS, "stores": stores, "group_target": TARGETS, "max_cover": 1, "carry_over": True},
        **{"holding_cost": 1, "setup_cost": 120, "capacity": 400, "periods": 3, "horizon": 2},
        gap=0.05,
        log=len,
    )
    for policy in result.to_dict()["policies"]:
        # What happened can be costed as a plan for certain demand.
        lots, setups = ([entry[key] for entry in policy["items"]] for key in ("production", "setup"))
        a = item("a", DEMAND[0, -3:].tolist(), setup=120, group="<b>A", service_weight=3, space={"yard": 1})
        b = item("b", DEMAND[1, -3:].tolist(), setup=120, group="C", space={"yard": 2})
        yard = {"name": "yard", "capacity": 20, "overflow_cost": 0.5}
        figures = check({"items": [a, b], "stores": [yard]}, lots, setups)
        assert (policy["cost"], policy["service_level"]) == pytest.approx((figures.cost, figures.level))
        levels = {group["name"]: group["service_level"] for group in policy["groups"]}
        assert levels == pytest.approx(figures.group_levels)
        carried = (np.array(lots) > 0) & (np.array(setups) == 0)
        assert carried.any() and carried.sum(axis=0).max() == 1

    assert "promise of" not in verdict(result)[0] and "against 98.00%" in verdict(result)[2]
    lsp.write_backtest(result, tmp_path / "b.html")
    page = (tmp_path / "b.html").read_text("utf-8")
    assert "Service by group" in page and "<b>A" not in page


@pytest.mark.parametrize(
    ("promise", "message"),
    [({}, "give --target or --group-target"), ({"group_target": {"C": 1}}, "no plan can promise 100%")],
)
def test_a_replay_needs_a_promise_that_can_be_kept(promise, message):
    items = ITEMS.drop(columns="space")
    with pytest.raises(lsp.InputError, match=message):
        lsp.backtest(HISTORY, items=items, holding_cost=1, setup_cost=1, periods=3, horizon=2, **promise)
