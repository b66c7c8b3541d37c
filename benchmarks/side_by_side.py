"""Time and memory to the same gap, beside an older release: `python -m benchmarks.side_by_side BASELINE`."""

from operator import itemgetter
from pathlib import Path
from statistics import median
from typing import NamedTuple

import click

from . import command
from .groups import only_option, resumed
from .record import Row, by_group, markdown, output_option, read_rows


class _Family(NamedTuple):
    gap: float
    measures: tuple[str, ...] = ("beta", "gamma")


FAMILIES = {
    "ps9": _Family(0.001),
    "a90": _Family(0.01, ("beta",)),
    "tight30x26": _Family(0.003),
    "tight1000x52": _Family(0.001),
    "tight10000x52": _Family(0.001),
    "shop1000x52": _Family(0.002),
    "lumpy3000x26": _Family(0.002),
    "hall1000x26": _Family(0.005),
}


def _pair(case: str, gap: float, baseline: Path, repeats: int, checker: str | None) -> Row:
    """The fastest of each release's runs, which take turns: a busy machine only ever adds time."""
    path = command.case_file(case)
    flags = ("--gap", gap, "--time-limit", 60)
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


def _line(family: str, rows: list[Row]) -> list[str]:
    def middle(key: str) -> float:
        return median(row[key] for row in rows)

    gap = FAMILIES[family].gap
    proven, proven_then = (sum(row[key] <= gap for row in rows) for key in ("gap", "baseline_gap"))
    ratios = [row["seconds"] / row["baseline_seconds"] for row in rows]
    return [
        f"`{family}` to {100 * gap:g}%",
        f"{proven} and {proven_then} of {len(rows)}",
        f"{middle('seconds'):.1f}",
        f"{middle('baseline_seconds'):.1f}",
        f"{median(ratios):.2f} / {max(ratios):.2f}",
        f"{middle('megabytes'):.0f}",
        f"{middle('baseline_megabytes'):.0f}",
    ]


def table(rows: list[Row]) -> str:
    header = ["Cases", "Proven now and then", "Now, s", "Then, s", "Ratio", "Now, MB", "Then, MB"]
    return markdown(header, [_line(family, own) for family, own in by_group(rows).items()])


@click.command(help=__doc__)
@click.argument("baseline", type=command.folder)
@click.option("--seeds", default="51,52,53", show_default=True)
@click.option("--repeats", type=click.IntRange(min=1), default=3, show_default=True)
@only_option
@output_option("side-by-side")
@command.checker_option
def main(baseline: Path, seeds: str, repeats: int, only: str, output: Path, checker: str | None) -> None:
    def measure(family: str, case: str) -> Row:
        return _pair(case, FAMILIES[family].gap, baseline, repeats, checker)

    cases = {
        family: [f"{family}-{measure}-{seed}" for measure in own.measures for seed in seeds.split(",")]
        for family, own in FAMILIES.items()
    }
    for checkout in (None, baseline):
        command.fill_the_cache(checkout)
    resumed(cases, measure, only, output)
    click.echo(table(read_rows(output / "runs.csv")))


if __name__ == "__main__":
    main()
