"""Flags that several commands share."""

from collections.abc import Callable, Iterable
from typing import Any

import click
from click.core import ParameterSource

Command = Callable[..., Any]


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Several flags as one decorator. The help lists them in this order."""

    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _last_of_each(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    return {key: values[-1] for key, values in grouped(context, parameter, texts).items()}


def grouped(
    _context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, list[str]]:
    """Read NAME=VALUE, where a name may come several times."""
    return _grouped(parameter, (text.partition("=") for text in texts))


def by_name(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str] | None:
    return _one_each(grouped(context, parameter, texts))


def number_by_group(
    _context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str] | None:
    """The number follows the last equals sign, as a group may be called ">=100"."""
    return _one_each(_grouped(parameter, (text.rpartition("=") for text in texts)))


def _grouped(parameter: click.Parameter, parts: Iterable[tuple[str, str, str]]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, equals, value in parts:
        if not (key and equals):
            raise click.BadParameter(f"write it as {parameter.metavar}")
        groups.setdefault(key.strip(), []).append(value.strip())
    return groups


def _one_each(groups: dict[str, list[str]]) -> dict[str, str] | None:
    for name, values in groups.items():
        if len(set(values)) > 1:
            raise click.BadParameter(f"{name!r} is given twice; keep one")
    return {name: values[0] for name, values in groups.items()} or None


def is_given(name: str) -> bool:
    """Tell whether the user typed a flag of the running command, even if with its default value."""
    return click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT


def _negated(_context: click.Context, _parameter: click.Parameter, is_set: bool) -> bool:
    """Some versions of click get `flag_value=False` wrong."""
    return not is_set


def _true_or_none(_context: click.Context, _parameter: click.Parameter, is_set: bool) -> bool | None:
    return is_set or None


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
quiet = click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
decimal = click.option(
    "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if a table leaves it open."
)
formulation = click.option(
    "--formulation",
    default="thesis",
    show_default=True,
    metavar="thesis|cycles",
    help="For milp, fix-and-optimize and export. Cycles mostly solve far sooner.",
)
segments = click.option("--segments", default=40, show_default=True, help="Segments of the piecewise model.")
service = together(
    click.option("--measure", metavar="beta|gamma|delta", help="Override the instance's service measure."),
    click.option("--target", metavar="LEVEL", help="Override the target, as 0.95 or 95%."),
    click.option(
        "--scope", metavar="aggregate|separate", help="Override the scope; separate is for each item."
    ),
    click.option("--cover-demand", is_flag=True, callback=_true_or_none, help="End without planned backlog."),
)
achieved = together(
    click.option(
        "--achieved", metavar="LEVEL", help="The service delivered so far, which the plan makes up for."
    ),
    click.option(
        "--achieved-group",
        "achieved_groups",
        multiple=True,
        metavar="GROUP=LEVEL",
        callback=number_by_group,
        help="The same for a group with a target; may be repeated.",
    ),
    click.option("--achieved-periods", type=int, metavar="N", help="Over how many periods that was."),
)
threads_and_seed = together(
    click.option("--threads", type=int, help="Threads for a solve.  [default: the cores]"),
    click.option("--seed", default=0, show_default=True, help="Seed for the search."),
)
solving = together(
    click.option(
        "--method",
        default="decomposition",
        show_default=True,
        metavar="NAME",
        help="decomposition, milp or fix-and-optimize.",
    ),
    click.option(
        "--solver",
        default="highs",
        show_default=True,
        metavar="NAME",
        help="highs, gurobi, or any MILP solver that Pyomo knows.",
    ),
    click.option(
        "--time-limit",
        default=60.0,
        show_default=True,
        metavar="SECONDS",
        help="Wall-clock time for a whole solve.",
    ),
    click.option(
        "--gap",
        default="0.001",
        show_default=True,
        metavar="GAP",
        help="Relative gap to stop at, as 0.001 or 0.1%.",
    ),
    service,
    click.option("--best-effort", is_flag=True, help="If no plan keeps every promise, give the nearest."),
    formulation,
    segments,
    click.option("--window", default=6, show_default=True, help="Periods in a fix-and-optimize window."),
    click.option(
        "--no-improve", "improve", is_flag=True, callback=_negated, help="Run only the thesis's rolling pass."
    ),
    click.option(
        "--no-polish", "polish", is_flag=True, callback=_negated, help="Keep the piecewise model's raw lots."
    ),
    threads_and_seed,
    click.option(
        "--solver-option",
        "solver_options",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_last_of_each,
        help="An option for the MILP solver; may be repeated.",
    ),
    quiet,
    click.option("-v", "--verbose", is_flag=True, help="Log each step and the solver's output."),
)


def outputs(kinds: str) -> Callable[[Command], Command]:
    return click.option(
        "-o", "--output", "outputs", multiple=True, metavar="FILE", help=f"Save as {kinds}; may be repeated."
    )
