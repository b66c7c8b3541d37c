"""What loading the compiled loops adds to a command: `python -m benchmarks.start_up BASELINE`."""

from pathlib import Path
from statistics import median

import click

from . import command
from .record import WORK, Row, markdown, output_option, record

CASES = ("ps3-beta-1", "ps9-beta-1", "tight30x26-gamma-1")
_FIRST_PLAN_WILL_DO = ("--gap", "5%", "--quiet")


def _side_by_side(path: Path, baseline: Path, repeats: int) -> Row:
    def seconds(checkout: Path | None) -> float:
        return command.timed("solve", path, *_FIRST_PLAN_WILL_DO, checkout=checkout).seconds

    pairs = [(seconds(None), seconds(baseline)) for _ in range(repeats)]
    return {
        "case": path.stem,
        "seconds": median(now for now, _ in pairs),
        "baseline_seconds": median(before for _, before in pairs),
        "added_seconds": median(now - before for now, before in pairs),
    }


@click.command(help=__doc__)
@click.argument("baseline", type=command.folder)
@click.option("--repeats", default=15, show_default=True)
@output_option("start-up")
def main(baseline: Path, repeats: int, output: Path) -> None:
    paths = [command.case_file(name) for name in CASES]
    command.timed("example", "-o", example := WORK / "example.json")
    for checkout in (None, baseline):
        command.fill_the_cache(checkout)
    rows = [_side_by_side(path, baseline, repeats) for path in [example, *paths]]
    record(output, rows)
    figures = ("seconds", "baseline_seconds", "added_seconds")
    lines = [[row["case"], *(f"{row[key]:.2f}" for key in figures)] for row in rows]
    click.echo(markdown(["Case", "Now, s", "Baseline, s", "Added, s"], lines))


if __name__ == "__main__":
    main()
