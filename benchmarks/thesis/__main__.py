"""Reproduce chapter 4 of Sidhu (2024): `python -m benchmarks.thesis smoke`. A second run resumes."""

import os
from pathlib import Path

import click

from ..record import WORK, write_machine
from .figures import read_runs
from .plots import plot_methods, plot_segments
from .protocol import PROFILES
from .runs import run
from .tables import all_tables, time_tables


@click.command(help=__doc__)
@click.argument("profile", type=click.Choice(list(PROFILES)))
@click.option("--solver", default="highs", show_default=True)
@click.option("--jobs", default=os.cpu_count(), help="Local processes.  [default: the cores]")
@click.option("--scheduler", help="A Dask scheduler to use instead.")
@click.option("--output", type=click.Path(path_type=Path), help="The folder for runs, tables and plots.")
def main(profile: str, solver: str, jobs: int, scheduler: str | None, output: Path | None) -> None:
    folder = output or WORK / f"thesis-{profile}-{solver}"
    write_machine(folder)
    where = {"scheduler": scheduler} if scheduler else {"jobs": jobs}
    if failures := run(PROFILES[profile], folder, solver, **where):
        raise click.ClickException("\n".join(failures))
    runs = read_runs(folder)
    plot_segments(runs, folder / "segments.png")
    plot_methods(runs, folder / "methods.png")
    for title, table in (all_tables(runs) | time_tables(runs)).items():
        click.echo(f"## {title}\n\n{table}")
    click.echo(f"The runs and plots are in {folder}.")


main()
