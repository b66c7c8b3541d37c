"""Plants with a bill, beside planning one level at a time: `python -m benchmarks.bills`."""

import json
import sys
from functools import cache
from pathlib import Path
from statistics import median

import click

from . import command
from .groups import only_option, resumed
from .record import Row, markdown, output_option

_GROUPS = {  # family, measure, seconds
    "`tree200x26`, certain demand": ("tree200x26", "certain", 60),
    "`tree200x26`, γ": ("tree200x26", "gamma", 60),
    "`tree200x26`, β": ("tree200x26", "beta", 60),
    "`works200x26`, β": ("works200x26", "beta", 60),
    "`works2000x26`, γ": ("works2000x26", "gamma", 120),
}
_GROWTH = ("works200x26", "works2000x26")
_GAP_FOR_GROWTH = 0.07


@cache
def _level_by_level(case: str, peer: Path, baseline: Path) -> float:
    """The script imports the package, and must find the release in `baseline` first."""
    with_that_release = f"import runpy, sys; sys.path[:0] = ['.', {str(peer.parent)!r}]; sys.argv.pop(0); "
    program = (sys.executable, "-c", with_that_release + "runpy.run_path(sys.argv[0], run_name='__main__')")
    ran = command.timed(peer, command.case_file(case), program=program, checkout=baseline)
    return json.loads(ran.out)["cost"]


def _range(rows: list[Row], key: str, form: str) -> str:
    return f"{min(row[key] for row in rows):{form}}–{max(row[key] for row in rows):{form}}"


@click.command(help=__doc__)
@click.argument("peer", type=command.script)
@click.argument("baseline", type=command.folder)
@click.option("--seeds", default="41,42,43", show_default=True)
@only_option
@output_option("bills")
@command.checker_option
def main(peer: Path, baseline: Path, seeds: str, only: str, output: Path, checker: str | None) -> None:
    def measure(group: str, case: str) -> Row:
        flags = (
            ("--time-limit", _GROUPS[group][2])
            if group in _GROUPS
            else ("--gap", _GAP_FOR_GROWTH, "--time-limit", 120)
        )
        of_peer = _level_by_level(case, peer, baseline)
        row = command.solve(
            command.case_file(case), *flags, checker=checker, watch_gap=0.0, good_cost=of_peer
        )
        return row | {"saving": 1 - row["cost"] / of_peer}

    cases = {
        name: [f"{family}-{kind}-{seed}" for seed in seeds.split(",")]
        for name, (family, kind, _) in _GROUPS.items()
    }
    cases |= {family: [f"{family}-gamma-{seed}" for seed in seeds.split(",")] for family in _GROWTH}
    command.fill_the_cache()
    rows = resumed(cases, measure, only, output)

    lines = [
        [
            name,
            f"{_GROUPS[name][2]}",
            _range(own, "saving", ".1%"),
            _range(own, "gap", ".1%"),
            _range(own, "first_plan_seconds", ".1f"),
            f"{max(row['megabytes'] for row in own):,.0f}",
        ]
        for name, own in rows.items()
        if own and name in _GROUPS
    ]
    click.echo(
        markdown(
            ["Cases", "Limit, s", "Below level by level", "Proven gap", "First below it, s", "MB"], lines
        )
    )
    lines = [
        [
            f"`{name}`",
            *(
                f"{median(row[key] for row in own):{form}}"
                for key, form in (("seconds", ".1f"), ("megabytes", ",.0f"), ("saving", ".1%"))
            ),
        ]
        for name, own in rows.items()
        if own and name in _GROWTH
    ]
    click.echo(markdown([f"To {_GAP_FOR_GROWTH:.0%}, with γ", "Run, s", "MB", "Below level by level"], lines))


if __name__ == "__main__":
    main()
