"""Solver options that are amounts of the objective, and so must be rescaled along with it."""

import re
from collections.abc import Mapping
from typing import Any

# In lower case and without punctuation, for HiGHS, Gurobi, CBC, CPLEX, SCIP, Xpress and MOSEK in turn.
_DIFFERENCES = (
    "mipabsgap",
    "mipgapabs|poolgapabs",
    "allow(a|ab|abl|able|ableg|ablega|ablegap)?|inc(r|re|rem|reme|remen|rement)?",
    "miptolerancesabsmipgap|miptolerancesobjdifference",
    "limitsabsgap",
    "mipabsstop|mipaddcutoff",
    "dparammiotolabsgap",
)
_LEVELS = (
    "objectivebound|objectivetarget",
    "cutoff|bestobjstop|bestbdstop",
    "cuto|cutof",
    "miptolerancesuppercutoff|miplimitslowerobjstop",
    "limitsprimal|limitsdual|limitsobjectivestop",
    "mipabscutoff",
    "dparamupperobjcut",
)


def in_objective_units(options: Mapping[str, Any], money: float | None) -> dict[str, Any]:
    """For a problem whose objective counts in units of `money`, as `LinearProblem` has it.

    Where the objective is not the user's, such options say nothing about it, and are left out.
    """
    converted = {}
    for key, value in options.items():
        name, amount = re.sub(r"[\W_]", "", str(key).lower()), _number(value)
        is_difference, is_level = (re.fullmatch("|".join(names), name) for names in (_DIFFERENCES, _LEVELS))
        if amount is None or not (is_difference or is_level):
            converted[key] = value
        elif money is not None:
            converted[key] = amount / (money if is_level else abs(money))
    return converted


def _number(value: Any) -> float | None:
    """What is no number is left for the solver to refuse."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return None
