"""The network of the `cycles` formulation, and its tables."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import pyomo_lsp as lsp
from pyomo_lsp.models.cycle_values import shares_of
from pyomo_lsp.models.spans import Span, all_spans, longest_span, path_through, suits_cycles
from pyomo_lsp.models.supply_levels import entries_in_tables
from pyomo_lsp.problem.instance import shop_of

from ..samples import item, plant


def shop_with(*items, **more):
    return shop_of(lsp.Instance.from_dict(plant(*items, **more)))


def data_of(*items, segments=40, **more):
    instance = lsp.Instance.from_dict(plant(*items, **more))
    return lsp.pyomo_data(instance, segments, formulation="cycles")[None]


def paths_from(spans, first, opens, periods):
    for span in spans:
        if span.first == first and opens in (None, span.opens):
            rests = [[]] if span.last == periods else paths_from(spans, span.last + 1, span.closes, periods)
            yield from ([span, *rest] for rest in rests)


@pytest.mark.parametrize("longest", [1, 2, 3, 6])
def test_each_choice_of_setups_is_exactly_one_path(longest):
    can_open = np.array([True, False, True, True, True, True])
    spans = list(all_spans("a", can_open, longest))
    paths = list(paths_from(spans, 1, None, periods=6))
    choices = [list(opens) for opens in product([False, True], repeat=6) if not opens[1]]
    assert len(paths) == len(choices)
    for opens in choices:
        path = list(path_through("a", opens, spans.__contains__))
        assert path in paths
        assert [span.first for span in path if span.opens] == (np.flatnonzero(opens) + 1).tolist()


def test_a_long_cycle_is_its_longest_span_and_then_single_periods():
    spans = set(all_spans("a", np.ones(5, bool), longest=2))
    assert list(path_through("a", [True, False, False, False, True], spans.__contains__)) == [
        Span("a", 1, 2, opens=1, closes=0),
        Span("a", 3, 3, opens=0, closes=0),
        Span("a", 4, 4, opens=0, closes=1),
        Span("a", 5, 5, opens=1, closes=1),
    ]


def test_the_longest_span_follows_the_economic_cycle_and_the_least_lot():
    shop = shop_with(
        item("every 3", [100] * 12, holding=1, setup=450),
        item("no setup cost", [100] * 12, setup=0),
        item("large lots", [100] * 12, setup=0, min_lot=450),
        item("free to hold", [100] * 12, holding=0),
    )
    assert longest_span(shop).tolist() == [4, 1, 6, 8]


def test_components_and_items_with_nothing_to_plan_keep_their_segments():
    shop = shop_with(
        item("product", [5, 5], components={"spare": 1}),
        item("spare", [1, 1]),
        item("unsold", [0, 0]),
        item("all firm", [5, 5], firm_lots=[10, 0]),
        item("too late", [5, 5], lead_time=2, initial_inventory=10),
    )
    assert suits_cycles(shop).tolist() == [True, False, False, False, False]


def test_the_tables_hold_stock_and_new_backorders_by_quadrature():
    data = data_of(item("a", [100, 60], [20, 15], initial_inventory=30, receipts=[0, 10]), segments=8)
    span = ("a", 1, 2, 1, 1)

    def backlog(supply, mean, std):
        return quad(lambda demand: (demand - supply) * norm.pdf(demand, mean, std), supply, supply + 400)[0]

    for number, level in enumerate(data["span_levels"][span]):
        supply = 40 + level
        assert data["span_stock"][span][1][number] == pytest.approx(
            supply - 160 + backlog(supply, 160, 25), abs=1e-6
        )
        assert data["span_shortage"][span][1][number] == pytest.approx(
            backlog(supply, 160, 25) - backlog(supply, 100, 20), abs=1e-6
        )


def test_each_span_can_stand_on_each_threshold_of_its_periods():
    """Levels on its two sides cannot be weighed together, so the supplies between would be lost."""
    data = data_of(
        item("a", [100, 0, 60, 80, 5], 20, setup=20, initial_inventory=-30, receipts=[0, 0, 50, 0, 0])
    )
    assert len(data["level_threshold"]) > 8
    for (_, t, _), threshold in data["level_threshold"].items():
        for (_, first, last, *_), levels in data["span_levels"].items():
            assert threshold in levels or threshold > levels[-1] or not first <= t <= last


def test_levels_are_whole_packs_on_both_sides_of_a_certain_demand():
    data = data_of(item("a", [50, 50], lot_multiple=20, **{"yield": 0.75}), measure="gamma")
    levels = data["span_levels"]["a", 1, 1, 1, 1]
    assert levels[:3] == (0, 45, 60)
    assert levels[-1] % 15 == 0


@pytest.mark.parametrize("more", [{}, {"lot_multiple": 11}, {"demand_std": 0}, {"backlog_cost": 500}])
@pytest.mark.parametrize("measure", ["beta", "gamma"])
def test_the_size_is_estimated_to_within_a_quarter(measure, more):
    instance = lsp.Instance.from_dict(plant(item("a", [100] * 26, 14, setup=300) | more, measure=measure))
    data = lsp.pyomo_data(instance, formulation="cycles")[None]
    entries = sum(np.size(table) for table in data["span_stock"].values())
    assert entries_in_tables(shop_of(instance), 40) == pytest.approx(entries, rel=0.25)


@pytest.mark.parametrize(
    ("family", "items", "segments"), [("ps9", None, 40), ("ps3", 60, 12), ("ps3", 2, 500)]
)
def test_the_estimate_holds_for_more_items_or_segments_than_it_samples(family, items, segments):
    instance = lsp.generate(family, items=items)
    data = lsp.pyomo_data(instance, segments, formulation="cycles")[None]
    entries = sum(np.size(table) for table in data["span_stock"].values())
    assert entries_in_tables(shop_of(instance), segments) == pytest.approx(entries, rel=0.25)


@pytest.mark.parametrize(
    ("level", "shares"),
    [(0, {0: 1, 10: 0}), (25, {10: 0.25, 30: 0.75}), (30 + 1e-12, {10: 0, 30: 1}), (40, {10: -0.5, 30: 1.5})],
)
def test_a_level_is_the_mean_of_its_neighbours(level, shares):
    assert shares_of((0, 10, 30), level) == shares
