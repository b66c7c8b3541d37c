"""Which binaries are setups, and the neighbourhoods that they form."""

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.fix_and_optimize.improvement import neighbourhoods
from pyomo_lsp.methods.fix_and_optimize.setups import Setups

from ...samples import presses
from .models import built, by_hand, read


def places(model, *given):
    piecewise = read(model)
    setups = Setups.of(piecewise, given)
    names = [piecewise.extraction.variables[column].name for column in setups.column]
    return dict(
        zip(names, zip(setups.item.tolist(), setups.period.tolist(), strict=True), strict=True)
    ), setups


def test_an_items_routes_are_freed_with_it():
    found, setups = places(built(presses()))
    assert (len(found), setups.periods, setups.are_all_own) == ((2 + 4) * 4, 4, True)
    assert found["setup[tub,3]"] == found["route_setup[tub,large,3]"] == (1, 2)


def test_a_callers_binaries_are_further_items_and_own_ones_count_once():
    model = built(presses())
    model.shift = pyo.Var(["late", "night"], [2, 3], domain=pyo.Binary)
    found, setups = places(model, model.shift)
    assert (found["shift[late,2]"], found["shift[night,3]"], setups.are_all_own) == ((2, 1), (3, 2), False)
    assert places(model, model.setup)[1].are_all_own


@pytest.mark.parametrize(
    ("periods", "numbers"), [(["May", "June", "July"], [0, 1, 2]), ([30, 10, 20], [2, 0, 1])]
)
def test_periods_go_by_size_if_they_are_numbers_and_else_by_their_set(periods, numbers):
    model = by_hand(dict.fromkeys(periods, 5))
    assert places(model, model.set_up)[1].period.tolist() == numbers


def test_periods_may_come_from_a_set_of_pairs():
    model = by_hand({1: 5})
    model.opens = pyo.Var([("a", "May"), ("a", "June"), ("b", "June")], domain=pyo.Binary)
    assert list(places(model, model.opens)[0].values()) == [(0, 0), (0, 1), (1, 1)]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (lambda m: m.rows, "rows is not an indexed"),
        (lambda m: 3, "3 is not an indexed"),
        (lambda m: m.make, "binary"),
    ],
)
def test_anything_else_is_refused(given, words):
    model = by_hand({1: 5})
    with pytest.raises(lsp.InputError, match=words):
        places(model, given(model))


def grid(items, periods):
    item, period = np.indices((items, periods)).reshape(2, -1)
    return Setups(column=np.arange(item.size), item=item, period=period, are_all_own=True)


@pytest.mark.parametrize(
    ("periods", "window", "windows"),
    [
        (9, 4, ["1–4", "3–6", "5–8", "6–9"]),
        (3, 1, ["1–1", "2–2", "3–3"]),
        (3, 6, ["1–3"]),
        (5, 3, ["1–3", "2–4", "3–5"]),
    ],
)
def test_windows_overlap_by_half_and_end_with_the_horizon(periods, window, windows):
    names = [name for name, _ in neighbourhoods(grid(2, periods), window, 0.5)]
    assert names == [*(f"periods {span}" for span in windows), "item 1", "item 2"]


def test_a_window_frees_all_items_and_an_item_all_periods():
    free = {name: np.flatnonzero(is_free).tolist() for name, is_free in neighbourhoods(grid(2, 3), 2, 0.5)}
    assert free == {
        "periods 1–2": [0, 1, 3, 4],
        "periods 2–3": [1, 2, 4, 5],
        "item 1": [0, 1, 2],
        "item 2": [3, 4, 5],
    }
