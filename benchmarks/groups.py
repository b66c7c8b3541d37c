"""Groups of solves with a target gap: run them, resume, and sum them up."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import click

from . import command
from .record import Row, append_row, markdown, read_rows, write_machine


@dataclass(frozen=True)
class Group:
    """Each solve stops at `gap`. If `is_compared`, an older checkout runs right after it."""

    name: str
    cases: list[str]
    gap: float
    flags: tuple[str, ...] = ()
    file: Callable[[str], Path] = command.case_file
    is_compared: bool = False
    two_at_once: bool = False


def cases(*families: str, seeds: int = 1, measures: tuple[str, ...] = ("beta", "gamma")) -> list[str]:
    return [
        f"{family}-{measure}-{seed + 1}"
        for family, seed, measure in product(families, range(seeds), measures)
    ]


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
    return {group: [row for row in read_rows(record) if row["group"] == group] for group in cases}


def run(
    groups: list[Group], only: str, output: Path, checker: str | None, baseline: Path | None = None
) -> None:
    record = output / "runs.csv"
    write_machine(output)
    done = {(row["group"], row["case"]) for row in read_rows(record)}

    def measure(group: Group, case: str) -> Row:
        solve = partial(
            command.solve, group.file(case), "--gap", group.gap, *group.flags, watch_gap=group.gap
        )
        row, old = solve(checker=checker), solve(checkout=baseline) if baseline and group.is_compared else {}
        return {
            "group": group.name,
            **row,
            "case": case,
            **{f"baseline_{key}": old.get(key) for key in ("seconds", "megabytes", "gap")},
        }

    for group in groups:
        left = [
            c for c in group.cases if (group.name, c) not in done and re.search(only, f"{group.name}: {c}")
        ]
        with ThreadPoolExecutor(1 + group.two_at_once) as pool:
            for row in pool.map(partial(measure, group), left):
                append_row(record, row)
                click.echo(f"{group.name}: {row['case']} {row['seconds']:.1f} s, gap {row['gap']}", err=True)
    by_group = [(group, [row for row in read_rows(record) if row["group"] == group.name]) for group in groups]
    header = ["Cases", "Proven", "Final gap", "Within 1% of the final plan, s", "Run, s", "MB"]
    click.echo(markdown(header, [_line(group, rows) for group, rows in by_group if rows]))
    if compared := [
        _beside(group, rows) for group, rows in by_group if any(r["baseline_seconds"] for r in rows)
    ]:
        click.echo(
            markdown(["Cases", "Now, s", "Baseline, s", "Times as fast", "Now, MB", "Baseline, MB"], compared)
        )


def _spread(rows: list[Row], key: str, form: str) -> str:
    values = [row[key] for row in rows if row[key] is not None]
    return f"{median(values):{form}} / {max(values):{form}}" if values else "–"


def _line(group: Group, rows: list[Row]) -> list[str]:
    proven = sum(row["gap"] is not None and row["gap"] <= group.gap for row in rows)
    return [
        group.name,
        f"{proven} of {len(rows)} to {100 * group.gap:g}%",
        _spread(rows, "gap", ".2%"),
        _spread(rows, "near_final_seconds", ".1f"),
        _spread(rows, "seconds", ".1f"),
        f"{max(row['megabytes'] for row in rows):,.0f}",
    ]


def _beside(group: Group, rows: list[Row]) -> list[str]:
    rows = [row for row in rows if row["baseline_seconds"]]
    return [
        group.name,
        *(_spread(rows, key, ".1f") for key in ("seconds", "baseline_seconds")),
        f"{median(row['baseline_seconds'] / row['seconds'] for row in rows):.2f}",
        *(f"{max(row[key] for row in rows):,.0f}" for key in ("megabytes", "baseline_megabytes")),
    ]
