"""Make a profile's solves as batches, and record one row for each."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import pyomo_lsp as lsp

from ..record import append_row, read_rows
from .protocol import Profile, batches

SCENARIOS = 10_000


def run(profile: Profile, folder: Path, solver: str, **where: Any) -> list[str]:
    """Add the missing rows to `folder`/runs.csv, and return the failures."""
    record = folder / "runs.csv"
    done = {
        (row["variant"], row["measure"], row["instance"])
        for row in read_rows(record)
        if (row["solver"], row["time_limit"]) == (solver, profile.time_limit)
    }
    failures = []
    for variant, files, options in batches(profile):
        measure = options["measure"]
        files = [file for file in files if (variant, measure, file.stem) not in done]
        if not files:
            continue
        labels = {"variant": variant, "measure": measure, "solver": solver, "time_limit": profile.time_limit}
        entries = lsp.batch(
            files,
            folder / "plans" / f"{variant}-{measure}",
            solver=solver,
            threads=1,
            time_limit=profile.time_limit,
            on_entry=partial(_record, record, labels),
            **where,
            **options,
        )
        failures += [f"{variant} {measure} {entry.source}: {entry.error}" for entry in entries if entry.error]
    return failures


def _record(record: Path, labels: dict[str, Any], entry: Any) -> None:
    if entry.error:
        return
    instance = lsp.read_instance(entry.source).with_service(measure=labels["measure"])
    result = lsp.read_result(entry.output, instance)
    simulation = lsp.simulate(instance, result.plan, SCENARIOS) if result.plan else None
    figures = (
        *("status", "stop_reason", "seconds", "model_objective", "model_bound"),
        *("cost", "lower_bound", "service_level"),
    )
    row = {
        "instance": Path(entry.source).stem,
        **labels,
        "target": instance.service.target,
        **{key: getattr(result, key) for key in figures},
        "simulated_cost": simulation and simulation.cost,
        "simulated_service_level": simulation and simulation.service_level,
    }
    append_row(record, row)
    click.echo(f"{labels['variant']} {labels['measure']} {row['instance']}: {result.seconds:.1f} s", err=True)
