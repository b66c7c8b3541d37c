"""Capacitated lot sizing under uncertain demand, with service levels and proven gaps.

Only the names in `__all__` are public. Each is imported when first used, which keeps start-up short.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._registration import register_plugin as _register_plugin

if TYPE_CHECKING:
    from .analysis.frontier import frontier as frontier
    from .analysis.generators import generate as generate
    from .analysis.planning import solve as solve
    from .io.batch import batch as batch
    from .io.instance_file import read_instance as read_instance
    from .io.instance_file import write_instance as write_instance
    from .io.plan_file import read_plan as read_plan
    from .io.report.plots import plot_costs as plot_costs
    from .io.report.plots import plot_frontier as plot_frontier
    from .io.report.plots import plot_load as plot_load
    from .io.report.plots import plot_schedule as plot_schedule
    from .io.report.plots import plot_service as plot_service
    from .io.report.plots import plot_spread as plot_spread
    from .io.report.plots import plot_stock as plot_stock
    from .io.result_file import read_result as read_result
    from .io.result_file import write_result as write_result
    from .io.tables.importer import import_tables as import_tables
    from .models.beta import beta_model as beta_model
    from .models.concrete import build_model as build_model
    from .models.concrete import load_plan as load_plan
    from .models.concrete import plan_from_model as plan_from_model
    from .models.data import pyomo_data as pyomo_data
    from .models.gamma import gamma_model as gamma_model
    from .problem.errors import InputError as InputError
    from .problem.errors import SolverError as SolverError
    from .problem.evaluation import evaluate as evaluate
    from .problem.instance import Instance as Instance
    from .problem.plan import Plan as Plan
    from .problem.result import Interrupted as Interrupted
    from .problem.result import Result as Result
    from .problem.simulation import simulate as simulate

__version__ = "0.1.0"

_HOMES = {
    "analysis.frontier": "frontier",
    "analysis.generators": "generate",
    "analysis.planning": "solve",
    "io.batch": "batch",
    "io.instance_file": "read_instance write_instance",
    "io.plan_file": "read_plan",
    "io.report.plots": "plot_costs plot_frontier plot_load plot_schedule plot_service plot_spread plot_stock",
    "io.result_file": "read_result write_result",
    "io.tables.importer": "import_tables",
    "models.beta": "beta_model",
    "models.concrete": "build_model load_plan plan_from_model",
    "models.data": "pyomo_data",
    "models.gamma": "gamma_model",
    "problem.errors": "InputError SolverError",
    "problem.evaluation": "evaluate",
    "problem.instance": "Instance",
    "problem.plan": "Plan",
    "problem.result": "Interrupted Result",
    "problem.simulation": "simulate",
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_MODULE_OF)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_register_plugin()
