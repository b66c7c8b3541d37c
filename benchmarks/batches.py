"""All 200 problems of set B as a batch, on one process and on two: `python -m benchmarks.batches`."""

import json
import tempfile
from pathlib import Path
from statistics import median

import click

from . import command
from .record import append_row, markdown, output_option, write_machine
from .thesis.protocol import MEASURES, SET_B


@click.command(help=__doc__)
@output_option("batches")
@command.checker_option
def main(output: Path, checker: str | None) -> None:
    names = [
        f"{family}-{measure}-{seed}" for family in SET_B for measure in MEASURES for seed in range(1, 11)
    ]
    files, lines = [command.case_file(name) for name in names], []
    command.fill_the_cache()
    write_machine(output)
    (output / "runs.csv").unlink(missing_ok=True)
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            ran = command.timed(
                "batch", *files, "--output-dir", folder, "--jobs", jobs, "--threads", 1, "--json"
            )
            entries = json.loads(ran.out)
            for entry in entries:
                command.check(Path(entry["source"]), Path(entry["output"]), checker)
        seconds = [entry["seconds"] for entry in entries]
        row = {
            "jobs": jobs,
            "proven": sum(entry["status"] == "optimal" for entry in entries),
            "median_seconds": median(seconds),
            "most_seconds": max(seconds),
            "batch_seconds": ran.seconds,
        }
        append_row(output / "runs.csv", row)
        lines.append([f"{value:.4g}" for value in row.values()])
    click.echo(markdown(["Processes", "Proven to 0.1%", "Median, s", "Slowest, s", "Whole batch, s"], lines))


if __name__ == "__main__":
    main()
