"""Speed and gaps on one machine without shop rules: `python -m benchmarks.solving`."""

from collections.abc import Iterator
from pathlib import Path

import click

from . import command
from .groups import SEEDS, Group, cases, in_folder, only_option, run
from .record import output_option
from .thesis.protocol import SET_B

_GAPS = {"tight30x26": 0.003, "tight100x52": 0.003, "tight1000x52": 0.001, "tight10000x52": 0.001}


def _groups(trigeiro: Path | None) -> Iterator[Group]:
    yield Group("set B", cases(*SET_B, seeds=SEEDS[:3]), 0.001)
    for family, gap in _GAPS.items():
        yield Group(f"`{family}`", cases(family, seeds=SEEDS[:2]), gap)
    if trigeiro:
        yield Group("Trigeiro", list(command.TRIGEIRO_OPTIMA), 0.001, file=in_folder(trigeiro))


@click.command(help=__doc__)
@only_option
@output_option("solving")
@click.option("--trigeiro", type=command.folder, help="A folder with tr6-15.json and the others.")
@command.checker_option
def main(only: str, output: Path, trigeiro: Path | None, checker: str | None) -> None:
    run(list(_groups(trigeiro)), only, output, checker)


if __name__ == "__main__":
    main()
