"""Time and memory of everything around a solve, on large inputs: `python -m benchmarks.sizes`."""

import json
import zipfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import click
import numpy as np

from . import command
from .record import WORK, append_row, markdown, output_option, write_machine

Step = tuple[str, int, list[Any]]
"""What is measured, the exit code that it must give, and the command."""


def _long_forecast(items: int) -> Path:
    weeks = [date(2027, 1, 4) + timedelta(weeks=week) for week in range(52)]
    means = np.random.default_rng(items).uniform(80, 240, (items, len(weeks)))
    path = WORK / f"forecast-{items}.csv"
    with path.open("w") as file:
        file.write("item,week,mean,std\n")
        for k, line in enumerate(means):
            file.writelines(f"P{k},{week},{m:.1f},{m / 8:.2f}\n" for week, m in zip(weeks, line, strict=True))
    return path


def _imports() -> Iterator[Step]:
    flags = ["--holding-cost", 1, "--setup-cost", 500, "--target", 0.95, "-o", WORK / "imported.json"]
    for items in (1_000, 10_000):
        yield f"Import a long CSV of {items:,} items × 52", 0, ["import", _long_forecast(items), *flags]


def _forecasts() -> Iterator[Step]:
    rng, path, months = np.random.default_rng(0), WORK / "history.csv", np.arange(60)
    season = 1 + rng.uniform(0, 0.6, (3000, 1)) * np.sin(np.pi * months / 6 + rng.uniform(0, 6, (3000, 1)))
    demand = rng.poisson(10 ** rng.uniform(-0.5, 3, (3000, 1)) * season * rng.gamma(20, 0.05, season.shape))
    rows = [
        ["item", *(np.datetime64("2022-01") + months)],
        *([f"P{k}", *line] for k, line in enumerate(demand)),
    ]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    yield (
        "Forecast 3,000 items from 60 months",
        0,
        ["forecast", path, "--horizon", 12, "-o", WORK / "forecast.csv"],
    )


def _explanations() -> Iterator[Step]:
    plant, plan = command.case_file("tight1000x52-beta-1"), WORK / "plan-1000.json"
    report = WORK / "report-1000.html"
    command.timed("solve", plant, "--gap", "1%", "-o", plan)
    yield "Evaluate 1,000 items × 52 with 10,000 scenarios", 0, ["evaluate", plant, plan]
    yield (
        "The same, with a report",
        0,
        ["evaluate", plant, plan, "-o", report],
    )
    click.echo(f"The report has {report.stat().st_size / 1e6:.2f} MB.", err=True)


def _refusals() -> Iterator[Step]:
    def plant(items: int, periods: int) -> str:
        item = {"demand_mean": [100] * periods, "demand_std": 10, "holding_cost": 1, "setup_cost": 100}
        rows = [{"name": f"P{k}", **item} for k in range(items)]
        return json.dumps({"service": {"measure": "beta", "target": 0.95}, "items": rows})

    path, book = WORK / "refused.json", WORK / "refused.xlsx"
    for what, content in (
        ("50,001 items", lambda: plant(50_001, 52)),
        ("521 periods", lambda: plant(1_000, 521)),
        ("26 million item-periods", lambda: plant(50_000, 520)),
        ("a file of 201 MB", lambda: " " * 201_000_000),
        ("a million nested lists", lambda: "[" * 1_000_000),
    ):
        path.write_text(content())
        yield f"Refuse {what}", 2, ["solve", path]
    path.unlink()
    with zipfile.ZipFile(book, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 201_000_000)
    yield "Refuse a workbook that unpacks to 201 MB", 2, ["import", book, "--target", 0.95, "-o", path]
    large = command.case_file("tight10000x52-beta-1")
    yield "Refuse a piecewise model of 10,000 items", 2, ["solve", large, "--method", "milp"]


@click.command(help=__doc__)
@output_option("sizes")
def main(output: Path) -> None:
    WORK.mkdir(exist_ok=True)
    write_machine(output)
    (output / "runs.csv").unlink(missing_ok=True)
    lines = []
    for steps in ([("`--help`", 0, ["--help"])], _imports(), _forecasts(), _explanations(), _refusals()):
        for name, code, arguments in steps:
            ran = command.timed(*arguments)
            if ran.code != code:
                raise click.ClickException(f"{name}: exit code {ran.code}, not {code}: {ran.err}")
            append_row(
                output / "runs.csv", {"step": name, "seconds": ran.seconds, "megabytes": ran.megabytes}
            )
            lines.append([name, f"{ran.seconds:.2f}", f"{ran.megabytes:,.0f}"])
    click.echo(markdown(["Command", "Seconds", "MB"], lines))


if __name__ == "__main__":
    main()
