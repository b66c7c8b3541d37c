"""Carry-over, groups, cover and stores in an instance: what is refused, and what a plan comes to."""

import json

import jsonschema
import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem.advice import cover_warnings
from pyomo_lsp.problem.ceilings import most_useful
from pyomo_lsp.problem.instance import shop_of

from ..reference import check
from ..runs import PERIODS, mixed_shop
from ..samples import ROOT, item, plant, presses, shop


def bolt(data=None, **keys):
    data = data or shop()
    data["items"][0] |= keys
    return data


def promising(groups, **keys):
    data = bolt(**keys)
    data["service"]["groups"] = groups
    return data


def oven_ready_for(name):
    data = presses()
    data["resources"].append({"name": "oven", "carry_over": True, "initial_setup": name})
    return data


SHED = [{"name": "shed", "capacity": 50}]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (promising({"A": 0.9}), "groups 'A' no item"),
        (promising({"fasteners": 0.9}, group="fastener"), "'fasteners' 'fastener'"),
        (promising({"A": 1.2}, group="A"), "groups A"),
        (bolt(service_weight=0), "bolt service_weight 0"),
        (bolt(max_cover=1.5), "bolt max_cover whole"),
        (bolt(max_cover=-1), "bolt max_cover"),
        (bolt(space={"shed": 1}), "bolt no store 'shed'"),
        (bolt(shop(stores=SHED), space={"shet": 1}), "bolt 'shet' 'shed'"),
        (shop(stores=SHED), "'shed' no item"),
        (bolt(shop(stores=SHED * 2), space={"shed": 1}), "store 'shed'"),
        (bolt(shop(stores=[{"name": "shed", "capacity": [1, 2]}]), space={"shed": 1}), "'shed' capacity"),
        (shop(initial_setup="bolt"), "'bolt' carry_over"),
        (shop(carry_over=True, initial_setup="bolts"), "initial_setup 'bolts' 'bolt'"),
        (oven_ready_for("lid"), "'oven' 'lid' does not run"),
        (presses(carry_over=True), "carry_over into a resource"),
    ],
)
def test_bad_input_is_refused_by_name(data, words):
    with pytest.raises(lsp.InputError) as refusal:
        lsp.Instance.from_dict(data)
    assert [word for word in words.split() if word not in str(refusal.value)] == []


@pytest.mark.parametrize("seed", range(12))
def test_an_instance_is_saved_whole_and_fits_the_schema(seed):
    saved = lsp.Instance.from_dict(mixed_shop(seed)).to_dict()
    assert lsp.Instance.from_dict(saved).to_dict() == saved
    schema = json.loads((ROOT / "pyomo_lsp" / "data" / "instance.schema.json").read_text("utf-8"))
    jsonschema.validate(saved, schema)


def two_items(**more):
    items = item("a", [10, 10, 10], setup=100, setup_time=5), item("b", [0, 0, 10], setup=40, setup_time=7)
    return lsp.Instance.from_dict(plant(*items, target=1, capacity=40, carry_over=True, **more))


LOTS = [[10, 10, 10], [0, 0, 10]]


def test_a_run_pays_one_setup_in_money_and_in_time():
    figures = lsp.evaluate(two_items(), lsp.Plan(LOTS, [[1, 0, 0], [0, 0, 1]], [[0, 1, 1], [0, 0, 0]]))
    assert figures.feasible and figures.cost == 140 and figures.load.tolist() == [15, 10, 27]


def test_the_initial_setup_is_free():
    plan = lsp.Plan(LOTS, [[0, 0, 0], [0, 0, 1]], [[1, 1, 1], [0, 0, 0]])
    assert lsp.evaluate(two_items(initial_setup="a"), plan).feasible
    assert "not left set up" in lsp.evaluate(two_items(initial_setup="b"), plan).violations[0]


@pytest.mark.parametrize(
    ("setup", "carried", "words"),
    [
        ([[1, 0, 0], [0, 1, 1]], [[0, 1, 1], [0, 0, 0]], "'a' is carried into period 3"),
        ([[1, 1, 0], [0, 1, 0]], [[0, 0, 1], [0, 0, 1]], "More than one setup"),
    ],
)
def test_a_wrong_carry_is_named(setup, carried, words):
    (violation,) = lsp.evaluate(two_items(), lsp.Plan(LOTS, setup, carried)).violations
    assert words in violation


@pytest.mark.parametrize("seed", range(60))
def test_any_plan_has_the_figures_and_the_verdict_of_the_definition(seed):
    data = mixed_shop(seed)
    rng = np.random.default_rng(seed)
    counts = [len(own["routes"]) for own in data["items"]]
    has_route = (np.arange(max(counts)) < np.array(counts)[:, None])[:, :, None]
    shape = (2, max(counts), PERIODS)
    packs = np.array([own["lot_multiple"] for own in data["items"]])[:, None, None]
    instance = lsp.Instance.from_dict(data)
    for _ in range(10):
        lots = packs * rng.choice([0, 0, 1, 2], shape) * has_route
        carried = (rng.random(shape) < 0.1) & has_route
        setup = ((lots > 0) & ~carried) | ((rng.random(shape) < 0.1) & has_route)
        expected = check(
            data,
            *([own[:n] for own, n in zip(table, counts, strict=True)] for table in (lots, setup, carried)),
        )
        figures = lsp.evaluate(instance, lsp.Plan.by_route(lots, setup, carried))
        assert figures.feasible == (expected.faults == [])
        if not any("material" in fault for fault in expected.faults):
            assert figures.cost == pytest.approx(expected.cost)
            assert figures.service_level == pytest.approx(expected.level)
            assert figures.group_service_level == pytest.approx(expected.group_levels)
            assert all(
                np.allclose(figures.store_space[name], space) for name, space in expected.space.items()
            )


def test_simulation_agrees_on_weighted_levels_and_overflow():
    data = bolt(shop(stores=[SHED[0] | {"overflow_cost": 3}]), group="A", service_weight=5, space={"shed": 2})
    instance = lsp.Instance.from_dict(data)
    plan = lsp.Plan([[200, 0, 230, 0], [150, 0, 220, 0]])
    exact, played = lsp.evaluate(instance, plan), lsp.simulate(instance, plan, 40_000)
    assert exact.storage_cost > 0.1 * exact.cost
    assert played.cost == pytest.approx(exact.cost, rel=3e-3)
    assert played.service_level == pytest.approx(exact.service_level, abs=2e-3)
    assert played.group_service_level == pytest.approx(exact.group_service_level, abs=2e-3)


@pytest.mark.parametrize(("min_lot", "is_warned"), [(20, False), (21, True)])
def test_a_least_lot_that_never_fits_its_cover_is_named(min_lot, is_warned):
    data = plant(item("milk", [10] * 6, max_cover=1, min_lot=min_lot))
    warnings = cover_warnings(shop_of(lsp.Instance.from_dict(data)))
    assert ["'milk'" in warning and "at most 20" in warning for warning in warnings] == [True] * is_warned


def test_the_cost_of_a_plan_limits_a_surplus_that_keeps_a_component_within_its_cover():
    """60 buys the holding of 30 in the last period, on top of the 20 that are sold."""
    cream = {"name": "cream", "holding_cost": 1, "setup_cost": 5, "min_lot": 50, "max_cover": 0}
    own = shop_of(
        lsp.Instance.from_dict(plant(item("cake", [10, 10], holding=2, components={"cream": 1}), cream))
    )
    assert not most_useful(own).is_proven
    ceiling = most_useful(own, known_cost=60)
    assert ceiling.is_proven and ceiling.amounts[0] == 50
