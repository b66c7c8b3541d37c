"""Make the plugins known to Pyomo's `SolverFactory`, without being the one who imports Pyomo.

Most uses of the package never need Pyomo, and once it is imported, importing SciPy takes most of a second
longer. Pyomo has no entry point for solvers, so the plugins are registered when `pyomo.opt` is imported.
Importing the package runs this module, which must therefore import nothing heavy.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_HOME_OF_THE_FACTORY = "pyomo.opt"


def register_plugins() -> None:
    """Register at once if Pyomo is in use, and otherwise as soon as it is."""
    if sys.modules.get("pyomo"):
        _register_in(import_module(_HOME_OF_THE_FACTORY))
    elif _FINDER not in sys.meta_path:
        # It is never taken out again, since that could make an import in another thread skip a finder.
        sys.meta_path.insert(0, _FINDER)


def _register_in(home: ModuleType) -> None:
    register = home.SolverFactory.register
    register("lsp.fix_and_optimize", doc="Fix-and-optimize for lot-sizing models")(_fix_and_optimize)
    register("lsp.decomposition", doc="The exact method for pyomo_lsp's models")(_decomposition)


def _fix_and_optimize(**settings: Any) -> Any:
    from .fix_and_optimize import FixAndOptimize

    return FixAndOptimize(**settings)


def _decomposition(**settings: Any) -> Any:
    from .decomposition import Decomposition

    return Decomposition(**settings)


class _Finder:
    """An import hook that leaves the finding to the finders after it, and only wraps one module's loader."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != _HOME_OF_THE_FACTORY:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                loader: Any = _RegisteringLoader(spec.loader)
                spec.loader = loader
                return spec
        return None


class _RegisteringLoader:
    """The usual loader, which registers the plugins once the module has run."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def exec_module(self, module: ModuleType) -> None:
        self._usual.exec_module(module)
        _register_in(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)


_FINDER = _Finder()
