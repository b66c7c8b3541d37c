"""Time and memory of large imports, beside an older release: `python -m benchmarks.imports BASELINE`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numpy as np

from . import command
from .record import WORK, Row, markdown, output_option, record

_LINES_AN_ITEM = 200
_FLAGS = ("--holding-cost", 1, "--setup-cost", 500, "--cv", 0.2, "--target", 0.95, "--bucket", "week")
_FIRST_DAY = np.datetime64("2026-01-05")

Columns = dict[str, Any]


def plain_lines(count: int, rng: np.random.Generator) -> Columns:
    return {
        "order": np.char.add("SO", np.arange(count).astype(str)),
        "item": np.char.add("P", rng.integers(0, count // _LINES_AN_ITEM, count).astype(str)),
        "date": _FIRST_DAY + rng.integers(0, 364, count),
        "qty": rng.integers(1, 50, count),
    }


def timed_lines(count: int, rng: np.random.Generator) -> Columns:
    """Nearly every line has a time of its own."""
    lines = plain_lines(count, rng)
    return lines | {"date": lines["date"] + rng.integers(7 * 3600, 18 * 3600, count).astype("timedelta64[s]")}


def utc_lines(count: int, rng: np.random.Generator) -> Columns:
    lines = timed_lines(count, rng)
    return lines | {"date": np.datetime_as_string(lines["date"], timezone="UTC")}


def erp_lines(count: int, rng: np.random.Generator) -> Columns:
    """Each rule for order lines has work to do here, which a release without them is spared."""
    lines = plain_lines(count, rng)
    is_in_boxes = rng.random(count) < 0.2
    return lines | {
        "status": rng.choice(["Open", "Released", "Closed", "Cancelled"], count, p=[0.6, 0.3, 0.07, 0.03]),
        "delivery date": lines["date"] + rng.integers(0, 30, count),
        "delivered qty": np.where(rng.random(count) < 0.2, rng.integers(0, lines["qty"] + 1), 0),
        "uom": np.where(is_in_boxes, "Box", "Piece"),
        "conversion factor": np.where(is_in_boxes, 12, 1),
    }


CASES: dict[str, Callable[[int, np.random.Generator], Columns]] = {
    "order, item, date and quantity": plain_lines,
    "the same, with times of day": timed_lines,
    "the same, with times in UTC": utc_lines,
    "also status, due date, delivered part and unit": erp_lines,
}


def _saved(columns: Columns) -> Path:
    path = WORK / "order-lines.csv"
    rows = zip(*(values.astype(str).tolist() for values in columns.values()), strict=True)
    path.write_text("".join(",".join(row) + "\n" for row in (columns, *rows)))
    return path


def _compared(name: str, path: Path, baseline: Path, repeats: int) -> Row:
    """The fastest of each release's runs, which take turns: a busy machine only ever adds time."""
    runs: dict[Path | None, list[command.Timed]] = {None: [], baseline: []}
    for _ in range(repeats):
        for checkout, own in runs.items():
            ran = command.timed("import", path, *_FLAGS, "-o", WORK / "imported.json", checkout=checkout)
            if ran.code:
                raise click.ClickException(f"{name}: exit code {ran.code}: {ran.err}")
            own.append(ran)
    now, before = (min(own, key=lambda ran: ran.seconds) for own in runs.values())
    return {
        "case": name,
        "seconds": now.seconds,
        "baseline_seconds": before.seconds,
        "megabytes": now.megabytes,
        "baseline_megabytes": before.megabytes,
    }


def table(rows: list[Row]) -> str:
    lines = [
        [
            row["case"],
            f"{row['seconds']:.1f}",
            f"{row['baseline_seconds']:.1f}",
            f"{row['seconds'] / row['baseline_seconds']:.2f}",
            f"{row['megabytes']:.0f}",
            f"{row['baseline_megabytes']:.0f}",
        ]
        for row in rows
    ]
    return markdown(["Columns", "Now, s", "Baseline, s", "Ratio", "Now, MB", "Baseline, MB"], lines)


@click.command(help=__doc__)
@click.argument("baseline", type=command.folder)
@click.option("--lines", type=click.IntRange(min=_LINES_AN_ITEM), default=1_000_000, show_default=True)
@click.option("--seed", default=21, show_default=True)
@click.option("--repeats", type=click.IntRange(min=1), default=5, show_default=True)
@output_option("imports")
def main(baseline: Path, lines: int, seed: int, repeats: int, output: Path) -> None:
    WORK.mkdir(exist_ok=True)
    rows = [
        _compared(name, _saved(draw(lines, np.random.default_rng(seed))), baseline, repeats)
        for name, draw in CASES.items()
    ]
    record(output, rows)
    click.echo(table(rows))


if __name__ == "__main__":
    main()
