"""The objective, and what the caller has added to a model, as sums over setups, carries, lots and supply."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.visitor import replace_expressions

from ..methods.piecewise import CARRIES
from ..models.own_parts import is_as_built
from ..problem.errors import InputError
from ..problem.instance import Instance, shop_of
from ..solvers.clock import Clock, OutOfTime
from ..solvers.extraction import ends_of, linear_form, single_objective
from .own_parts import refusal

Key = tuple[str, int, int, int]
"""A kind, then an item, resource or store, a route and a period, from 0."""

SETUP = "setup"
LOT = "lot"
ANY_SETUP = "any setup"
"""Whether any of an item's several routes is set up."""
CARRY = "carry"
ANY_CARRY = "any carry"
"""Whether any of an item's several routes with carry-over is carried."""
SUPPLY = "supply"
STOCK = "stock"
OVERTIME = "overtime"
OVERFLOW = "overflow"

OF_EACH_ROUTE = {ANY_SETUP: SETUP, ANY_CARRY: CARRY}

_IN_ROWS = (SETUP, LOT, ANY_SETUP, CARRY, ANY_CARRY, SUPPLY)
_ONLY_AS_COSTS = (STOCK, OVERTIME, OVERFLOW)
_WHOLE_ENOUGH = 1e-5  # solvers' tolerance for an integer


@dataclass(frozen=True)
class Sum:
    """This is `terms` plus `constant`, which for a constraint must lie between `low` and `high`."""

    terms: dict[Key, float]
    constant: float = 0.0
    low: float = -np.inf
    high: float = np.inf
    name: str = field(default="", compare=False)
    """That of its component in the model."""

    def asks_for(self) -> list[Key]:
        """List the terms of which more can help to keep it."""
        return [
            key
            for key, factor in self.terms.items()
            if (self.low > -np.inf if factor > 0 else self.high < np.inf)
        ]


class Terms:
    """These are the linear terms of a model that the instance does not give. Any other is refused by name.

    | Attribute   | Holds                                                               |
    |-------------|---------------------------------------------------------------------|
    | `rows`      | the caller's constraints, and her bounds and fixed values as rows   |
    | `objective` | the model's objective times `sense`, which is to be minimised       |
    | `sense`     | 1 if the model minimises, and −1 if it maximises                    |
    | `whole`     | the items whose production the caller has made integer              |
    """

    def __init__(self, model: Any, block: Any, instance: Instance, clock: Clock) -> None:
        self._parts = block._own_parts
        self._shop = shop_of(instance)
        # Both are by `id`, since Pyomo's components make expressions of ==.
        self._meaning: dict[int, list[Key]] = {}
        self._placeholders: dict[int, Any] = {}
        self._placeholder_families: list[Any] = []  # which their members need alive
        self.rows: list[Sum] = []
        self.whole: list[int] = []

        for item in range(self._shop.items):
            self._learn_item(item)
            if self._has_whole_lots(item):
                self.whole.append(item)
        self._learn_carries()
        self._learn_overtime()
        self._learn_overflow()
        self._learn_expressions()

        with _refusing():
            objective = single_objective(model)
        self.sense = int(objective.sense)
        self.objective = self._read(objective, self.sense * objective.expr, (*_IN_ROWS, *_ONLY_AS_COSTS))
        if any(kind in _ONLY_AS_COSTS and cost < 0 for (kind, *_), cost in self.objective.terms.items()):
            raise refusal(f"{objective.name} rewards expected stock, overtime or overflow")

        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            if not is_as_built(block, constraint):
                if clock.expired():
                    raise OutOfTime
                self.rows.append(self._read_row(constraint))

    def _learn_item(self, item: int) -> None:
        parts = self._parts
        name = self._shop.instance.item_names[item]
        routes = self._shop.route_names(item)
        kind_of_setup = ANY_SETUP if len(routes) > 1 else SETUP
        for period in range(self._shop.periods):
            self._learn_setup(parts["setup"][name, period + 1], (kind_of_setup, item, 0, period))
            all_routes = [(LOT, item, route, period) for route in range(len(routes))]
            self._learn_lot(parts["production"][name, period + 1], all_routes)
            for route, route_name in enumerate(routes):
                if route_name is not None:
                    index = (name, route_name, period + 1)
                    self._learn_setup(parts["route_setup"][index], (SETUP, item, route, period))
                    self._learn_lot(parts["route_production"][index], [(LOT, item, route, period)])

    def _has_whole_lots(self, item: int) -> bool:
        """The method knows whole lots only as packs, so all of an item's lots must be integer, or none."""
        instance = self._shop.instance
        name = instance.item_names[item]
        routes = [route for route in self._shop.route_names(item) if route is not None]
        periods = range(1, self._shop.periods + 1)
        totals = [self._parts["production"][name, t] for t in periods]
        by_route = [self._parts["route_production"][name, route, t] for route in routes for t in periods]
        integers = [lot for lot in totals + by_route if lot.is_integer() and not lot.fixed]
        if not integers:
            return False
        lots = by_route if len(routes) > 1 else totals
        pack_is_whole = instance.lot_multiple[item] % 1 == 0
        if not (pack_is_whole and all(lot.is_integer() or lot.fixed for lot in lots)):
            family = lots[0].parent_component().name
            raise refusal(f"{integers[0].name} is integer, but not each {family} and pack of its item is")
        return True

    def _learn_setup(self, variable: Any, key: Key) -> None:
        low, high = range_of_setup(variable)
        self._learn(variable, [key], low, high, usual_high=1)

    def _learn_lot(self, variable: Any, keys: list[Key]) -> None:
        low, high = range_of_lot(variable)
        self._learn(variable, keys, low, high, usual_high=np.inf)

    def _learn(self, variable: Any, keys: list[Key], low: float, high: float, *, usual_high: float) -> None:
        """Note that a variable is the sum of `keys`. A range that is narrower than usual becomes a row."""
        self._meaning[id(variable)] = keys
        if low > 0 or high < usual_high:
            low = low if low > 0 else -np.inf
            self.rows.append(Sum(dict.fromkeys(keys, 1.0), low=low, high=high, name=variable.name))

    def _learn_carries(self) -> None:
        """A model has only those that it or the caller has looked up."""
        shop = self._shop
        number_of = {name: number for number, name in enumerate(shop.instance.item_names)}
        for family in CARRIES:
            for (name, *route_name, period), variable in self._parts.get(family, {}).items():
                item = number_of[name]
                routes = np.flatnonzero(shop.carry_over.is_kept[item]).tolist()
                if route_name:
                    routes = [route for route in routes if shop.route_names(item)[route] == route_name[0]]
                if len(routes) > 1:
                    self._learn_setup(variable, (ANY_CARRY, item, 0, period - 1))
                elif routes:
                    self._learn_setup(variable, (CARRY, item, routes[0], period - 1))
                elif range_of_setup(variable)[1] > 0:
                    raise refusal(f"{variable.name} may be 1, but uses no machine with carry_over")
                else:
                    self._meaning[id(variable)] = []

    def _learn_overflow(self) -> None:
        number_of = {name: number for number, name in enumerate(self._shop.storage.names)}
        for (store, period), variable in self._parts.get("overflow", {}).items():
            self._meaning[id(variable)] = [(OVERFLOW, number_of[store], 0, period - 1)]

    def _learn_overtime(self) -> None:
        number_of = {resource.name: number for number, resource in enumerate(self._shop.resources)}
        for (resource, period), variable in self._parts["resource_load_above_capacity"].items():
            self._meaning[id(variable)] = [(OVERTIME, number_of[resource], 0, period - 1)]
        for period, variable in self._parts["load_above_capacity"].items():
            self._meaning[id(variable)] = [(OVERTIME, 0, 0, period - 1)]

    def _learn_expressions(self) -> None:
        """These are sums over segments in the model, so a variable holds each one's place in a term."""
        number_of = {name: number for number, name in enumerate(self._shop.instance.item_names)}
        for kind, name in ((SUPPLY, "supply"), (STOCK, "expected_stock")):
            expressions = self._parts[name]
            placeholders = pyo.Var(list(expressions), name=name)
            placeholders.construct()
            self._placeholder_families.append(placeholders)
            for (item, period), expression in expressions.items():
                placeholder = placeholders[item, period]
                self._placeholders[id(expression)] = placeholder
                self._meaning[id(placeholder)] = [(kind, number_of[item], 0, period - 1)]

    def _read_row(self, constraint: Any) -> Sum:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        found = self._read(constraint, body, _IN_ROWS)
        low, high = ends_of(lower, upper)
        return replace(found, low=low, high=high)

    def _read(self, component: Any, expression: Any, kinds: tuple[str, ...]) -> Sum:
        """Read an expression that may have terms of these `kinds`."""
        with _refusing():
            linear = linear_form(component, replace_expressions(expression, self._placeholders))
        terms: dict[Key, float] = defaultdict(float)
        for variable, factor in zip(linear.linear_vars, linear.linear_coefs, strict=True):
            if factor == 0:
                continue
            keys = self._meaning.get(id(variable))
            if keys is None or any(kind not in kinds for kind, *_ in keys):
                raise refusal(
                    f"{component.name} uses {variable.name}, which is not a setup, production or supply"
                )
            if not np.isfinite(factor):
                raise InputError(f"{component.name}: the factor of {variable.name} is {factor}")
            for key in keys:
                terms[key] += factor
        nonzero = {key: factor for key, factor in terms.items() if factor}
        return Sum(nonzero, linear.constant, name=component.name)


def range_of_lot(variable: Any) -> tuple[float, float]:
    """Give the least and the most that a lot may be. One that no plan could hold is refused."""
    if variable.fixed:
        value = _fixed_value(variable)
        return value, value
    if not (variable.is_continuous() or variable.is_integer()):
        raise refusal(
            f"the domain of {variable.name} has gaps; for lots in steps, give the item a lot_multiple"
        )
    low, high = ends_of(*variable.bounds)
    if low < 0:
        raise refusal(
            f"{variable.name} may be negative, unlike a lot in NonNegativeReals or NonNegativeIntegers"
        )
    return low, high


def range_of_setup(variable: Any) -> tuple[float, float]:
    """Give the least and the most that a setup may be. One that is not binary is refused."""
    if variable.fixed:
        value = _fixed_value(variable)
        if min(abs(value), abs(value - 1)) > _WHOLE_ENOUGH:
            raise refusal(f"{variable.name} is fixed at {value:g}, which is not binary")
        return round(value), round(value)
    low, high = ends_of(*variable.bounds)
    if not variable.is_integer() or low <= -1 or high >= 2:
        raise refusal(f"{variable.name} is not binary")
    return low, high


def _fixed_value(variable: Any) -> float:
    if variable.value is None:
        raise InputError(f"{variable.name} is fixed, but has no value")
    return float(variable.value)


@contextmanager
def _refusing() -> Iterator[None]:
    """Keep the cause of an input error, and put this plugin's advice in place of what follows its ";"."""
    try:
        yield
    except InputError as error:
        cause, _, _ = str(error).partition(";")
        raise refusal(cause) from None
