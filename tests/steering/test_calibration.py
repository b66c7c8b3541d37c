"""Without setups, the price for a fill rate is the newsvendor's, which a formula gives."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import pyomo_lsp as lsp
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.run import Run
from pyomo_lsp.problem.instance import shop_of
from pyomo_lsp.steering.rehearsal import Period, rehearse, unlinked

from ..samples import ROOT, item, plant

ITEMS = 40
NAMES = [f"P{k}" for k in range(ITEMS)]
DEMAND = np.random.default_rng(0).normal(100, 20, (ITEMS, 30)).round()


def history(demand=DEMAND):
    return pd.DataFrame(demand, pd.Index(NAMES[: len(demand)], name="item"), range(1, demand.shape[1] + 1))


def instance(target=0.97, groups=None):
    data = plant(
        *(item(name, [100] * 2, 20, setup_cost=0, group="AB"[k % 2]) for k, name in enumerate(NAMES))
    )
    data["service"] = {"measure": "beta", "target": target, "groups": groups}
    return lsp.Instance.from_dict(data)


def newsvendors_price(target):
    """At a holding cost of 1, for 98% of the shortage that the target allows."""
    score = brentq(lambda z: 20 * (norm.pdf(z) - z * norm.sf(z)) - 98 * (1 - target), -3, 5)
    return norm.cdf(score) / norm.sf(score)


@pytest.mark.parametrize("periods", [3, 30])
def test_each_promise_gets_the_newsvendors_price(periods):
    found = lsp.calibrate(instance(0.97, {"A": 0.99}), history(DEMAND[:, :periods]), log=len)
    assert found["group_prices"]["A"] == pytest.approx(newsvendors_price(0.99), rel=0.35)
    assert found["price"] == pytest.approx(newsvendors_price(0.95), rel=0.3)  # what A leaves for the rest


def test_one_freak_order_does_not_drive_the_price_to_its_limit():
    demand = DEMAND.copy()
    demand[0, -1] = 10_000
    assert lsp.calibrate(instance(), history(demand), log=len)["price"] < newsvendors_price(1 - 0.03 / 4)


def test_items_are_matched_by_name_and_missing_ones_are_named():
    said = []
    table = history(DEMAND[:-1, :8] * np.arange(1, ITEMS)[:, None])
    found = lsp.calibrate(instance(), table.iloc[::-1], log=said.append)
    assert found == lsp.calibrate(instance(), table, log=len)
    assert "lacks 'P39'" in " ".join(said) and "is short" in " ".join(said)


def one_item(**keys):
    return lsp.Instance.from_dict(plant(item("P0", [100] * 4, 20, **keys)))


def test_a_shutdown_in_the_first_period_does_not_set_the_price():
    usual = lsp.calibrate(one_item(), history(DEMAND[:1, :8]), log=len)
    assert lsp.calibrate(one_item(setup=[1e5, 100, 100, 100]), history(DEMAND[:1, :8]), log=len) == usual


@pytest.mark.parametrize(
    ("keys", "demand", "phrase"),
    [
        ({"max_lot": 50}, DEMAND[:1, :8], "No price kept the plant's target"),
        ({}, 0 * DEMAND[:1], "its price is a guess"),
        ({}, 4.3 * DEMAND[:1, :8], "check that units and periods"),
    ],
)
def test_a_price_in_doubt_has_a_warning(keys, demand, phrase):
    with pytest.warns(UserWarning) as caught:
        lsp.calibrate(one_item(**keys), history(demand))
    assert [warning for warning in caught if phrase in str(warning.message)]


def test_a_rehearsal_counts_from_when_a_lot_can_arrive():
    """Lots follow the certain forecast of 10, so 4 more in the second period are late until the fourth."""
    alone = unlinked(
        lsp.Instance.from_dict(plant(item("a", [10] * 3, setup_cost=0, lead_time=1), target=0.9))
    )
    periods = [Period(np.full((1, 3), 10.0), np.zeros((1, 3)), np.array([own])) for own in (10.0, 14, 10, 10)]
    with Run.start(Options()) as run:
        shortage = rehearse(alone, periods, {None: 50.0}, run)[None]
    assert shortage == pytest.approx((8 / 34, 4 / 34))


@pytest.mark.parametrize("name", ["bicycles/bicycles.json", "moulding/moulding.json", "presses.json"])
def test_a_whole_plant_is_unlinked_calibrated_and_steered(name):
    whole = lsp.read_instance(ROOT / "instances" / name)
    past = pd.DataFrame(whole.demand_mean[:, :4], pd.Index(whole.item_names, name="item"), range(1, 5))
    steered = lsp.steer(whole, **lsp.calibrate(whole, past, log=len))
    assert lsp.Instance.from_dict(steered.to_dict()) == steered and steered.backlog_cost.all()
    shop = shop_of(unlinked(whole))
    assert np.isinf(shop.capacity).all() and np.isinf(shop.storage.capacity).all()
    assert not len(shop.bill) and not shop.carry_over.is_used and np.isnan(shop.firm_lots).all()


@pytest.mark.parametrize(
    ("promise", "table", "keywords", "phrase"),
    [
        (instance().with_service(scope="separate"), history(), {}, "solve --achieved"),
        (
            instance(),
            history().rename(index=str.lower).add_prefix("other ", axis=0),
            {},
            "none of the instance's",
        ),
        (instance(), history(), {"buckets": "week"}, "bucket"),
    ],
)
def test_bad_input_is_named(promise, table, keywords, phrase):
    with pytest.raises(lsp.InputError, match=phrase):
        lsp.calibrate(promise, table, log=len, **keywords)


def test_the_command_prints_the_keywords_of_steer(cli):
    lsp.write_instance(instance(None, {"A": 0.99}), "plant.json")
    history(DEMAND[:, :8]).to_csv("history.csv")
    found = cli("calibrate", "plant.json", "history.csv", "--json").json
    assert found["price"] is None and lsp.steer(instance(None, {"A": 0.99}), **found).service.groups is None


def test_a_price_that_steer_would_refuse_is_refused_with_its_cause():
    dear = lsp.Instance.from_dict(plant(item("P0", [100] * 2, 20, holding=1e20)))
    with pytest.raises(lsp.InputError, match="count money in larger units"):
        lsp.calibrate(dear, history(DEMAND[:1, :6]), log=len)
