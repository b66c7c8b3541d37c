"""How to reach the solvers that Pyomo knows, and what each calls its gap and its time limit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..problem.errors import SolverError
from .linear import Request


@dataclass(frozen=True)
class Interface:
    """A solver whose option names are not known gets Pyomo's own `timelimit`, and keeps its default gap."""

    name: str
    gap: str | None = None
    seconds: str | None = None
    nodes: str | None = None
    always: Mapping[str, Any] = field(default_factory=dict)
    other_way: str = ""
    writes_log: bool = True
    is_optimal_at_the_gap: bool = False
    """Whether it is known to call a stop at the gap optimal, so that any other stop is at a limit."""

    def keywords(self, request: Request, seconds: int, options: Mapping[str, Any]) -> dict[str, Any]:
        limits = {self.gap: request.gap, self.seconds: seconds, self.nodes: request.node_limit}
        own = {key: value for key, value in limits.items() if key and value is not None}
        given = {key: _number_or_text(value) for key, value in options.items()}
        return {
            "options": {**self.always, **own, **given},
            **({} if self.seconds else {"timelimit": seconds}),
        }


_BY_THE_WALL_CLOCK = {"timeMode": "elapsed"}  # or CBC counts CPU time
_CBC = Interface("cbc", "ratioGap", "seconds", "maxNodes", _BY_THE_WALL_CLOCK, is_optimal_at_the_gap=True)
_CPLEX = ("mip_tolerances_mipgap", "timelimit", "mip_limits_nodes")
_SCIP = ("limits/gap", "limits/time", "limits/nodes")
_INTERFACES = {
    "cbc appsi_cbc": _CBC,
    "glpk": Interface("glpk", "mipgap", "tmlim"),
    "scip": Interface("scip", *_SCIP, other_way="for the Python package use --solver scip_direct, or "),
    "scip_direct scip_persistent": Interface("scip_direct", *_SCIP, writes_log=False),
    "cplex": Interface("cplex", *_CPLEX, other_way="for the Python package use --solver cplex_direct, or "),
    "cplex_direct cplex_persistent appsi_cplex": Interface("cplex_direct", *_CPLEX),
    "xpress xpress_direct xpress_persistent xpress_direct_v2 xpress_persistent_v2": Interface(
        "xpress_direct", "miprelstop", "timelimit", "maxnode"
    ),
    "mosek mosek_direct mosek_persistent": Interface(
        "mosek_direct", "dparam.mio_tol_rel_gap", "dparam.optimizer_max_time"
    ),
}
_NOT_FOR_MILPS = (
    *(
        "_",
        "lsp.",
        "ipopt",
        "appsi_ipopt",
        "cyipopt",
        "conopt",
        "path",
        "scipy.",
        "trustregion",
        "multistart",
    ),
    *("gdpopt", "mindtpy", "mpec_", "contrib.", "asl", "py", "cp_optimizer", "gurobi_"),
)


def interface_for(name: str) -> Interface:
    for names, interface in _INTERFACES.items():
        if name in names.split():
            return interface
    if any(
        name == other
        or (other[-1] in "._" and name.startswith(other))
        or name.startswith((f"{other}.", f"{other}_"))
        for other in _NOT_FOR_MILPS
    ):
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


def _number_or_text(value: Any) -> Any:
    """The command line gives only text, which solvers' Python packages refuse for a number."""
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            continue
    return value
