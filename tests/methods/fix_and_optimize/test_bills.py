"""The passes of fix-and-optimize on a bill of materials."""

from dataclasses import replace

import pytest

from pyomo_lsp.methods.fix_and_optimize.horizon import first_periods
from pyomo_lsp.methods.fix_and_optimize.improvement import Improver, related_items
from pyomo_lsp.methods.fix_and_optimize.rolling import rolling_pass
from pyomo_lsp.methods.fix_and_optimize.rounding import item_by_item, relaxation, rounded_up

from ...models.bills import part
from ...samples import item, plant
from .models import built, optimum, solved
from .test_passes import PARAMETERS, view_of


def test_a_shorter_horizon_does_not_hide_components_in_lots_under_way():
    def periods(count):
        product = item("p", [0, 10, 10][:count], setup=1, holding=9, lead_time=1, components={"a": 1})
        return view_of(built(plant(product, part("a", holding=3, initial_inventory=50), target=1)))

    whole = periods(3)
    shorter = first_periods(whole.piecewise, whole.setups, 2)
    assert optimum(shorter) == pytest.approx(optimum(periods(2).piecewise.problem)) == 1 + 2 * 3 * 40


def test_the_rolling_pass_reaches_back_through_lead_times_longer_than_its_window(run):
    product = item("p", [0, 0, 0, 0, 10], lead_time=1, components={"a": 1})
    parts = part("a", lead_time=2, components={"b": 1}), part("b", lead_time=1)
    view = view_of(built(plant(product, *parts, target=1)))
    setups = rolling_pass(view, run, PARAMETERS)[view.setup].reshape(3, 5)
    assert setups.argmax(axis=1).tolist() == [3, 1, 0] and setups.sum() == 3


def pair():
    """Lot for lot costs 220, and one lot of each 110 + 20. The part is too dear to hold."""
    product = item("p", [10, 10], setup=10, holding=2, components={"a": 1})
    return view_of(built(plant(product, part("a", holding=20, setup=100), target=1)))


def rounded_relaxation(view, run):
    return rounded_up(relaxation(view, run, PARAMETERS), view, run, PARAMETERS)


def test_the_rounded_relaxation_has_each_setup_that_the_relaxation_uses(run):
    view = pair()
    assert view.piecewise.problem.objective(rounded_relaxation(view, run)) == pytest.approx(220)


def test_a_parent_is_freed_together_with_its_component(run, stages):
    view = pair()
    assert [(name, is_free.all()) for name, is_free in related_items(view.setups)] == [
        ("items 1 and 2", True)
    ]
    improver = Improver(view, view, run, PARAMETERS)
    improver.offer(solved(view.piecewise.problem.fixing(view.setup, 1)))
    improver.improve()
    assert improver.objective == pytest.approx(130)
    assert stages[0] == "improving item 1" and "improving items 1 and 2" in stages


def test_item_by_item_finds_lots_where_rounding_does_not(run, stages):
    """The relaxation makes two lots, but there are parts for only one of the least size."""
    product = item("p", [10, 10], setup=1, holding=2, unit_time=0, min_lot=15, components={"a": 1})
    view = view_of(built(plant(part("a", initial_inventory=20), product, target=1, capacity=0)))
    assert rounded_relaxation(view, run) is None
    values = item_by_item(view, run, PARAMETERS)
    assert stages[2:] == ["first lots for item 2", "first lots for item 1"]
    assert view.piecewise.problem.objective(values) == pytest.approx(1 + 2 * 10)


def test_many_packs_are_held_with_their_setups(run):
    view = view_of(built(plant(item("p", [10], components={"a": 1}), part("a", lot_multiple=15), target=1)))
    too_many = solved(view.piecewise.problem.fixing(view.packs, 3))
    costs = []
    for most_free in (0, 1):
        improver = Improver(view, view, run, replace(PARAMETERS, most_free_packs_with_a_bill=most_free))
        improver.size_and_keep(too_many)
        costs.append(improver.objective)
    assert costs == pytest.approx([110 + 35, 110 + 5])
