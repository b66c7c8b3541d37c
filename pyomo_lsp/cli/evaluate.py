"""`pyomo-lsp evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..problem.errors import quoted
from ..problem.formatting import amount, percent
from . import options
from .console import complain, emit, say

if TYPE_CHECKING:
    from ..problem.simulation import Simulation

_MOST_GROUPS = 10  # in a sentence; --json has any number


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.argument("plan_path", metavar="PLAN")
@click.option("--scenarios", default=10_000, show_default=True, help="Demand scenarios to simulate.")
@click.option("--seed", default=0, show_default=True, help="Seed for the simulation.")
@options.decimal
@options.service
@options.outputs(".json, .csv, .xlsx or .html")
@options.as_json
@options.quiet
def evaluate(
    instance_path: str,
    plan_path: str,
    scenarios: int,
    seed: int,
    decimal: str | None,
    outputs: tuple[str, ...],
    as_json: bool,
    quiet: bool,
    **service: Any,
) -> None:
    """Cost any plan, exactly and by simulation.

    Lists the constraints that the plan breaks, if any; the exit code is 0 either way.
    PLAN is a result file, or a .csv or .xlsx table of lots. Name a sheet as plan.xlsx#orders.
    """
    from ..instance_files import read_promised
    from ..io.files import write_text
    from ..io.json_text import format_json
    from ..plan_files.reader import read_plan_as_made
    from ..plan_files.result_file import SUFFIXES, write_result
    from ..plan_files.table_outputs import check_table_output
    from ..planning.review import review, review_to_dict
    from ..problem.simulation import simulate
    from .display import describe_result

    for output in outputs:
        check_table_output(output, SUFFIXES, [instance_path, plan_path])
    given = read_promised(instance_path, service)
    remarks: list[str] = []
    plan, instance = read_plan_as_made(
        plan_path,
        given,
        decimal=decimal,
        remark=remarks.append,
        warn=lambda doubt: complain(f"Warning: {doubt}"),
    )
    result = review(instance, plan)
    simulation = simulate(instance, plan, scenarios, seed)
    if as_json:
        for remark in remarks:
            complain(remark)
        emit(format_json(review_to_dict(result, simulation)))
    else:
        more = [*remarks, _simulated(simulation, groups=list(instance.service.groups or ()))]
        if instance is not given:
            more.append("Machines start with the setups that this plan took from its previous one.")
        say(describe_result(result, more))
    for output in outputs:
        if Path(output).suffix.lower() == ".json":
            write_text(output, format_json(review_to_dict(result, simulation)))
        else:
            write_result(result, output, simulation=simulation)


def _simulated(simulation: "Simulation", groups: list[str]) -> str:
    costs = " to ".join(map(amount, simulation.cost_interval))
    levels = " to ".join(map(percent, simulation.service_level_interval))
    by_group = [f"{quoted(name)} {percent(simulation.group_service_level[name])}" for name in groups]
    of_groups = f" By group: {', '.join(by_group)}." if 0 < len(groups) <= _MOST_GROUPS else ""
    return (
        f"Simulated over {simulation.scenarios:,} scenarios, with 95% confidence intervals: cost "
        f"{amount(simulation.cost)} ({costs}), service level {percent(simulation.service_level)} ({levels})."
        f"{of_groups}"
    )
