"""The default method beside the facility-location MILP: `python -m benchmarks.certain_demand FOLDER`."""

import json
import time
from pathlib import Path

import click

import pyomo_lsp as lsp
from tests.samples import assert_truthful

from . import command
from .facility_location import solve_peer
from .groups import only_option, resumed
from .record import Row, by_group, markdown, output_option, read_rows

_GAP = 1e-4
_SECONDS = 10
_ROUNDING = 0.5  # of the listed optima
_METHODS = {"": "pyomo-lsp", "peer_": "facility location on HiGHS"}  # by the prefix of their columns


def _halves(folder: Path) -> dict[str, list[Path]]:
    """Tune on the first of each two files only."""
    halves = {}
    for series in "FX":
        files = sorted((folder / series.lower()).glob("*.json"))
        halves[f"{series}, tuned on"] = files[0::2]
        halves[f"{series}, set aside"] = files[1::2]
    return halves


def _measured(path: Path, optimum: float | None) -> Row:
    instance = lsp.read_instance(path)
    started = time.perf_counter()
    ours = lsp.solve(instance, gap=_GAP, time_limit=_SECONDS)
    between = time.perf_counter()
    peer = solve_peer(instance, _GAP, _SECONDS)
    ended = time.perf_counter()

    assert_truthful(instance.to_dict(), ours.to_dict())
    assert ours.cost is not None and ours.lower_bound is not None
    best_known = optimum or min(ours.cost, peer.cost)
    if ours.lower_bound > best_known + _ROUNDING:
        raise click.ClickException(f"{path.name}: the bound {ours.lower_bound} is above {best_known}")
    return {
        "case": path.stem,
        "best_known": best_known,
        "cost": ours.cost,
        "gap": ours.gap,
        "proven": ours.status == "optimal",
        "seconds": between - started,
        "peer_cost": peer.cost,
        "peer_gap": 1 - peer.lower_bound / peer.cost,
        "peer_proven": peer.is_proven,
        "peer_seconds": ended - between,
    }


def table(rows: list[Row]) -> str:
    lines = [
        [
            "" if who else half,
            method,
            f"{sum(row[f'{who}proven'] for row in own)} of {len(own)}",
            f"{max(row[f'{who}cost'] / row['best_known'] - 1 for row in own):z.2%}",
            f"{max(row[f'{who}gap'] for row in own):z.2%}",
            f"{sum(row[f'{who}seconds'] for row in own):.0f}",
        ]
        for half, own in by_group(rows).items()
        for who, method in _METHODS.items()
    ]
    header = ["Cases", "Method", "Proven", "Most above the best known", "Widest gap", "Seconds in all"]
    return markdown(header, lines)


@click.command(help=__doc__)
@click.argument("folder", type=command.folder)
@only_option
@output_option("certain-demand")
def main(folder: Path, only: str, output: Path) -> None:
    optima = json.loads((folder / "f-optima.json").read_bytes())
    halves = _halves(folder)
    paths = {path.stem: path for files in halves.values() for path in files}
    cases = {half: [path.stem for path in files] for half, files in halves.items()}
    command.fill_the_cache()
    resumed(cases, lambda _, case: _measured(paths[case], optima.get(case)), only, output)
    click.echo(table(read_rows(output / "runs.csv")))


if __name__ == "__main__":
    main()
