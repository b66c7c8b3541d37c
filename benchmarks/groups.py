"""Groups of solves with a target gap: run them, resume, and sum them up."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import median

import click

from . import command
from .record import Row, append_row, by_group, markdown, read_rows, write_machine

SEEDS = range(51, 56)
"""Of the instances. Tune on others."""


@dataclass(frozen=True)
class Group:
    """Each solve stops at `gap`, or after `seconds`."""

    name: str
    cases: list[str]
    gap: float
    seconds: float = 60
    file: Callable[[str], Path] = command.case_file
    flags: Callable[[str], tuple[str, ...]] = lambda case: ()


def cases(*families: str, seeds: Iterable[int], measures: tuple[str, ...] = ("beta", "gamma")) -> list[str]:
    return [f"{family}-{measure}-{seed}" for family, seed, measure in product(families, seeds, measures)]


def in_folder(folder: Path) -> Callable[[str], Path]:
    return lambda name: folder / f"{name}.json"


only_option = click.option("--only", default="", help="A regular expression for 'group: case'.")


def resumed(
    cases: dict[str, list[str]], measure: Callable[[str, str], Row], only: str, output: Path
) -> dict[str, list[Row]]:
    """Measure each group's cases that have no row yet, one at a time, and give all rows by group."""
    record = output / "runs.csv"
    write_machine(output)
    done = {(row["group"], row["case"]) for row in read_rows(record)}
    for group, own in cases.items():
        for case in own:
            if (group, case) not in done and re.search(only, f"{group}: {case}"):
                append_row(record, row := {"group": group, **measure(group, case)})
                click.echo(f"{group}: {case} {row['seconds']:.1f} s, gap {row['gap']}", err=True)
    rows = by_group(read_rows(record))
    return {group: rows.get(group, []) for group in cases}


def run(groups: list[Group], only: str, output: Path, checker: str | None) -> None:
    by_name = {group.name: group for group in groups}

    def measure(name: str, case: str) -> Row:
        group = by_name[name]
        flags = ("--gap", group.gap, "--time-limit", group.seconds, *group.flags(case))
        row = command.solve(group.file(case), *flags, watch_gap=group.gap, checker=checker)
        return row | {"case": case, "target_gap": group.gap}

    command.fill_the_cache()
    resumed({group.name: group.cases for group in groups}, measure, only, output)
    click.echo(table(read_rows(output / "runs.csv")))


def table(rows: list[Row]) -> str:
    header = ["Cases", "Proven", "Final gap", "Within 1% of the final plan, s", "Run, s", "MB"]
    return markdown(header, [_line(name, own) for name, own in by_group(rows).items()])


def _line(name: str, rows: list[Row]) -> list[str]:
    gap = rows[0]["target_gap"]
    proven = sum(row["gap"] is not None and row["gap"] <= gap for row in rows)
    return [
        name,
        f"{proven} of {len(rows)} to {100 * gap:g}%",
        _spread(rows, "gap", ".2%"),
        _spread(rows, "near_final_seconds", ".1f"),
        _spread(rows, "seconds", ".1f"),
        f"{max(row['megabytes'] for row in rows):,.0f}",
    ]


def _spread(rows: list[Row], key: str, form: str) -> str:
    values = [row[key] for row in rows if row[key] is not None]
    return f"{median(values):{form}} / {max(values):{form}}" if values else "–"
