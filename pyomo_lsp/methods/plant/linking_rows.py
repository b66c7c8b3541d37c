"""The linking rows: the constraints that tie items together, and that the decomposition puts a price on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, divided, ragged, sums_to_the_end
from ...problem.tolerance import shortfall
from ...solvers.sparse import Entries
from .terms import CURVED, PRODUCTION, Quantities, Quantity, Terms

CAPACITY = "capacity"
"""A row for each resource and period."""
SERVICE = "service"
"""One row, on the shortage of all items together."""
FLOORS = "floors"
"""A row for each item, on its own shortage."""

MATERIAL = "material"
"""A row for each item and period, if there is a bill: no more is taken of a component than there is."""
RESERVE = "reserve"
"""Likewise: what is left of it is at least its safety stock."""

GROUPS = "groups"
"""A row for each group that has a target and demand."""
STORES = "stores"
"""A row for each store and period."""
COVER = "cover"
"""Rows for `max_cover`, where a limit on cumulative production is not enough."""

# Only with carry-over. The first three have a row for each resource and period.
CARRY = "carry"
"""At most one route is carried in."""
UNDISTURBED_RUN = "undisturbed run"
"""Nothing is set up while a run lasts through the period."""
THROUGH_LOAD = "through load"
"""Empty, but for pricing: see `pricing/carry_over.py`."""
CHAIN = "chain"
"""A row for each of an item's routes and periods: it is carried in only if it was left set up."""
OWN_MODES = "own modes"
"""Rows on the modes of one route in one period."""
CARRY_OVER = (CARRY, UNDISTURBED_RUN, THROUGH_LOAD, CHAIN, OWN_MODES)

ROW_TOLERANCE = 2e-8
"""The share of its magnitude by which a search may pass a limit: far less than the exact check allows."""

_ROUNDING_IN_ROOM = 1e-4  # of the tolerance: for the rounding in what other items leave over

Charges = dict[Quantity, Floats]
"""What the rows' prices add to a unit of each quantity. Cumulative production is charged to the lots."""


@dataclass(frozen=True)
class Family:
    """Rows of one kind: Σ coefficient × quantity ≤ `limit`.

    `limit` has any shape, to which the other vectors broadcast; `LinkingRows` explains them. An entry of
    `terms` has a flat position in `limit` as its row, and one in the quantity's shape as its column.

    Terms in stock and shortage may not be negative, since pricing tabulates those only from below.
    """

    name: str
    limit: Floats
    terms: Mapping[Quantity, Entries]
    magnitude: Floats | float = 0.0
    tolerance_share: float = ROW_TOLERANCE
    unit: Floats | float = 1.0
    overtime: Floats | float = 0.0
    overtime_price: Floats | float = 0.0
    may_ask_for_production: bool = False
    """Allows negative terms in production. Whoever sets it must raise `Plant.most_useful` to what the rows
    can ask for, or else a bound or a verdict of infeasibility may be false."""

    def has_negative_term(self, *quantities: Quantity) -> bool:
        return any((self.terms[quantity].value < 0).any() for quantity in self.terms.keys() & quantities)


def _refuse_what_pricing_cannot_bound(family: Family) -> None:
    if family.has_negative_term(*CURVED):
        raise ValueError(f"the rows of {family.name} have a negative term in stock or shortage")
    if family.has_negative_term(*PRODUCTION) and not family.may_ask_for_production:
        raise ValueError(
            f"the rows of {family.name} can ask for more than pricing looks at; raise Plant.most_useful, "
            "and set may_ask_for_production"
        )


def _no_rows() -> Floats:
    return np.empty(0)


@dataclass(frozen=True)
class LinkingRows:
    """The rows of all families. `rows[name]` gives a family's row numbers, in the shape of its limits.

    Each vector has an entry for each row. A row's use may pass its `limit` by `overtime`, at
    `overtime_price`. Beyond that the row is *hard*, to within `tolerance`, unless it has a finite
    `excess_price`. With `worst_excess_only` the dearest excess is paid for, and not their sum. An infinite
    limit switches a row off.

    `unit` is about one item's part of a limit: LPs count in these, so that users' units do not matter.
    `magnitude` is what tolerances are a share of.
    """

    shape: tuple[int, int, int]
    """Items, routes and periods."""
    families: Mapping[str, Indices] = field(default_factory=dict)
    terms: Mapping[Quantity, Terms] = field(default_factory=dict)
    """Only for the quantities that some row has terms in."""
    limit: Floats = field(default_factory=_no_rows)
    overtime: Floats = field(default_factory=_no_rows)
    overtime_price: Floats = field(default_factory=_no_rows)
    excess_price: Floats = field(default_factory=_no_rows)
    unit: Floats = field(default_factory=_no_rows)
    magnitude: Floats = field(default_factory=_no_rows)
    tolerance: Floats = field(default_factory=_no_rows)
    worst_excess_only: bool = False

    def __getitem__(self, family: str) -> Indices:
        return self.families[family]

    def __len__(self) -> int:
        return len(self.limit)

    # Other rows, made from these.

    def adding(self, family: Family) -> "LinkingRows":
        """With more hard rows after these. A family that is already there grows."""
        _refuse_what_pricing_cannot_bound(family)
        numbers = len(self) + np.arange(family.limit.size).reshape(family.limit.shape)
        if family.name in self.families:
            numbers = np.concatenate([self[family.name], numbers])
        new_vectors = {
            "limit": family.limit,
            "overtime": family.overtime,
            "overtime_price": family.overtime_price,
            "excess_price": np.inf,
            "unit": family.unit,
            "magnitude": family.magnitude,
            "tolerance": family.tolerance_share * family.magnitude,
        }
        vectors: dict[str, Any] = {
            name: np.append(getattr(self, name), np.full(family.limit.shape, values))
            for name, values in new_vectors.items()
        }
        families = {**self.families, family.name: numbers}
        return replace(self, families=families, terms=self._terms_with(family), **vectors)

    def _terms_with(self, family: Family) -> dict[Quantity, Terms]:
        count = len(self) + family.limit.size
        terms = {quantity: own.among(count) for quantity, own in self.terms.items()}
        for quantity, new in family.terms.items():
            if not len(new):
                continue
            entries = Entries(len(self) + new.row, new.column, new.value)
            if quantity in terms:
                entries = Entries.joined([terms[quantity].entries, entries])
            if entries.value.any():
                terms[quantity] = Terms.of(quantity.shape(*self.shape), count, entries)
        return terms

    def changing(self, where: Indices | Mask, **vectors: Floats | float) -> "LinkingRows":
        """With new values for some rows in the named vectors."""
        changed: dict[str, Any] = {name: getattr(self, name).copy() for name in vectors}
        for name, values in vectors.items():
            changed[name][where] = values
        return replace(self, **changed)

    def with_terms(self, quantity: Quantity, entries: Entries) -> "LinkingRows":
        """In place of all that there are in that quantity."""
        terms = Terms.of(quantity.shape(*self.shape), len(self), entries)
        return replace(self, terms={**self.terms, quantity: terms})

    def of_items(self, items: Indices) -> "LinkingRows":
        """The rows keep their numbers, and those in which these items have no term are switched off."""
        by_item = {name: self[name][items] for name in (FLOORS, CHAIN) if name in self.families}
        part = replace(
            self,
            shape=(len(items), self.shape[1], self.shape[2]),
            families={**self.families, **by_item},
            terms={quantity: terms.of_items(items) for quantity, terms in self.terms.items()},
        )
        return replace(part, limit=np.where(part.term_count > 0, self.limit, np.inf))

    # The terms.

    def entries(self, quantity: Quantity) -> Entries:
        """All terms in a quantity, with their variables as columns."""
        return self.terms[quantity].entries if quantity in self.terms else Entries.none()

    def of_variables(self, quantity: Quantity, variables: Indices) -> Entries:
        """The terms of some variables, with a column for each."""
        return self.terms[quantity].of_variables(variables) if quantity in self.terms else Entries.none()

    def of_lots(self, lots: Indices, until: Indices | None = None) -> Entries:
        """What a unit of some lots uses, with a column for each, apart from terms in `CUMULATIVE`.

        It counts in its route's cumulative production `until` that period, or else to the end.
        """
        own = self.of_variables(Quantity.LOT, lots)
        if Quantity.ROUTE_CUMULATIVE not in self.terms:
            return own
        periods = self.shape[2]
        lot, later = ragged(lots, lots - lots % periods + (periods if until is None else until))
        return Entries.joined([own, self.of_variables(Quantity.ROUTE_CUMULATIVE, later).in_columns(lot)])

    def of_plans(self, items: Indices, quantities: Quantities) -> Entries:
        """What plans of single `items` use, with a column for each plan."""
        return Entries.joined(
            terms.of_plans(items, quantities[quantity])
            for quantity, terms in self.terms.items()
            if quantity in quantities
        )

    def use(self, quantities: Quantities) -> Floats:
        """Of each row, by one plan for each item."""
        use = np.zeros(len(self))
        for quantity, terms in self.terms.items():
            if quantity in quantities:
                use += terms.use(quantities[quantity])
        return use

    @cached_property
    def term_count(self) -> Indices:
        """By row."""
        return sum((terms.count_by_row() for terms in self.terms.values()), np.zeros(len(self), int))

    @cached_property
    def has_negative_term(self) -> Mask:
        """By row."""
        has_one = np.zeros(len(self), bool)
        for terms in self.terms.values():
            has_one[terms.rows_with_negative_terms()] = True
        return has_one

    @cached_property
    def is_on_shortage(self) -> Mask:
        """By row."""
        is_on_it = np.zeros(len(self), bool)
        for quantity in (Quantity.SHORTAGE, Quantity.TOTAL_SHORTAGE):
            is_on_it[self.entries(quantity).row] = True
        return is_on_it

    # What use costs, and what prices are worth.

    @cached_property
    def room(self) -> Floats:
        """The most that may be used."""
        return np.where(np.isinf(self.excess_price), self.limit + self.overtime, np.inf)

    def cost(self, use: Floats) -> float:
        """Of overtime, and of passing the rows that have a price on that."""
        over = np.maximum(use - self.limit, 0)
        overtime = np.minimum(over, self.overtime)
        is_soft = np.isfinite(self.excess_price)
        paid = (over - overtime)[is_soft] * self.excess_price[is_soft]
        excess_cost = paid.max(initial=0) if self.worst_excess_only else paid.sum()
        return float(overtime @ self.overtime_price + excess_cost)

    def violation(self, use: Floats) -> float:
        """By how many of their units the hard rows are passed, in all."""
        excess = use - self.room
        is_broken = excess > self.tolerance
        return float((excess[is_broken] / self.unit[is_broken]).sum())

    @cached_property
    def highest_price(self) -> Floats:
        """At a higher price it pays to pass the limit without end."""
        highest = np.where(np.isinf(self.overtime), self.overtime_price, self.excess_price)
        return np.where(np.isinf(self.limit), 0, highest)

    def allowed_prices(self, prices: Floats) -> Floats:
        """Cut to those that give a bound. Where only the worst excess is paid for, soft rows share it."""
        prices = prices.clip(0, self.highest_price)
        if not self.worst_excess_only:
            return prices
        shared = max((prices / self.excess_price).sum(), 1)
        return np.where(np.isfinite(self.excess_price), prices / shared, prices)

    def charges(self, prices: Floats) -> Charges:
        """Always for setups, lots and total shortage; and for the others if some row has terms in them."""
        charges = {quantity: terms.charges(prices) for quantity, terms in self.terms.items()}
        for quantity in (Quantity.SETUP, Quantity.LOT, Quantity.TOTAL_SHORTAGE):
            if quantity not in charges:
                charges[quantity] = np.zeros(quantity.shape(*self.shape))
        if (by_period := charges.pop(Quantity.CUMULATIVE, None)) is not None:
            # A unit counts in the cumulative production of its own period and of all later ones.
            charges[Quantity.LOT] += sums_to_the_end(by_period)[:, None]
        if (by_route := charges.pop(Quantity.ROUTE_CUMULATIVE, None)) is not None:
            charges[Quantity.LOT] += sums_to_the_end(by_route)
        return charges

    def worth(self, prices: Floats, *, with_costs: bool = True) -> float:
        """The most that the limits are worth at prices up to their `highest_price`."""
        priced = np.flatnonzero(prices)
        gain = prices[priced] - self.overtime_price[priced] if with_costs else prices[priced]
        pays = gain > 0
        return float(prices[priced] @ self.limit[priced] + gain[pays] @ self.overtime[priced][pays])

    # What a single hard row implies for one item.

    @cached_property
    def largest_lot(self) -> Floats:
        """Items × routes × periods: what fits if nothing else is made; −1 where not even the setup does."""
        may_be_eased = self.has_negative_term | self.is_on_shortage
        room = np.where(may_be_eased, np.inf, self.room + _ROUNDING_IN_ROOM * self.tolerance)
        setups = self.entries(Quantity.SETUP)
        lots = self.entries(Quantity.LOT)
        left = room[lots.row]
        if len(setups):
            left = left - self.terms[Quantity.SETUP].coefficients(lots.column, lots.row)
        largest = np.full(self.shape, np.inf)
        np.minimum.at(largest.reshape(-1), lots.column, divided(np.maximum(left, 0), lots.value, np.inf))
        largest.flat[setups.column[shortfall(setups.value, room[setups.row]) > 0]] = -1
        largest.flat[lots.column[room[lots.row] < 0]] = -1
        return largest

    def most_shortage(self, *, alone: bool) -> Floats:
        """By item: what is allowed by the rows that it has to itself, or else by those that it shares."""
        terms = self.entries(Quantity.TOTAL_SHORTAGE)
        counts = ((self.term_count == 1) == alone) & ~self.has_negative_term
        terms = terms.only(counts[terms.row])
        most = np.full(self.shape[0], np.inf)
        np.minimum.at(most, terms.column, (self.room + self.tolerance)[terms.row] / terms.value)
        return most
