"""Time and memory to the same gap, beside an older release: `python -m benchmarks.side_by_side BASELINE`."""

import re
from operator import itemgetter
from pathlib import Path
from statistics import median

import click

from . import command
from .groups import only_option
from .record import Row, markdown, output_option, record

FAMILIES = {  # measures, gap
    "ps9": (("beta",), 0.001),
    "tight1000x52": (("gamma",), 0.001),
    "shop1000x52": (("beta", "gamma"), 0.002),
    "lumpy3000x26": (("beta", "gamma"), 0.002),
    "hall1000x26": (("beta", "gamma"), 0.005),
}


def _pair(case: str, gap: float, baseline: Path, repeats: int, checker: str | None) -> Row:
    """The fastest of each release's runs, which take turns: a busy machine only ever adds time."""
    path = command.case_file(case)
    flags = ("--gap", gap, "--time-limit", 120)
    runs, baseline_runs = [], []
    for _ in range(repeats):
        runs.append(command.solve(path, *flags, checker=checker))
        baseline_runs.append(command.solve(path, *flags, checkout=baseline))
    now = min(runs, key=itemgetter("seconds"))
    before = min(baseline_runs, key=itemgetter("seconds"))
    figures = ("seconds", "megabytes", "gap")
    return {
        "case": case,
        **{key: now[key] for key in figures},
        **{f"baseline_{key}": before[key] for key in figures},
    }


def _line(family: str, gap: float, rows: list[Row]) -> list[str]:
    def middle(key: str) -> float:
        return median(row[key] for row in rows)

    proven = sum(row["gap"] <= gap for row in rows)
    return [
        family,
        f"{proven} of {len(rows)} to {100 * gap:g}%",
        f"{middle('seconds'):.1f}",
        f"{middle('baseline_seconds'):.1f}",
        f"{median(row['seconds'] / row['baseline_seconds'] for row in rows):.2f}",
        f"{middle('megabytes'):.0f}",
        f"{middle('baseline_megabytes'):.0f}",
    ]


@click.command(help=__doc__)
@click.argument("baseline", type=command.folder)
@click.option("--seeds", default="21,22,23", show_default=True)
@click.option("--repeats", type=click.IntRange(min=1), default=3, show_default=True)
@only_option
@output_option("side-by-side")
@command.checker_option
def main(baseline: Path, seeds: str, repeats: int, only: str, output: Path, checker: str | None) -> None:
    for checkout in (None, baseline):  # fills both caches
        command.timed("solve", command.case_file("tight30x26-gamma-1"), "--gap", "5%", checkout=checkout)
    rows, lines = [], []
    for family, (measures, gap) in FAMILIES.items():
        cases = [f"{family}-{measure}-{seed}" for measure in measures for seed in seeds.split(",")]
        if own := [_pair(case, gap, baseline, repeats, checker) for case in cases if re.search(only, case)]:
            rows += own
            lines.append(_line(family, gap, own))
    record(output, rows)
    click.echo(
        markdown(
            ["Cases", "Proven", "Now, s", "Baseline, s", "Median ratio", "Now, MB", "Baseline, MB"], lines
        )
    )


if __name__ == "__main__":
    main()
