"""The sparse rows, against dense tables and sums done by hand."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from pyomo_lsp.diagnosis.further_route import with_a_further_route
from pyomo_lsp.methods.plant.linking_rows import FLOORS, Family, LinkingRows
from pyomo_lsp.methods.plant.terms import BY_ROUTE, Quantity
from pyomo_lsp.solvers.sparse import Entries

from ..small_plants import family_of, random_coefficients

SHAPE = (3, 2, 4)
NO_FLOORS = Family(FLOORS, np.full(3, np.inf), {})


@pytest.fixture(params=range(4))
def drawn(request):
    """Five rows, their dense tables, and a plan's quantities."""
    rng = np.random.default_rng(request.param)
    coefficients = random_coefficients(rng, SHAPE, rows=5)
    quantities = {quantity: rng.random(quantity.shape(*SHAPE)) for quantity in Quantity}
    quantities[Quantity.SETUP] = quantities[Quantity.SETUP] < 0.5
    quantities[Quantity.CUMULATIVE] = quantities[Quantity.LOT].sum(axis=1).cumsum(axis=1)
    quantities[Quantity.ROUTE_CUMULATIVE] = quantities[Quantity.LOT].cumsum(axis=2)
    return LinkingRows(SHAPE).adding(family_of(coefficients, np.ones(5))), coefficients, quantities


def dense_use(coefficients, quantities):
    """Rows × items."""
    return sum(
        (table * quantities[q]).reshape(len(table), 3, -1).sum(axis=2) for q, table in coefficients.items()
    )


def one_item(limit, **tables):
    """Rows on one item with one route and two periods."""
    coefficients = {Quantity[name.upper()]: table for name, table in tables.items()}
    return LinkingRows((1, 1, 2)).adding(family_of(coefficients, limit))


def test_use_is_the_sum_of_all_terms(drawn):
    rows, coefficients, quantities = drawn
    assert rows.use(quantities) == pytest.approx(dense_use(coefficients, quantities).sum(axis=1))


def test_plans_of_single_items_get_a_column_each(drawn):
    rows, coefficients, quantities = drawn
    items = np.array([2, 0, 2])
    entries = rows.of_plans(items, {quantity: values[items] for quantity, values in quantities.items()})
    assert entries.matrix((5, 3)).toarray() == pytest.approx(dense_use(coefficients, quantities)[:, items])


def test_charges_price_a_plan_as_its_use_does(drawn):
    rows, coefficients, quantities = drawn
    prices = np.array([1, 0, 2.5, 0.1, 7])
    charges = rows.charges(prices)
    assert Quantity.CUMULATIVE not in charges
    paid = sum((charge * quantities[quantity]).sum() for quantity, charge in charges.items())
    assert paid == pytest.approx(prices @ dense_use(coefficients, quantities).sum(axis=1))


def test_some_items_keep_their_terms_and_the_rows_numbers(drawn):
    rows, coefficients, quantities = drawn
    items = np.array([2, 1])
    part = rows.adding(NO_FLOORS).of_items(items)
    use = part.use({quantity: values[items] for quantity, values in quantities.items()})
    assert use[:5] == pytest.approx(dense_use(coefficients, quantities)[:, items].sum(axis=1))
    assert part[FLOORS].tolist() == [7, 6]


def test_a_row_without_terms_among_some_items_is_switched_off_for_them():
    family = family_of({Quantity.TOTAL_SHORTAGE: [[1, 0, 0], [0, 1, 1]]}, [5, 6])
    rows = LinkingRows(SHAPE).adding(family).adding(NO_FLOORS)
    assert rows.of_items(np.array([1])).limit[:2].tolist() == [np.inf, 6]


def test_a_lot_counts_in_its_routes_cumulative_production_from_its_period_on(drawn):
    rows, coefficients, _ = drawn
    lot = np.array([np.ravel_multi_index((2, 1, 1), SHAPE)])
    own = coefficients[Quantity.LOT][:, 2, 1, 1]
    so_far = coefficients[Quantity.ROUTE_CUMULATIVE][:, 2, 1]
    assert rows.of_lots(lot).row_totals(5) == pytest.approx(own + so_far[:, 1:].sum(axis=1))
    assert rows.of_lots(lot, np.array([3])).row_totals(5) == pytest.approx(own + so_far[:, 1:3].sum(axis=1))


def test_a_further_route_is_in_no_row(drawn):
    rows, coefficients, quantities = drawn
    wider = dict(quantities)
    for quantity in BY_ROUTE:
        wider[quantity] = np.pad(quantities[quantity], ((0, 0), (0, 1), (0, 0)), constant_values=1)
    assert with_a_further_route(rows).use(wider) == pytest.approx(
        dense_use(coefficients, quantities).sum(axis=1)
    )


def test_a_family_that_is_added_again_grows():
    rows = one_item([1], lot=[[1, 2]]).adding(
        family_of({Quantity.LOT: [[0, 3]], Quantity.SETUP: [[4, 0]]}, [2])
    )
    assert (rows["test"].tolist(), rows.limit.tolist()) == ([0, 1], [1, 2])
    assert rows.use({Quantity.LOT: np.array([10, 100]), Quantity.SETUP: np.array([1, 1])}).tolist() == [
        210,
        304,
    ]


@pytest.mark.parametrize("quantity", ["stock", "shortage"])
def test_a_negative_term_that_would_make_the_bound_false_is_refused(quantity):
    with pytest.raises(ValueError, match="negative term"):
        one_item([1], **{quantity: [[1, -1]]})


@pytest.mark.parametrize("quantity", [Quantity.LOT, Quantity.CUMULATIVE])
def test_a_row_that_asks_for_production_is_refused_until_its_author_has_seen_to_the_grid(quantity):
    terms = {quantity: Entries.filled(np.array([0]), np.array([1]), -1.0)}
    with pytest.raises(ValueError, match="most_useful"):
        LinkingRows((1, 1, 2)).adding(Family("material", np.zeros(1), terms))
    allowed = Family("material", np.zeros(1), terms, may_ask_for_production=True)
    assert LinkingRows((1, 1, 2)).adding(allowed).has_negative_term.tolist() == [True]


@pytest.mark.parametrize(
    ("limit", "tables", "largest"),
    [
        ([100], {"setup": [[10, 0]], "lot": [[2, 0]]}, [45, np.inf]),
        ([100, 30], {"lot": [[2, 1], [1, 0]]}, [30, 100]),
        ([5], {"setup": [[10, 5]], "lot": [[1, 1]]}, [-1, 0]),
        ([5], {"setup": [[10, 0]]}, [-1, np.inf]),
        ([5], {"lot": [[1, -1]]}, [np.inf, np.inf]),
        ([5], {"lot": [[1, 0]], "cumulative": [[0, -1]]}, [np.inf, np.inf]),
    ],
)
def test_the_largest_lot_is_what_a_row_leaves_that_nothing_eases(limit, tables, largest):
    assert one_item(limit, **tables).largest_lot.ravel().tolist() == largest


def test_the_most_shortage_is_told_apart_by_who_shares_the_row():
    family = family_of({Quantity.TOTAL_SHORTAGE: [[2, 0, 0], [1, 4, 0]]}, [6, 8])
    rows = LinkingRows(SHAPE).adding(family)
    assert rows.most_shortage(alone=True).tolist() == [3, np.inf, np.inf]
    assert rows.most_shortage(alone=False).tolist() == [8, 2, np.inf]


@pytest.fixture
def priced_rows():
    """A hard row with 5 of overtime at 2, and two rows whose excess costs 3 and 10."""
    rows = one_item([10, 10, 10], lot=np.ones((3, 2)))
    rows = rows.changing(np.array([0]), overtime=5, overtime_price=2, unit=4)
    return rows.changing(np.array([1, 2]), excess_price=np.array([3, 10]))


def test_overtime_and_excess_are_paid_for_and_only_the_rest_is_a_violation(priced_rows):
    use = np.array([23, 14, 11])
    assert priced_rows.cost(use) == 5 * 2 + 4 * 3 + 10
    assert replace(priced_rows, worst_excess_only=True).cost(use) == 5 * 2 + 4 * 3
    assert priced_rows.violation(use) == 8 / 4
    assert priced_rows.violation(np.array([15, 99, 99])) == 0


def test_overtime_adds_to_a_limits_worth_once_its_price_is_passed(priced_rows):
    assert priced_rows.worth(np.array([1.5, 0, 1])) == 25
    assert priced_rows.worth(np.array([6, 0, 0])) == 60 + 5 * (6 - 2)
    assert priced_rows.worth(np.array([6, 0, 0]), with_costs=False) == 6 * 15
    assert priced_rows.highest_price.tolist() == [np.inf, 3, 10]


def test_memory_follows_the_terms_and_not_rows_times_lots():
    items, periods, count = 1000, 26, 26_000
    rng = np.random.default_rng(0)
    terms = Entries.filled(np.arange(count).repeat(5), rng.integers(items * periods, size=5 * count), 1.0)
    tracemalloc.start()
    try:
        rows = LinkingRows((items, 1, periods)).adding(Family("many", np.ones(count), {Quantity.LOT: terms}))
        charged = rows.charges(np.ones(count))[Quantity.LOT].sum()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert charged == 5 * count and peak < 200 * len(terms)
