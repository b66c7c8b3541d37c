"""The prices of docs/weekly.md, worked out on paper, and the instance that has them."""

import math

import numpy as np
import pytest
from scipy.stats import norm

import pyomo_lsp as lsp
from pyomo_lsp.steering.prices import corrected

from ..samples import item, plant


def classes(**service):
    data = plant(
        item("a", [100] * 3, 10, group="A", backlog_cost=1),
        item("b", [100] * 3, 10, group="B", service_weight=2),
        item("c", [100] * 3, 10, group="C"),
    )
    data["service"] = {"measure": "beta", "target": 0.95, "groups": {"A": 0.98, "C": 0.9}, **service}
    return lsp.Instance.from_dict(data)


@pytest.mark.parametrize(
    ("achieved", "periods", "factor"),
    [
        pytest.param(0.951, 20, 1, id="on course"),
        pytest.param(0.5, 0, 1, id="no past"),
        pytest.param(0.902, 4, math.e, id="four allowances behind"),
        pytest.param(1, 8, 1 / math.e, id="eight ahead, which count half"),
        pytest.param(0, 10**6, 10, id="at most ten times"),
        pytest.param(1, 10**6, 0.1, id="at least a tenth"),
    ],
)
def test_the_correction(achieved, periods, factor):
    assert corrected(20, 0.95, achieved, periods) == pytest.approx(20 * factor, rel=0.005)


def test_each_item_pays_its_highest_price_times_its_weight_on_top_of_its_own_cost():
    steered = lsp.steer(classes(), price=5, group_prices={"A": 8, "C": 2})
    assert steered.backlog_cost[:, 0].tolist() == [9, 10, 5]
    assert steered.service.target is None and not steered.service.groups
    assert lsp.Instance.from_dict(steered.to_dict()) == steered


def test_a_target_without_a_price_stays():
    said = []
    service = lsp.steer(classes(), group_prices={"A": 8}, log=said.append).service
    assert said[0] == "No price is given for the plant's target, so it stays 95.00%."
    assert (service.target, service.groups) == (0.95, {"C": 0.9})


def test_each_price_is_corrected_by_its_own_level():
    said = []
    keywords = {"achieved_groups": {"A": 1}, "achieved_periods": 8, "log": said.append}
    steered = lsp.steer(classes(), price=1, group_prices={"A": 10}, **keywords)
    assert steered.backlog_cost[:, 0].tolist() == pytest.approx([1 + 3.68, 2, 1])
    assert "3.68" in said[1] and "100.00% was delivered in 8 periods" in said[1]


def test_without_setups_each_period_is_served_as_a_newsvendor_would():
    """So the first is served hardly better than the rest, whose price is 1/14 lower."""
    instance = lsp.Instance.from_dict(plant(item("a", [1000] * 4, 50, setup_cost=0), target=0.95))
    supply = lsp.solve(lsp.steer(instance, price=9), gap=1e-5).plan.production[0].cumsum()
    prices = 9 * np.array([1, 13 / 14, 13 / 14, 13 / 14])
    assert supply - [1000, 2000, 3000, 4000] == pytest.approx(50 * norm.ppf(prices / (prices + 1)), rel=0.01)


@pytest.mark.parametrize(
    ("service", "flags", "phrase"),
    [
        ({}, "", "calibrate"),
        ({}, "--price 0", "above 0"),
        ({}, "--price nan", "above 0"),
        ({}, "--price 5%", "--price"),
        ({}, "--group-price B=3", "no such group has a target"),
        ({}, "--price 3 --achieved 90%", "--achieved-periods"),
        ({}, "--price 3 --achieved-group A=90% --achieved-periods 2", "'A' has no price"),
        ({"scope": "separate"}, "--price 3", "solve --achieved"),
        ({"target": None}, "--price 3", "no service target"),
    ],
)
def test_bad_input_is_named(cli, service, flags, phrase):
    lsp.write_instance(classes(**service), "plant.json")
    ran = cli("steer", "plant.json", "-o", "steered.json", *flags.split())
    assert ran.code == 2 and phrase in " ".join(ran.err.split())


def test_an_instance_is_steered_only_once():
    with pytest.raises(lsp.InputError, match="steered already"):
        lsp.steer(lsp.steer(classes(), group_prices={"A": 8}), price=2)


def test_the_plant_is_not_overwritten(cli):
    lsp.write_instance(classes(), "plant.json")
    assert cli("steer", "plant.json", "--price", 3, "-o", "plant.json").code == 2
    assert lsp.read_instance("plant.json") == classes()


def test_a_groups_name_may_hold_an_equals_sign(cli):
    data = plant(item("a", [100] * 3, group=">=100"))
    data["service"] = {"measure": "beta", "groups": {">=100": 0.9}}
    lsp.write_instance(lsp.Instance.from_dict(data), "plant.json")
    assert cli("steer", "plant.json", "--group-price", ">=100=4", "-o", "steered.json").code == 0
    assert lsp.read_instance("steered.json").backlog_cost.tolist() == [[4, 4, 4]]


@pytest.mark.parametrize("flag", ["--group-price", "--achieved-group"])
def test_two_numbers_for_one_group_are_refused(cli, flag):
    ran = cli("steer", "shop.json", flag, "A=0.9", flag, "A=0.8", "-o", "steered.json")
    assert ran.code == 2 and "'A' is given twice" in ran.err
