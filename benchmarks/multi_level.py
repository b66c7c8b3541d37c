"""Fix-and-optimize beside the whole model on a multi-level plant: `python -m benchmarks.multi_level`."""

import random
import time
from pathlib import Path
from typing import Any

import click
import pyomo.environ as pyo

import pyomo_lsp  # noqa: F401 (registers the plugin)

from .record import markdown, output_option, record


def multi_level_model(items: int, periods: int, seed: int) -> Any:
    """A tree in which part k goes into part (k − 1) // 2, and each level has a machine with dear overtime."""
    rng, model = random.Random(seed), pyo.ConcreteModel()
    parts, weeks = range(items), range(periods)
    demand = [rng.randint(40, 160) for _ in weeks]
    level = [(k + 1).bit_length() - 1 for k in parts]
    holding, setup = [2.0 ** (level[-1] - level[k]) for k in parts], [rng.randint(200, 1200) for _ in parts]
    model.make, model.stock = (pyo.Var(parts, weeks, domain=pyo.NonNegativeReals) for _ in range(2))
    model.set_up = pyo.Var(parts, weeks, domain=pyo.Binary)
    model.overtime = pyo.Var(range(level[-1] + 1), weeks, domain=pyo.NonNegativeReals)
    model.rules = pyo.ConstraintList()
    for t in weeks:
        for k in parts:
            used = model.make[(k - 1) // 2, t] if k else demand[t]
            model.rules.add(
                model.stock[k, t] == (model.stock[k, t - 1] if t else 0) + model.make[k, t] - used
            )
            model.rules.add(model.make[k, t] <= sum(demand[t:]) * model.set_up[k, t])
        for machine in set(level):
            load = sum(model.make[k, t] + 20 * model.set_up[k, t] for k in parts if level[k] == machine)
            model.rules.add(load <= 160 * level.count(machine) + model.overtime[machine, t])
    own = sum(holding[k] * model.stock[k, t] + setup[k] * model.set_up[k, t] for k in parts for t in weeks)
    model.total_cost = pyo.Objective(expr=own + 50 * sum(model.overtime.values()))
    return model


@click.command(help=__doc__)
@click.option("--time-limit", default=20.0, show_default=True)
@output_option("multi-level")
def main(time_limit: float, output: Path) -> None:
    from pyomo.contrib.solver.common.factory import SolverFactory  # the tests also run on an older Pyomo

    rows = []
    for seed in (1, 2, 3):
        model, started = multi_level_model(40, 24, seed), time.perf_counter()
        ours = pyo.SolverFactory("lsp.fix_and_optimize").solve(
            model, setups=model.set_up, time_limit=time_limit
        )
        seconds = time.perf_counter() - started
        whole = SolverFactory("highs").solve(
            multi_level_model(40, 24, seed),
            time_limit=time_limit,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
        rows.append(
            {
                "seed": seed,
                "plugin": ours.problem.upper_bound,
                "seconds": seconds,
                "whole": whole.incumbent_objective,
            }
        )
    record(output, rows)
    lines = [[str(row["seed"]), f"{row['plugin']:,.0f}", f"{row['whole']:,.0f}"] for row in rows]
    click.echo(markdown(["Seed", "`lsp.fix_and_optimize`", "Whole model on HiGHS"], lines))


if __name__ == "__main__":
    main()
