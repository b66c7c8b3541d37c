"""Make the plugins known to Pyomo's `SolverFactory`."""

import sys
from pathlib import Path
from typing import Any


def register_plugins() -> None:
    """Our own programs skip this: once Pyomo is imported, importing SciPy takes most of a second longer."""
    if _is_own_program():
        return
    from pyomo.opt import SolverFactory

    SolverFactory.register("lsp.fix_and_optimize", doc="Fix-and-optimize for lot-sizing models")(
        _fix_and_optimize
    )
    SolverFactory.register("lsp.decomposition", doc="The exact method for pyomo_lsp's models")(_decomposition)


def _is_own_program() -> bool:
    program = getattr(sys, "argv", None) or [""]
    if program[0] == "-m":  # Python is still looking for the module to run
        return sys.orig_argv[-len(program)].partition(".")[0] == "pyomo_lsp"
    return Path(program[0]).stem == "pyomo-lsp"


def _fix_and_optimize(**settings: Any) -> Any:
    from .plugins.fix_and_optimize import FixAndOptimize

    return FixAndOptimize(**settings)


def _decomposition(**settings: Any) -> Any:
    from .plugins.decomposition import Decomposition

    return Decomposition(**settings)
