"""Solve sets A and B and update instances/best-known.csv: `python -m benchmarks.best_known`."""

import os
from pathlib import Path

import click

import pyomo_lsp as lsp

from . import command
from .record import WORK, append_row, read_rows
from .thesis.protocol import INSTANCES, MEASURES, SET_A, SET_B

TABLE = INSTANCES / "best-known.csv"


@click.command(help=__doc__)
@click.option("--time-limit", default=10.0, show_default=True, help="Seconds for each problem.")
@command.checker_option
def main(time_limit: float, checker: str | None) -> None:
    known = {(row["instance"], row["measure"]): row for row in read_rows(TABLE)}
    names = [
        f"{name}-{measure}-{seed}" for name in SET_A + SET_B for seed in range(1, 11) for measure in MEASURES
    ]
    files = [command.case_file(name) for name in names]
    entries = lsp.batch(files, WORK / "best-known", jobs=os.cpu_count() or 1, gap=1e-4, time_limit=time_limit)
    for entry in entries:
        assert entry.output, entry.error
        command.check(Path(entry.source), entry.output, checker)
        result = lsp.read_result(entry.output, lsp.read_instance(entry.source))
        assert result.cost is not None and result.lower_bound is not None
        family, measure, seed = entry.output.stem.split("-")
        key = f"{family}-{seed}", measure
        before = known.get(key, {"cost": result.cost, "lower_bound": 0})
        cost, bound = min(before["cost"], result.cost), max(before["lower_bound"], result.lower_bound)
        known[key] = {"instance": key[0], "measure": measure, "cost": cost, "lower_bound": bound}
    TABLE.unlink(missing_ok=True)
    for row in known.values():
        append_row(TABLE, row)


if __name__ == "__main__":
    main()
