"""Read a linear Pyomo model into arrays, leaving the model untouched."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from ..problem.arrays import Array
from ..problem.errors import InputError
from ..problem.tolerance import UNLIMITED
from .clock import Clock
from .linear import LinearProblem


@dataclass(frozen=True)
class Extraction:
    problem: LinearProblem
    variables: list[Any]
    sense: int
    """1 if the model minimises, −1 if it maximises; `problem` always minimises."""
    _columns: dict[int, int]
    _rows: dict[int, int]

    def columns(self, variables: Any) -> Array:
        try:
            return np.array([self._columns[id(variable)] for variable in variables], int)
        except KeyError:
            raise InputError("a variable that was given is not part of this model") from None

    def rows(self, constraints: Any) -> Array:
        """−1 for a constraint that is not active."""
        return np.array([self._rows.get(id(constraint), -1) for constraint in constraints], int)

    def solution(self, values: Array, also: Array) -> list[tuple[Any, float]]:
        """The free variables that the model uses, and those of `also` that have no value,
        with their values.
        """
        is_used = (np.diff(self.problem.matrix.indptr) > 0) | (self.problem.cost != 0)
        is_used[also] |= np.array([self.variables[j].value is None for j in also], bool)
        pairs = zip(self.variables, values.tolist(), is_used.tolist(), strict=True)
        return [(variable, value) for variable, value, is_kept in pairs if is_kept and not variable.fixed]


def extract(model: Any, clock: Clock) -> Extraction | None:
    """None if time runs out first."""
    objective = single_objective(model)
    variables = list(model.component_data_objects(pyo.Var, active=True))
    columns = {id(variable): j for j, variable in enumerate(variables)}

    def terms(component: Any, expression: Any) -> tuple[list[int], list[float], float]:
        linear = linear_form(component, expression)
        for variable in linear.linear_vars:
            if columns.setdefault(id(variable), len(variables)) == len(variables):
                variables.append(variable)
        return [columns[id(v)] for v in linear.linear_vars], list(linear.linear_coefs), linear.constant

    rows: dict[int, int] = {}
    starts, indices, entries, limits = [0], [], [], []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        if clock.expired():
            return None
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        used, coefficients, constant = terms(constraint, body)
        rows[id(constraint)] = len(rows)
        indices += used
        entries += coefficients
        starts.append(len(indices))
        limits.append([limit - constant for limit in ends_of(low, high)])
    if clock.expired():
        return None
    used, coefficients, constant = terms(objective, objective.expr)
    sense = int(objective.sense)
    cost = np.zeros(len(variables))
    cost[used] = coefficients
    ranges, integer = [], []
    for variable in variables:
        if clock.expired():
            return None
        if not (variable.fixed or variable.is_integer() or variable.is_continuous()):
            raise InputError(f"{variable.name} is neither continuous nor integer; give it such a domain")
        ranges.append((variable.value or 0,) * 2 if variable.fixed else ends_of(*variable.bounds))
        integer.append(not variable.fixed and variable.is_integer())
    lower, upper = np.array(ranges, float).T.copy()
    row_lower, row_upper = np.array(limits, float).reshape(-1, 2).T.copy()
    matrix = csr_array((np.array(entries, float), indices, starts), (len(rows), len(variables))).tocsc()
    problem = LinearProblem(
        sense * cost,
        lower,
        upper,
        np.array(integer),
        matrix,
        row_lower,
        row_upper,
        sense * constant,
        money=sense,
    )
    return Extraction(problem, variables, sense, columns, rows)


def linear_form(component: Any, expression: Any) -> Any:
    try:
        linear = generate_standard_repn(expression, quadratic=False)
    except ValueError as error:
        raise InputError(f"{component.name} cannot be evaluated: {error}") from None
    if not linear.is_linear():
        raise InputError(
            f"{component.name} is not linear; restate its quadratic or other terms "
            "with binaries, or give the whole model to a solver that takes them"
        )
    return linear


def ends_of(low: float | None, high: float | None) -> tuple[float, float]:
    """Of a row or a variable, as numbers."""
    return -np.inf if low is None else low, np.inf if high is None or high >= UNLIMITED else high


def single_objective(model: Any) -> Any:
    from pyomo.gdp import Disjunction

    kinds = {
        pyo.SOSConstraint: "an SOS constraint",
        pyo.LogicalConstraint: "logical",
        Disjunction: "a disjunction",
    }
    for kind, what in kinds.items():
        for component in model.component_data_objects(kind, active=True):
            raise InputError(
                f"{component.name} is {what}, not a linear constraint; reformulate it with binaries"
            )
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model has {len(objectives)} active objectives; it needs exactly one")
    return objectives[0]
