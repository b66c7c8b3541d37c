"""Make a profile's solves as batches, and record one row for each."""

from functools import partial
from pathlib import Path
from typing import Any

import click

import pyomo_lsp as lsp

from ..record import Row, append_row, read_rows
from .protocol import Batch, Profile, method_batches, sweep_batches

SCENARIOS = 10_000


def run(profile: Profile, folder: Path, solver: str, **where: Any) -> list[str]:
    """Add the missing rows to `folder`/runs.csv, and return the failures."""
    record = folder / "runs.csv"
    failures = []
    for batch in method_batches(profile):
        failures += _solve_missing(batch, profile, record, solver, where)
    for sweep in profile.sweeps:
        for batch in sweep_batches(profile, sweep):
            failures += _solve_missing(batch, profile, record, solver, where)
            if all(row["stop_reason"] != "finished" for row in _recorded(batch, profile, record, solver)):
                break
    return failures


def _labels(batch: Batch, profile: Profile, solver: str) -> dict[str, Any]:
    measure = batch.options["measure"]
    return {"variant": batch.variant, "measure": measure, "solver": solver, "time_limit": profile.time_limit}


def _recorded(batch: Batch, profile: Profile, record: Path, solver: str) -> list[Row]:
    labels = _labels(batch, profile, solver)
    names = {file.stem for file in batch.files}
    return [row for row in read_rows(record) if labels.items() <= row.items() and row["instance"] in names]


def _solve_missing(
    batch: Batch, profile: Profile, record: Path, solver: str, where: dict[str, Any]
) -> list[str]:
    done = {row["instance"] for row in _recorded(batch, profile, record, solver)}
    files = [file for file in batch.files if file.stem not in done]
    if not files:
        return []
    name = f"{batch.variant}-{batch.options['measure']}"
    entries = lsp.batch(
        files,
        record.parent / "plans" / name,
        solver=solver,
        threads=1,
        time_limit=profile.time_limit,
        on_entry=partial(_record, record, _labels(batch, profile, solver)),
        **where,
        **batch.options,
    )
    return [f"{name} {entry.source}: {entry.error}" for entry in entries if entry.error]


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
