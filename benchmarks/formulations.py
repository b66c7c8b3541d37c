"""The `cycles` formulation beside the thesis's: `python -m benchmarks.formulations`. A second run resumes."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import click
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

import pyomo_lsp as lsp
from tests.samples import case

from .command import case_file, check, checker_option
from .record import WORK, Row, append_row, markdown, output_option, read_rows, write_machine
from .thesis.protocol import INSTANCES, MEASURES, SET_B, instance_file

FORMULATIONS = ("thesis", "cycles")
SEEDS_OF_SET_B = (4, 5, 6)
SEEDS_OF_PLANTS = (41, 42)
CREW_PRICES = (500, 1500, 3000, 6000)
SMALL_CASES = ("small-beta", "small-gamma", "small-delta", "small-floor", "small-opening-stock")
SMALL_CREW_PRICE = 300
FITS_GUROBIS_LICENCE = ("ps3-beta-4", "ps3-gamma-4", "ps1-beta-4", "ps1-gamma-4")
SEGMENTS_FOR_GUROBI = 8
GAP = 0.001

_FIGURES = (
    "seconds",
    "finished",
    "cost",
    "model_objective",
    "open",
    "reference",
    "variables",
    "binaries",
    "rows",
)
Job = tuple[str, str, str, Callable[[], Row]]
"""Its table, case and variant, and the work."""


def _instance(name: str) -> lsp.Instance:
    if name in SMALL_CASES:
        return lsp.Instance.from_dict(case(name))
    family, measure, seed = name.split("-")
    if family in SET_B:
        return lsp.read_instance(instance_file(family, int(seed))).with_service(measure=measure)
    return lsp.read_instance(case_file(name))


def _best_known(name: str) -> float | None:
    family, measure, seed = name.split("-")
    rows = read_rows(INSTANCES / "best-known.csv")
    wanted = (f"{family}-{seed}", measure)
    return next((row["cost"] for row in rows if (row["instance"], row["measure"]) == wanted), None)


def _solve(name: str, checker: str | None, **options: Any) -> Row:
    """Solve in this process, so that start-up does not count. Building the model does."""
    instance = _instance(name)
    result = lsp.solve(instance, **options)
    if result.plan:
        WORK.mkdir(exist_ok=True)
        lsp.write_instance(instance, WORK / "instance.json")
        lsp.write_result(result, WORK / "result.json")
        check(WORK / "instance.json", WORK / "result.json", checker)
    objective = result.model_objective
    return {
        "seconds": result.seconds,
        "finished": result.stop_reason == "finished",
        "cost": result.cost,
        "model_objective": objective,
        "open": 1 - result.model_bound / objective if objective and result.model_bound else None,
        "reference": _best_known(name),
    }


def _with_a_crew(name: str, formulation: str, price: float) -> Row:
    """Any setup in a period needs a crew. Pyomo's own interface runs HiGHS, with its default options."""
    started = time.perf_counter()
    model = lsp.build_model(_instance(name), formulation=formulation)
    model.crew = pyo.Var(model.PERIODS, domain=pyo.Binary)
    model.needs_crew = pyo.Constraint(
        model.ITEMS, model.PERIODS, rule=lambda m, k, t: m.setup[k, t] <= m.crew[t]
    )
    model.total_cost.expr += price * sum(model.crew.values())
    results = SolverFactory("highs").solve(
        model, time_limit=30, rel_gap=GAP, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    objective = results.incumbent_objective
    return {
        "seconds": time.perf_counter() - started,
        "finished": results.termination_condition.name == "convergenceCriteriaSatisfied",
        "model_objective": objective,
        "open": objective and 1 - results.objective_bound / objective,
    }


def _size(name: str, formulation: str) -> Row:
    instance = _instance(name)
    started = time.perf_counter()
    model = lsp.build_model(instance, formulation=formulation)
    seconds = time.perf_counter() - started
    variables = list(model.component_data_objects(pyo.Var))
    return {
        "seconds": seconds,
        "variables": len(variables),
        "binaries": sum(variable.is_binary() for variable in variables),
        "rows": model.nconstraints(),
    }


def _jobs(checker: str | None, *, with_gurobi: bool) -> Iterator[Job]:
    solve = partial(_solve, checker=checker)
    whole = partial(solve, method="milp", gap=GAP)
    for name in (f"{family}-{m}-{seed}" for m in MEASURES for family in SET_B for seed in SEEDS_OF_SET_B):
        yield "set B", name, "cycles", partial(whole, name, formulation="cycles", time_limit=30)
    for formulation in FORMULATIONS:
        yield (
            "race",
            "ps9-beta-1",
            formulation,
            partial(whole, "ps9-beta-1", formulation=formulation, time_limit=120),
        )
    for price in CREW_PRICES:
        for name in ("ps9-beta-1", "ps9-beta-4", "ps9-gamma-4"):
            yield "crew", name, f"at {price}", partial(_with_a_crew, name, "cycles", price)
    for formulation in FORMULATIONS:
        for name in SMALL_CASES:
            yield "small crew", name, formulation, partial(_with_a_crew, name, formulation, SMALL_CREW_PRICE)
        for name in ("ps9-beta-1", "ps9-gamma-1", "tight30x26-beta-1", "tight30x26-gamma-1"):
            yield "size", name, formulation, partial(_size, name, formulation)
        for name in FITS_GUROBIS_LICENCE if with_gurobi else ():
            for solver in ("gurobi", "highs"):
                options = {"formulation": formulation, "solver": solver, "segments": SEGMENTS_FOR_GUROBI}
                yield (
                    "Gurobi",
                    name,
                    f"{formulation} on {solver}",
                    partial(whole, name, time_limit=30, **options),
                )
    plants = [f"tight30x26-{measure}-{seed}" for measure in MEASURES for seed in SEEDS_OF_PLANTS]
    for name in [*plants, "tree40x16-gamma-41"]:
        yield "plants", name, "decomposition", partial(solve, name)
        for formulation in FORMULATIONS if name.endswith("gamma-41") else ("cycles",):
            yield (
                "plants",
                name,
                formulation,
                partial(solve, name, method="fix-and-optimize", formulation=formulation),
            )


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share:z.2%}"


def _ending(row: Row) -> str:
    if row["finished"]:
        return f"{row['seconds']:.1f} s"
    if row["model_objective"] is None:
        return "no solution"
    return f"{_percent(row['open'])} open" if row["open"] else "not finished"


def _set_b_table(rows: list[Row]) -> str:
    lines = []
    for measure in MEASURES:
        own = [row for row in rows if measure in row["case"]]
        seconds = [row["seconds"] for row in own]
        exact, model = (
            [row[key] / row["reference"] - 1 for row in own] for key in ("cost", "model_objective")
        )
        lines.append(
            [
                measure,
                f"{sum(row['finished'] for row in own)} of {len(own)}",
                f"{median(seconds):.1f} / {max(seconds):.1f}",
                *(f"{_percent(median(above))} / {_percent(max(above))}" for above in (exact, model)),
            ]
        )
    return markdown(["Measure", "Finished", "Seconds", "Plan above the optimum", "Objective above it"], lines)


def _by_variant(rows: list[Row], cell: Callable[[Row], str]) -> str:
    """Give a line to each case, and a column to each variant."""
    variants = list(dict.fromkeys(row["variant"] for row in rows))
    cells = {(row["case"], row["variant"]): cell(row) for row in rows}
    cases = dict.fromkeys(row["case"] for row in rows)
    return markdown(
        ["Case", *variants], [[name, *(cells.get((name, v), "") for v in variants)] for name in cases]
    )


def _plants_table(rows: list[Row]) -> str:
    reference = {row["case"]: row["cost"] for row in rows if row["variant"] == "decomposition"}
    return _by_variant(
        [row for row in rows if row["variant"] != "decomposition"],
        lambda row: _percent(row["cost"] and row["cost"] / reference[row["case"]] - 1),
    )


def _size_cell(row: Row) -> str:
    return f"{row['variables']:,.0f} ({row['binaries']:,.0f}) × {row['rows']:,.0f} in {row['seconds']:.1f} s"


_TABLES: dict[str, Callable[[list[Row]], str]] = {
    "set B": _set_b_table,
    "race": partial(_by_variant, cell=_ending),
    "crew": partial(_by_variant, cell=_ending),
    "small crew": partial(_by_variant, cell=lambda row: f"{row['model_objective']:,.1f}"),
    "plants": _plants_table,
    "size": partial(_by_variant, cell=_size_cell),
    "Gurobi": partial(_by_variant, cell=_ending),
}


def all_tables(rows: list[Row]) -> dict[str, str]:
    by_table = {title: [row for row in rows if row["table"] == title] for title in _TABLES}
    return {title: _TABLES[title](own) for title, own in by_table.items() if own}


@click.command(help=__doc__)
@click.option("--gurobi", "with_gurobi", is_flag=True, help="Also run the cases that its free licence takes.")
@checker_option
@output_option("formulations")
def main(with_gurobi: bool, checker: str | None, output: Path) -> None:
    write_machine(output)
    record = output / "runs.csv"
    done = {(row["table"], row["case"], row["variant"]) for row in read_rows(record)}
    _solve("ps3-beta-1", None, method="milp", formulation="cycles")  # so that no solve pays for the imports
    for table, name, variant, work in _jobs(checker, with_gurobi=with_gurobi):
        if (table, name, variant) not in done:
            row = {"table": table, "case": name, "variant": variant, **dict.fromkeys(_FIGURES), **work()}
            append_row(record, row)
            click.echo(f"{table}, {name}, {variant}: {row['seconds']:.1f} s", err=True)
    for title, text in all_tables(read_rows(record)).items():
        click.echo(f"## {title}\n\n{text}")


if __name__ == "__main__":
    main()
