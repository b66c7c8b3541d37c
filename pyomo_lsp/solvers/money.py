"""Solver options that are amounts of the objective, and so must be rescaled along with it."""

import re
from collections.abc import Mapping
from itertools import chain
from typing import Any


def _abbreviations(name: str, shortest: str) -> list[str]:
    """CBC takes any beginning of an option's name that is long enough."""
    return [name[:length] for length in range(len(shortest), len(name) + 1)]


# Names are in lower case and without punctuation.
_DIFFERENCES = {
    "HiGHS": ["mipabsgap"],
    "Gurobi": ["mipgapabs", "poolgapabs"],
    "CBC": [*_abbreviations("allowablegap", "allow"), *_abbreviations("increment", "inc")],
    "CPLEX": ["miptolerancesabsmipgap", "miptolerancesobjdifference"],
    "SCIP": ["limitsabsgap"],
    "Xpress": ["mipabsstop", "mipaddcutoff"],
    "MOSEK": ["dparammiotolabsgap"],
}
"""Differences between two values of the objective, which have no sign."""
_THRESHOLDS = {
    "HiGHS": ["objectivebound", "objectivetarget"],
    "Gurobi": ["cutoff", "bestobjstop", "bestbdstop"],
    "CBC": _abbreviations("cutoff", "cuto"),
    "CPLEX": ["miptolerancesuppercutoff", "miplimitslowerobjstop"],
    "SCIP": ["limitsprimal", "limitsdual", "limitsobjectivestop"],
    "Xpress": ["mipabscutoff"],
    "MOSEK": ["dparamupperobjcut"],
}
"""Values of the objective, which change sign with it."""

_ANY_DIFFERENCE = frozenset(chain.from_iterable(_DIFFERENCES.values()))
_ANY_THRESHOLD = frozenset(chain.from_iterable(_THRESHOLDS.values()))


def in_objective_units(options: Mapping[str, Any], money: float | None) -> dict[str, Any]:
    """Convert options for a problem whose objective counts in units of `money`, as `LinearProblem` has it.

    Where the objective is not the user's, such options say nothing about it, and are left out.
    """
    converted = {}
    for key, value in options.items():
        name = re.sub(r"[\W_]", "", str(key).lower())
        amount = _number(value)
        if amount is None or not (name in _ANY_DIFFERENCE or name in _ANY_THRESHOLD):
            converted[key] = value
        elif money is not None:
            converted[key] = amount / money if name in _ANY_THRESHOLD else amount / abs(money)
    return converted


def _number(value: Any) -> float | None:
    """What is no number is left for the solver to refuse."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return None
