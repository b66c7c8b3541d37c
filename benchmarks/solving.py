"""Speed and gaps on one machine without shop rules: `python -m benchmarks.solving`."""

from collections.abc import Iterator
from pathlib import Path

import click

from . import command
from .groups import Group, cases, in_folder, only_option, run
from .record import output_option
from .thesis.protocol import SET_B

_HARD, _BETA = ("a90", "a95", "tight10x20"), ("beta",)


def _groups(trigeiro: Path | None) -> Iterator[Group]:
    yield Group("set B", cases(*SET_B, seeds=3), 0.001, is_compared=True)
    for family in _HARD:
        yield Group(f"{family} β", cases(family, seeds=5, measures=_BETA), 0.005)
    yield Group("the three with γ", cases(*_HARD, measures=("gamma",)), 0.005)
    busy = [*cases(*_HARD, measures=_BETA), "tight10x20-beta-2"]
    yield Group("β, one thread, two at once", busy, 0.005, ("--threads", "1"), two_at_once=True)
    for family in ("tight30x26", "tight100x52"):
        yield Group(family, cases(family, seeds=2), 0.003, is_compared=True)
    yield Group("tight1000x52", cases("tight1000x52", seeds=2), 0.001, is_compared=True)
    yield Group("tight10000x52", cases("tight10000x52"), 0.001, ("--time-limit", "600"), is_compared=True)
    if trigeiro:
        yield Group("Trigeiro", list(command.TRIGEIRO_OPTIMA), 0.001, file=in_folder(trigeiro))


@click.command(help=__doc__)
@only_option
@output_option("solving")
@click.option("--trigeiro", type=command.folder, help="A folder with tr6-15.json and the others.")
@click.option("--baseline", type=command.folder, help="A checkout of an older release, to run side by side.")
@command.checker_option
def main(only: str, output: Path, trigeiro: Path | None, baseline: Path | None, checker: str | None) -> None:
    run(list(_groups(trigeiro)), only, output, checker, baseline)


if __name__ == "__main__":
    main()
