"""The literature's bills, beside the textbook's two methods: `python -m benchmarks.published_bills`."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

import click

from . import command
from .groups import only_option, resumed
from .record import Row, markdown, output_option

_SECONDS = 30
_COMPARED = ("tempelmeier-derstroff", "stadtler", "suerie", "tempelmeier-buschkuehl", "tablets")
_SAME_COST = 1e-6
_CHAINS = "willems"
_KNOWN = {  # folder, seconds, optimum
    "ph1in45": ("published", _SECONDS, 377.68),  # Dellaert and Jeunet (2000)
    "Bplus-G512142": ("stadtler", 60, 184_202.75),  # that of MIPLIB's bg512142
    "A6-G001545": ("published", _SECONDS, 8821.00),
    "B6-G511541": ("published", _SECONDS, 8887.33),
}
_NO_PEER = {"peer_cost": None, "peer_bound": None}


def _peer(script: Path, path: Path) -> Row:
    """Each method uses one core, so the two run at once."""

    def run(method: tuple[str, ...]) -> Row:
        return json.loads(command.timed(path, _SECONDS, *method, program=(sys.executable, str(script))).out)

    with ThreadPoolExecutor(2) as pool:
        whole, heuristic = pool.map(run, [(), ("fix-and-optimize",)])
    costs = [found["cost"] for found in (whole, heuristic) if found["cost"] is not None]
    return {"peer_cost": min(costs, default=None), "peer_bound": whole["lower_bound"]}


def _compared(name: str, rows: list[Row]) -> list[str]:
    compared = [row for row in rows if row["peer_cost"]]
    above = [row["cost"] / row["peer_cost"] - 1 for row in compared]
    gaps = [
        [row["gap"] for row in rows if row["cost"]],
        [1 - row["peer_bound"] / row["peer_cost"] for row in compared],
    ]
    return [
        f"`{name}`",
        f"{len(compared)} of {len(rows)}",
        str(sum(share <= _SAME_COST for share in above)),
        *(f"{figure(above):+z.2%}" for figure in (mean, max)),
        *(f"{median(own):.1%} / {max(own):.1%}" for own in gaps),
    ]


@click.command(help=__doc__)
@click.argument("folder", type=command.folder)
@click.argument("peer", type=command.script)
@only_option
@output_option("published-bills")
@command.checker_option
def main(folder: Path, peer: Path, only: str, output: Path, checker: str | None) -> None:
    def measure(group: str, case: str) -> Row:
        home, seconds, _ = _KNOWN[case] if group == "known" else (group, _SECONDS, None)
        path = folder / home / f"{case}.json"
        row = command.solve(path, "--time-limit", seconds, checker=checker)
        return row | (_peer(peer, path) if group in _COMPARED else _NO_PEER)

    cases = {
        name: sorted(path.stem for path in (folder / name).glob("*.json")) for name in (*_COMPARED, _CHAINS)
    }
    command.fill_the_cache()
    rows = resumed({"known": list(_KNOWN), **cases}, measure, only, output)

    header = [
        "Cases",
        "Peer has a plan",
        "No dearer",
        "Above it, mean",
        "At worst",
        "Our gap",
        "The peer's gap",
    ]
    click.echo(markdown(header, [_compared(name, rows[name]) for name in _COMPARED if rows[name]]))
    lines = [
        [
            row["case"],
            f"{row['cost']:,.2f}",
            f"{row['cost'] / _KNOWN[row['case']][2] - 1:z.2%}",
            f"{row['gap']:.1%}",
        ]
        for row in rows["known"]
    ]
    click.echo(markdown(["Case", "Cost", "Above the optimum", "Proven gap"], lines))
    click.echo(
        markdown(["Chain", "Proven gap"], [[row["case"], f"{row['gap']:.1%}"] for row in rows[_CHAINS]])
    )


if __name__ == "__main__":
    main()
