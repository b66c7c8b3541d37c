"""Read a linear Pyomo model into arrays, leaving the model untouched."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy.sparse import csc_array, csr_array

from ..problem.arrays import Floats, Indices
from ..problem.errors import InputError
from ..problem.tolerance import UNLIMITED
from .clock import Clock
from .linear import LinearProblem


@dataclass(frozen=True)
class Extraction:
    """This is a model's arrays, and the way from its components to their columns and rows."""

    problem: LinearProblem
    variables: list[Any]
    """By column."""
    sense: int
    """1 if the model minimises, −1 if it maximises; `problem` always minimises."""
    column_by_id: dict[int, int]
    row_by_id: dict[int, int]

    def columns(self, variables: Iterable[Any]) -> Indices:
        try:
            return np.array([self.column_by_id[id(variable)] for variable in variables], int)
        except KeyError:
            raise InputError("a variable that was given is not part of this model") from None

    def rows(self, constraints: Iterable[Any]) -> Indices:
        """A constraint that is not active gets −1."""
        return np.array([self.row_by_id.get(id(constraint), -1) for constraint in constraints], int)

    def solution(self, values: Floats, also: Indices) -> list[tuple[Any, float]]:
        """Pair the free variables that the model uses with their values, which are given by column.

        One that it does not use keeps the value that it has. If it has none, it is included if in `also`.
        """
        is_wanted = (np.diff(self.problem.matrix.indptr) > 0) | (self.problem.cost != 0)
        is_wanted[also] |= np.array([self.variables[column].value is None for column in also], bool)
        return [
            (variable, value)
            for variable, value, wanted in zip(self.variables, values.tolist(), is_wanted, strict=True)
            if wanted and not variable.fixed
        ]


class _Columns:
    """This numbers a model's variables, and then any from outside it that its rows turn out to use."""

    def __init__(self, model: Any) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, active=True))
        self.by_id = {id(variable): column for column, variable in enumerate(self.variables)}

    def of(self, variables: Iterable[Any]) -> list[int]:
        columns = []
        for variable in variables:
            column = self.by_id.setdefault(id(variable), len(self.variables))
            if column == len(self.variables):
                self.variables.append(variable)
            columns.append(column)
        return columns


class _Rows:
    """This gathers constraints in the compressed sparse row format."""

    def __init__(self, columns: _Columns) -> None:
        self.by_id: dict[int, int] = {}
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._columns = columns
        self._starts = [0]
        self._indices: list[int] = []
        self._entries: list[float] = []

    def add(self, constraint: Any) -> None:
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        linear = linear_form(constraint, body)
        self.by_id[id(constraint)] = len(self.lower)
        self._indices += self._columns.of(linear.linear_vars)
        self._entries += linear.linear_coefs
        self._starts.append(len(self._indices))
        low, high = ends_of(lower, upper)
        self.lower.append(low - linear.constant)
        self.upper.append(high - linear.constant)

    def matrix(self) -> csc_array:
        shape = (len(self.lower), len(self._columns.variables))
        return csr_array((np.array(self._entries, float), self._indices, self._starts), shape).tocsc()


def extract(model: Any, clock: Clock) -> Extraction | None:
    """Read the model's active parts; None if time runs out first."""
    objective = single_objective(model)
    columns = _Columns(model)
    rows = _Rows(columns)
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        if clock.expired():
            return None
        rows.add(constraint)
    if clock.expired():
        return None

    sense = int(objective.sense)
    linear = linear_form(objective, objective.expr)
    with_a_cost = columns.of(linear.linear_vars)
    cost = np.zeros(len(columns.variables))
    cost[with_a_cost] = linear.linear_coefs

    lower = np.empty(len(cost))
    upper = np.empty(len(cost))
    integer = np.empty(len(cost), bool)
    for column, variable in enumerate(columns.variables):
        if clock.expired():
            return None
        lower[column], upper[column] = _range_of(variable)
        integer[column] = not variable.fixed and variable.is_integer()

    problem = LinearProblem(
        cost=sense * cost,
        lower=lower,
        upper=upper,
        integer=integer,
        matrix=rows.matrix(),
        row_lower=np.array(rows.lower, float),
        row_upper=np.array(rows.upper, float),
        offset=sense * linear.constant,
        money=sense,
    )
    return Extraction(problem, columns.variables, sense, column_by_id=columns.by_id, row_by_id=rows.by_id)


def _range_of(variable: Any) -> tuple[float, float]:
    if variable.fixed:
        value = variable.value or 0
        return value, value
    if not (variable.is_integer() or variable.is_continuous()):
        raise InputError(f"{variable.name} is neither continuous nor integer; give it such a domain")
    return ends_of(*variable.bounds)


def linear_form(component: Any, expression: Any) -> Any:
    """Give Pyomo's standard form of a component's expression, which is refused unless it is linear."""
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
    """Give the ends of a row or a variable as numbers, which are infinite where there is no limit."""
    if low is None:
        low = -np.inf
    if high is None or high >= UNLIMITED:
        high = np.inf
    return low, high


def single_objective(model: Any) -> Any:
    """Find the one objective of a model, and refuse any constraint that is not algebraic."""
    from pyomo.gdp import Disjunction

    kinds = {
        pyo.SOSConstraint: "an SOS constraint",
        pyo.LogicalConstraint: "logical",
        Disjunction: "a disjunction",
    }
    for kind, what in kinds.items():
        component = next(model.component_data_objects(kind, active=True), None)
        if component is not None:
            raise InputError(
                f"{component.name} is {what}, not a linear constraint; reformulate it with binaries"
            )
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model has {len(objectives)} active objectives; it needs exactly one")
    return objectives[0]
