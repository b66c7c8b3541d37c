"""The public interface as plain data, to compare with what was released."""

import dataclasses
import inspect

import pyomo.environ as pyo

import pyomo_lsp as lsp
from pyomo_lsp.backtesting.outcome import Backtest, Policy
from pyomo_lsp.cli.main import program

from .samples import shop


def _parameters(function):
    """Name, position (None for a keyword) and default."""
    return {
        name: [None if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else position, _default(p)]
        for position, (name, p) in enumerate(inspect.signature(function).parameters.items())
    }


def _default(parameter):
    is_required = parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD
    return (
        "required"
        if is_required
        else repr(None if parameter.default is parameter.empty else parameter.default)
    )


def _attributes(value):
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    return sorted({name for name in [*dir(value), *fields] if not name.startswith("_")})


def interface():
    instance = lsp.Instance.from_dict(shop())
    result, steps = lsp.solve(instance, target=1), []
    solved = lsp.solve(instance, progress=steps.append)
    functions = {name: getattr(lsp, name) for name in lsp.__all__ if inspect.isfunction(getattr(lsp, name))}
    functions |= {
        "Plan": lsp.Plan,
        "Instance.from_dict": lsp.Instance.from_dict,
        "Instance.with_service": instance.with_service,
        "Instance.build": lsp.Instance.build,
        "Instance.with_changes": instance.with_changes,
        "Instance.to_dataframe": instance.to_dataframe,
        "Result.to_dataframe": solved.to_dataframe,
        "Backtest.to_dataframe": Backtest.to_dataframe,
    }
    for part in (lsp.Item, lsp.Route, lsp.Use, lsp.Resource, lsp.Store, lsp.Service):
        functions |= {part.__name__: part, f"{part.__name__}.with_changes": part.with_changes}
    objects = {
        "Instance": instance,
        "Service": instance.service,
        "Plan": solved.plan,
        "Result": solved,
        "Evaluation": solved.evaluation,
        "Simulation": lsp.simulate(instance, solved.plan, 10),
        "Diagnosis": result.diagnosis,
        "MarginalCosts": solved.marginal_costs,
        "Progress": steps[0],
        "Order": lsp.orders(instance, solved.plan)[0],
        "Peg": lsp.peg(instance, solved.plan, "bolt")[0],
        "Backtest": Backtest,
        "Policy": Policy,
    }
    return {
        "functions": {name: _parameters(function) for name, function in functions.items()},
        "names": {
            "pyomo_lsp": lsp.__all__,
            "model": sorted(lsp.beta_model().component_map()),
            "plugin": sorted(pyo.SolverFactory("lsp.fix_and_optimize").CONFIG),
            "exact plugin": sorted(pyo.SolverFactory("lsp.decomposition").CONFIG),
            **{name: _attributes(value) for name, value in objects.items()},
            **{
                f"pyomo-lsp {name}": sorted(flag for option in command.params for flag in option.opts)
                for name, command in program.commands.items()
            },
        },
    }
