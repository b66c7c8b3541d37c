"""Plants whose machines are full and whose items are few: `python -m benchmarks.hard_cases`."""

from collections.abc import Iterator
from pathlib import Path

import click

from . import command
from .groups import SEEDS, Group, cases, only_option, run
from .record import output_option

_LETTERS = {"beta": "β", "gamma": "γ"}
_GAPS = {
    ("a90", "beta"): 0.005,
    ("a95", "beta"): 0.005,
    ("tight10x20", "beta"): 0.005,
    ("tight10x20", "gamma"): 0.005,
    ("hall100x26", "beta"): 0.001,
}


def _groups(seeds: list[int]) -> Iterator[Group]:
    for (family, measure), gap in _GAPS.items():
        yield Group(f"`{family}`, {_LETTERS[measure]}", cases(family, seeds=seeds, measures=(measure,)), gap)
    yield Group(
        "the `moulding` example",
        [f"seed {seed}" for seed in seeds],
        0.001,
        file=lambda _: command.MOULDING,
        flags=lambda case: ("--seed", case.removeprefix("seed ")),
    )


@click.command(help=__doc__)
@click.option("--seeds", default=",".join(map(str, SEEDS)), show_default=True)
@only_option
@output_option("hard-cases")
@command.checker_option
def main(seeds: str, only: str, output: Path, checker: str | None) -> None:
    run(list(_groups([int(seed) for seed in seeds.split(",")])), only, output, checker)


if __name__ == "__main__":
    main()
