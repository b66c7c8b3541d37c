"""`pyomo-lsp calibrate` and `pyomo-lsp steer`."""

import shlex
from typing import Any

import click

from . import options, table_options
from .console import emit, say
from .forecast import season
from .progress import counting


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.argument("history")
@options.as_json
@season
@table_options.reading
@click.option("-q", "--quiet", is_flag=True, help="Print only the prices and warnings.")
def calibrate(instance_path: str, history: str, as_json: bool, quiet: bool, **settings: Any) -> None:
    """Find the price on shortage that keeps the promise over time.

    It replays the last periods of HISTORY at several prices, with the costs, rules and targets of INSTANCE.
    Do this once, and give the price to steer in each period.
    """
    from ..instance_files import read_instance
    from ..io.json_text import format_json
    from ..steering import calibrate as calibrating

    instance = read_instance(instance_path)
    lines: list[str] = []
    with counting("trying prices", quiet=quiet) as progress:
        found = calibrating.calibrate(instance, history, log=lines.append, progress=progress, **settings)
    table_options.tell(lines, quiet=quiet or as_json)
    if as_json:
        emit(format_json(found))
        return
    flags = [] if found["price"] is None else ["--price", f"{found['price']:g}"]
    for group, price in found["group_prices"].items():
        flags += ["--group-price", f"{group}={price:g}"]
    say(f"Steer with: {shlex.join(flags)}")


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.option("-o", "--output", required=True, metavar="FILE", help="The instance to write: .json or .xlsx.")
@click.option("--price", metavar="NUMBER", help="The price on shortage that calibrate gave.")
@click.option(
    "--group-price",
    "group_prices",
    multiple=True,
    metavar="GROUP=NUMBER",
    callback=options.number_by_group,
    help="The same for a group with a target; may be repeated.",
)
@options.achieved
@click.option("-q", "--quiet", is_flag=True, help="Print nothing.")
def steer(instance_path: str, output: str, quiet: bool, **settings: Any) -> None:
    """Prepare an instance whose plan will be made again next period.

    The output has a price on shortage in place of each target, corrected by the service delivered since
    calibrating, and only the uncertainty that planning again cannot answer. Solve that, and carry out its
    first period.
    """
    from ..instance_files import read_instance, write_instance
    from ..io.file_kinds import INSTANCE_SUFFIXES
    from ..io.files import check_output
    from ..steering import steer as steering

    check_output(output, INSTANCE_SUFFIXES, [instance_path])
    lines: list[str] = []
    write_instance(steering.steer(read_instance(instance_path), log=lines.append, **settings), output)
    if not quiet:
        say("\n".join([*lines, f"Saved {output}."]))
