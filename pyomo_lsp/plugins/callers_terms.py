"""The objective, and what the caller has added to a model, as sums over setups, lots and supply."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.visitor import replace_expressions

from ..models.own_parts import is_as_built
from ..problem.errors import InputError
from ..problem.instance import Instance
from ..solvers.clock import Clock, OutOfTime
from ..solvers.extraction import ends_of, linear_form, single_objective
from .own_parts import refusal

Key = tuple[str, int, int, int]
"""A kind, then an item or resource, a route and a period, from 0."""

SETUP, LOT, ANY_SETUP, SUPPLY, STOCK, OVERTIME = "setup", "lot", "any setup", "supply", "stock", "overtime"
_WHOLE_ENOUGH = 1e-5  # solvers' tolerance for an integer


@dataclass(frozen=True)
class Sum:
    """`terms` plus `constant`, which for a constraint must lie between `low` and `high`."""

    terms: dict[Key, float]
    constant: float = 0.0
    low: float = -np.inf
    high: float = np.inf


class Terms:
    """`objective` is to be minimised. `whole` are the items whose production the caller has made integer."""

    def __init__(self, model: Any, block: Any, instance: Instance, clock: Clock) -> None:
        self._meaning: dict[int, list[Key]] = {}
        self._stand_ins: dict[int, Any] = {}
        self._block, self._instance = block, instance
        self.rows = list(self._learn_variables())
        self._learn_expressions()
        try:
            objective = single_objective(model)
        except InputError as error:
            raise refusal(str(error).partition(";")[0]) from None
        self.sense = int(objective.sense)
        self.objective = self._read(objective, self.sense * objective.expr, (STOCK, OVERTIME))
        if any(kind in (STOCK, OVERTIME) and cost < 0 for (kind, *_), cost in self.objective.terms.items()):
            raise refusal(f"{objective.name} rewards expected stock or overtime")
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            if not is_as_built(block, constraint):
                if clock.expired():
                    raise OutOfTime
                low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
                found = self._read(constraint, body, ())
                self.rows.append(Sum(found.terms, found.constant, *ends_of(low, high)))

    def _learn_variables(self) -> Iterator[Sum]:
        """Yields their fixed values and bounds."""
        parts, instance = self._block._own_parts, self._instance
        self.whole: list[int] = []
        for k, name in enumerate(instance.item_names):
            routes = [route.name for route in instance.routes[k]] if instance.routes else []
            every, periods = range(len(routes) or 1), range(len(instance.periods))
            for t in periods:
                yield from self._learn(
                    parts["setup"][name, t + 1], [(ANY_SETUP if len(routes) > 1 else SETUP, k, 0, t)]
                )
                yield from self._learn(parts["production"][name, t + 1], [(LOT, k, r, t) for r in every])
                for r, route in enumerate(routes):
                    yield from self._learn(parts["route_setup"][name, route, t + 1], [(SETUP, k, r, t)])
                    yield from self._learn(parts["route_production"][name, route, t + 1], [(LOT, k, r, t)])
            lots = [parts["production"][name, t + 1] for t in periods]
            by_route = [parts["route_production"][name, route, t + 1] for route in routes for t in periods]
            if integer := [lot for lot in lots + by_route if lot.is_integer() and not lot.fixed]:
                sized = by_route if len(routes) > 1 else lots
                if not all(lot.is_integer() or lot.fixed for lot in sized) or instance.lot_multiple[k] % 1:
                    family = sized[0].parent_component().name
                    raise refusal(
                        f"{integer[0].name} is integer, but not each {family} and pack of its item is"
                    )
                self.whole.append(k)
        number = {resource.name: r for r, resource in enumerate(instance.resources)}
        for (resource, t), variable in parts["resource_load_above_capacity"].items():
            self._meaning[id(variable)] = [(OVERTIME, number[resource], 0, t - 1)]
        self._meaning |= {
            id(variable): [(OVERTIME, 0, 0, t - 1)] for t, variable in parts["load_above_capacity"].items()
        }

    def _learn(self, variable: Any, keys: list[Key]) -> Iterator[Sum]:
        self._meaning[id(variable)], is_lot = keys, keys[0][0] == LOT
        low, high = _range_of_lot(variable) if is_lot else _range_of_setup(variable)
        if low > 0 or high < (np.inf if is_lot else 1):
            yield Sum(dict.fromkeys(keys, 1.0), 0.0, low if low > 0 else -np.inf, high)

    def _learn_expressions(self) -> None:
        """In the model these are sums over segments. A variable stands in for each while terms are read."""
        number = {name: k for k, name in enumerate(self._instance.item_names)}
        for kind, name in ((SUPPLY, "supply"), (STOCK, "expected_stock")):
            family = self._block._own_parts[name]
            stand_in = pyo.Var(list(family), name=name)
            stand_in.construct()
            self._meaning[id(stand_in)], self._stand_ins[id(stand_in)] = (
                [],
                stand_in,
            )  # its members need it alive
            for (item, t), expression in family.items():
                self._stand_ins[id(expression)] = stand_in[item, t]
                self._meaning[id(stand_in[item, t])] = [(kind, number[item], 0, t - 1)]

    def _read(self, component: Any, expression: Any, also: tuple[str, ...]) -> Sum:
        try:
            linear = linear_form(component, replace_expressions(expression, self._stand_ins))
        except InputError as error:
            raise refusal(str(error).partition(";")[0]) from None
        terms: dict[Key, float] = defaultdict(float)
        for variable, factor in zip(linear.linear_vars, linear.linear_coefs, strict=True):
            keys = self._meaning.get(id(variable))
            if factor and (not keys or keys[0][0] not in (SETUP, LOT, ANY_SETUP, SUPPLY, *also)):
                raise refusal(
                    f"{component.name} uses {variable.name}, which is not a setup, production or supply"
                )
            if not np.isfinite(factor):
                raise InputError(f"{component.name}: the factor of {variable.name} is {factor}")
            for key in keys or ():
                terms[key] += factor
        return Sum({key: factor for key, factor in terms.items() if factor}, linear.constant)


def _range_of_lot(variable: Any) -> tuple[float, float]:
    if variable.fixed:
        return _fixed_value(variable), _fixed_value(variable)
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


def _range_of_setup(variable: Any) -> tuple[float, float]:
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
