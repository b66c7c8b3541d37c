"""How to reach the solvers that Pyomo knows, and what each calls its gap and its time limit."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..problem.errors import SolverError
from .linear import Request


@dataclass(frozen=True)
class Interface:
    """This is one of Pyomo's interfaces. `gap`, `seconds` and `nodes` are the names of the solver's options.

    A solver whose names are not known gets Pyomo's own `timelimit`, and keeps its default gap.
    """

    name: str
    gap: str | None = None
    seconds: str | None = None
    nodes: str | None = None
    always: Mapping[str, Any] = field(default_factory=dict)
    """Options for every solve."""
    other_way: str = ""
    """The beginning of the advice for when it is not installed."""
    writes_log: bool = True
    is_optimal_at_the_gap: bool = False
    """Whether it is known to call a stop at the gap optimal, so that any other stop is at a limit."""

    def keywords(self, request: Request, seconds: int, options: Mapping[str, Any]) -> dict[str, Any]:
        """Give the keywords for Pyomo's `solve`. The user's `options` win over ours."""
        chosen = dict(self.always)
        keywords: dict[str, Any] = {"options": chosen}
        if self.gap:
            chosen[self.gap] = request.gap
        if self.seconds:
            chosen[self.seconds] = seconds
        else:
            keywords["timelimit"] = seconds
        if self.nodes and request.node_limit is not None:
            chosen[self.nodes] = request.node_limit
        chosen.update({key: _number_or_text(value) for key, value in options.items()})
        return keywords


_CBC = Interface(
    "cbc",
    gap="ratioGap",
    seconds="seconds",
    nodes="maxNodes",
    always={"timeMode": "elapsed"},  # or it counts processor time
    is_optimal_at_the_gap=True,
)
_GLPK = Interface("glpk", gap="mipgap", seconds="tmlim")
_SCIP = Interface(
    "scip",
    gap="limits/gap",
    seconds="limits/time",
    nodes="limits/nodes",
    other_way="for the Python package use --solver scip_direct, or ",
)
_SCIP_DIRECT = replace(_SCIP, name="scip_direct", other_way="", writes_log=False)
_CPLEX = Interface(
    "cplex",
    gap="mip_tolerances_mipgap",
    seconds="timelimit",
    nodes="mip_limits_nodes",
    other_way="for the Python package use --solver cplex_direct, or ",
)
_CPLEX_DIRECT = replace(_CPLEX, name="cplex_direct", other_way="")
_XPRESS = Interface("xpress_direct", gap="miprelstop", seconds="timelimit", nodes="maxnode")
_MOSEK = Interface("mosek_direct", gap="dparam.mio_tol_rel_gap", seconds="dparam.optimizer_max_time")

_INTERFACES = {
    "cbc": _CBC,
    "appsi_cbc": _CBC,
    "glpk": _GLPK,
    "scip": _SCIP,
    "scip_direct": _SCIP_DIRECT,
    "scip_persistent": _SCIP_DIRECT,
    "cplex": _CPLEX,
    "cplex_direct": _CPLEX_DIRECT,
    "cplex_persistent": _CPLEX_DIRECT,
    "appsi_cplex": _CPLEX_DIRECT,
    "xpress": _XPRESS,
    "xpress_direct": _XPRESS,
    "xpress_persistent": _XPRESS,
    "xpress_direct_v2": _XPRESS,
    "xpress_persistent_v2": _XPRESS,
    "mosek": _MOSEK,
    "mosek_direct": _MOSEK,
    "mosek_persistent": _MOSEK,
}

# Each of these also stands for its variants, such as "gdpopt.loa" or "ipopt_v2".
_NOT_FOR_MILPS = (
    "appsi_ipopt",
    "asl",
    "conopt",
    "cp_optimizer",
    "cyipopt",
    "gdpopt",
    "ipopt",
    "mindtpy",
    "multistart",
    "path",
    "py",
    "trustregion",
)
# Gurobi's MILP interfaces never come here, since `gurobi.py` serves them.
_PREFIXES_NOT_FOR_MILPS = ("_", "contrib.", "gurobi_", "lsp.", "mpec_", "scipy.")


def interface_for(name: str) -> Interface:
    """Choose the interface for a solver's name, or refuse one that cannot serve with one that can."""
    if name in _INTERFACES:
        return _INTERFACES[name]
    if _is_not_for_milps(name):
        better = "gurobi" if name.startswith("gurobi") else "highs"
        raise SolverError(
            f"{name!r} is not a MILP solver that takes a time limit and a gap; use --solver {better}"
        )
    if name.endswith("_persistent"):
        raise SolverError(
            f"{name!r} cannot take a new model for each subproblem; use --solver "
            f"{name.removesuffix('_persistent')}_direct"
        )
    return Interface(name)


def _is_not_for_milps(name: str) -> bool:
    if name in _NOT_FOR_MILPS or name.startswith(_PREFIXES_NOT_FOR_MILPS):
        return True
    return any(name.startswith((f"{other}.", f"{other}_")) for other in _NOT_FOR_MILPS)


def _number_or_text(value: Any) -> Any:
    """The command line gives only text, which solvers' Python packages refuse for a number."""
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value
