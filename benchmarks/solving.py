"""Speed and quality of the three methods: `python -m benchmarks.solving`."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import click

from . import command
from .record import Row, append_row, markdown, output_option, read_rows, write_machine
from .thesis.protocol import MEASURES, SET_A, SET_B


@dataclass(frozen=True)
class Group:
    name: str
    cases: list[str]
    flags: tuple[str, ...] = ()
    target_gap: float | None = None
    two_at_once: bool = False
    """For the piecewise methods, whose MILPs HiGHS searches on one core."""


def _cases(families: tuple[str, ...], seeds: tuple[int, ...] = (1, 2, 3)) -> list[str]:
    return [f"{family}-{measure}-{seed}" for family, seed, measure in product(families, seeds, MEASURES)]


def _groups(with_trigeiro: bool) -> Iterator[Group]:
    trigeiro = list(command.TRIGEIRO_OPTIMA) if with_trigeiro else []
    yield Group("set B", _cases(SET_B), (), 0.001)
    yield Group("set B, 0.01%", _cases(SET_B), ("--gap", "0.01%"), 0.0001)
    for families, gap, stop in (
        (SET_A, 0.05, 0.01),
        (("tight10x20",), 0.02, 0.02),
        (("tight30x26",), 0.003, 0.003),
        (("tight100x52",), 0.003, 0.003),
    ):
        # Seed 1 has reference costs, which are for the default settings to meet.
        name = "set A" if families == SET_A else families[0]
        yield Group(name, _cases(families, (1,)), (), gap)
        yield Group(name, _cases(families, (2, 3)), ("--gap", str(stop)), gap)
    yield Group("tight1000x52", _cases(("tight1000x52",)), (), 0.001)
    yield Group("tight10000x52", _cases(("tight10000x52",), (1,)), ("--time-limit", "600"), 0.001)
    yield Group("Trigeiro", trigeiro, (), 0.001)
    yield Group(
        "fix-and-optimize",
        _cases(SET_B, (1,)) + trigeiro[:1],
        ("--method", "fix-and-optimize"),
        two_at_once=True,
    )
    yield Group("milp", _cases(SET_B, (1,)), ("--method", "milp", "--time-limit", "120"), two_at_once=True)


def _worst(rows: list[Row], key: str, form: str) -> str:
    values = [row[key] for row in rows if row[key] is not None]
    return form.format(max(values)) if values else "–"


def _line(group: Group, rows: list[Row]) -> list[str]:
    proven = [row["proven_seconds"] for row in rows if row["proven_seconds"]]
    gaps = [row["gap"] for row in rows if row["gap"] is not None]
    return [
        group.name,
        f"{len(proven)} of {len(rows)} to {100 * group.target_gap:g}%"
        if group.target_gap
        else f"{len(rows)} run",
        f"{median(proven):.1f} / {max(proven):.1f}" if proven else "–",
        _worst(rows, "first_plan_seconds", "{:.1f}"),
        f"{median(gaps):.3%} / {max(gaps):.3%}" if gaps else "–",
        _worst(rows, "above_reference", "{:+.3%}"),
        f"{median(row['seconds'] for row in rows):.1f} / {_worst(rows, 'seconds', '{:.1f}')}",
        _worst(rows, "megabytes", "{:,.0f}"),
    ]


def summary(rows: list[Row]) -> str:
    header = ["Cases", "Proven", "Proven after, s", "First plan, s", "Final gap", "Above reference"]
    by_group = {group.name: (group, [r for r in rows if r["group"] == group.name]) for group in _groups(True)}
    return markdown([*header, "Run, s", "MB"], [_line(*pair) for pair in by_group.values() if pair[1]])


@click.command(help=__doc__)
@click.option("--only", default="", help="A regular expression for 'group: case'.")
@output_option("solving")
@command.trigeiro_option
@command.checker_option
def main(only: str, output: Path, trigeiro: Path | None, checker: str | None) -> None:
    record = output / "runs.csv"
    write_machine(output)
    done = {(row["group"], row["case"]) for row in read_rows(record)}

    def measure(group: Group, case: str) -> Row:
        path = command.case_file(case, trigeiro)
        row = command.solve(path, *group.flags, checker=checker, watch_gap=group.target_gap)
        return {"group": group.name, "flags": " ".join(group.flags), **row}

    for group in _groups(trigeiro is not None):
        cases = [
            c for c in group.cases if (group.name, c) not in done and re.search(only, f"{group.name}: {c}")
        ]
        with ThreadPoolExecutor(1 + group.two_at_once) as pool:
            for row in pool.map(partial(measure, group), cases):
                append_row(record, row)
                click.echo(f"{group.name}: {row['case']} {row['seconds']:.1f} s, gap {row['gap']}", err=True)
    click.echo(summary(read_rows(record)))


if __name__ == "__main__":
    main()
