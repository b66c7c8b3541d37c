"""The default method beside the facility-location MILP: `python -m benchmarks.certain_demand FOLDER`."""

import json
import time
from pathlib import Path

import click

import pyomo_lsp as lsp
from tests.samples import assert_truthful

from . import command
from .facility_location import solve_peer
from .record import Row, markdown, output_option, record

_GAP, _SECONDS = 1e-4, 10


def _measured(path: Path, optimum: float) -> Row:
    instance, started = lsp.read_instance(path), time.perf_counter()
    ours, between = lsp.solve(instance, gap=_GAP, time_limit=_SECONDS), time.perf_counter()
    peer, ended = solve_peer(instance, _GAP, _SECONDS), time.perf_counter()
    assert_truthful(instance.to_dict(), ours.to_dict())
    if not (ours.cost and ours.lower_bound) or ours.lower_bound > optimum + 0.5:  # the optima are rounded
        raise click.ClickException(
            f"{path.name}: the bound {ours.lower_bound} is above the optimum {optimum}"
        )
    return {
        "case": path.stem,
        **{
            "own_proven": ours.status == "optimal",
            "own_seconds": between - started,
            "own_above": ours.cost / optimum - 1,
        },
        **{
            "peer_proven": peer.is_proven,
            "peer_seconds": ended - between,
            "peer_above": peer.cost / optimum - 1,
        },
    }


@click.command(help=__doc__)
@click.argument("folder", type=command.folder)
@output_option("certain-demand")
def main(folder: Path, output: Path) -> None:
    optima = json.loads((folder / "f-optima.json").read_bytes())
    record(output, rows := [_measured(path, optima[path.stem]) for path in sorted(folder.glob("f/*.json"))])
    lines = [
        [
            title,
            f"{sum(row[f'{who}_proven'] for row in rows)} of {len(rows)}",
            f"{sum(row[f'{who}_above'] <= 0.001 for row in rows)}",
            f"{max(row[f'{who}_above'] for row in rows):.2%}",
            f"{sum(row[f'{who}_seconds'] for row in rows):.0f}",
        ]
        for who, title in (("own", "pyomo-lsp"), ("peer", "facility location on HiGHS"))
    ]
    click.echo(
        markdown(["Method", "Proven", "Within 0.1%", "Most above the optimum", "Seconds in all"], lines)
    )


if __name__ == "__main__":
    main()
