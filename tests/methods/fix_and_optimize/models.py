"""Small models to search on, and their optima by SciPy."""

import math

import pyomo.environ as pyo
from scipy.optimize import Bounds, LinearConstraint, milp

import pyomo_lsp as lsp
from pyomo_lsp.methods.piecewise import Piecewise
from pyomo_lsp.solvers.clock import Clock


def built(data, segments=4):
    return lsp.build_model(lsp.Instance.from_dict(data), segments)


def read(model):
    return Piecewise.of(model, Clock.after(math.inf))


def solved(problem):
    matrix = problem.matrix.toarray()  # older SciPy refuses a sparse one with 64-bit indices
    return milp(
        problem.cost,
        constraints=LinearConstraint(matrix, problem.row_lower, problem.row_upper),
        bounds=Bounds(problem.lower, problem.upper),
        integrality=problem.integer,
        options={"mip_rel_gap": 0},
    ).x


def optimum(problem):
    return problem.objective(solved(problem))


def by_hand(demand, setup_cost=100):
    """One item without capacity, which costs 1 a period to hold. `demand` is by period."""
    m = pyo.ConcreteModel()
    m.periods = pyo.Set(initialize=list(demand))
    m.make = pyo.Var(m.periods, bounds=(0, None))
    m.set_up = pyo.Var(m.periods, domain=pyo.Binary)
    m.rows = pyo.ConstraintList()
    stock = cost = 0
    for period, wanted in demand.items():
        stock = stock + m.make[period] - wanted
        cost = cost + stock + setup_cost * m.set_up[period]
        m.rows.add(stock >= 0)
        m.rows.add(m.make[period] <= 1000 * m.set_up[period])
    m.cost = pyo.Objective(expr=cost)
    return m
