"""A caller's constraint, by the exact plugin and by the whole model: `python -m benchmarks.shared_die`."""

import time
from pathlib import Path
from typing import Any

import click
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

import pyomo_lsp as lsp

from .record import markdown, output_option, record


def _model(instance: lsp.Instance) -> Any:
    model, pair = lsp.build_model(instance), instance.item_names[:2]
    model.one_die = pyo.Constraint(model.PERIODS, rule=lambda m, t: sum(m.setup[k, t] for k in pair) <= 1)
    return model


@click.command(help=__doc__)
@click.option("--time-limit", default=120.0, show_default=True)
@output_option("shared-die")
def main(time_limit: float, output: Path) -> None:
    instance = lsp.generate("ps9")
    first, second, started = _model(instance), _model(instance), time.perf_counter()
    ours = pyo.SolverFactory("lsp.decomposition").solve(first, time_limit=time_limit, gap=0.001).problem
    between, lenient = (
        time.perf_counter(),
        {"load_solutions": False, "raise_exception_on_nonoptimal_result": False},
    )
    whole = SolverFactory("highs").solve(second, time_limit=time_limit, rel_gap=0.001, **lenient)
    rows = [
        {
            "solver": "`lsp.decomposition`",
            "seconds": between - started,
            "cost": ours.upper_bound,
            "bound": ours.lower_bound,
        },
        {
            "solver": "whole model on HiGHS",
            "seconds": time.perf_counter() - between,
            "cost": whole.incumbent_objective,
            "bound": whole.objective_bound,
        },
    ]
    record(output, rows)
    lines = [
        [
            r["solver"],
            f"{r['seconds']:.1f}",
            *([f"{r['cost']:,.0f}", f"{1 - r['bound'] / r['cost']:.2%}"] if r["cost"] else ["none", "–"]),
        ]
        for r in rows
    ]
    click.echo(markdown(["Solver", "Seconds", "Cost", "Gap"], lines))


if __name__ == "__main__":
    main()
