"""All three methods against exact optima of small plants: `python -m benchmarks.optima`."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import click

from tests.samples import solved, stored

from . import command
from .record import Row, markdown, output_option, record

# With their format versions.
_SETS = {"edges": 2, "rules": 2, "demand": 2, "routes": 2, "bills": 3, "carry": 3, "groups": 3}
_METHODS = ("decomposition", "milp", "fix-and-optimize")


def _measured(name: str, method: str, case: Row) -> Row:
    result = solved(case["instance"], method=method, threads=1, time_limit=20 if _SETS[name] == 3 else 60)
    optimum = case["optimum"]
    if (optimum is None) != (result.plan is None) or (result.lower_bound or 0) > (optimum or 0) * (
        1 + 1e-6
    ) + 1e-9:
        raise click.ClickException(f"{case['instance']['name']}, {method}: {result.status} against {optimum}")
    above = result.cost / optimum - 1 if optimum else 0.0
    return {
        "set": name,
        "case": case["instance"]["name"],
        "method": method,
        "status": result.status,
        "above": above,
        "seconds": result.seconds,
    }


@click.command(help=__doc__)
@output_option("optima")
def main(output: Path) -> None:
    jobs = [
        (name, method, case)
        for name, method in product(_SETS, _METHODS)
        for case in stored(name, _SETS[name])
    ]
    command.fill_the_cache()
    with ProcessPoolExecutor() as pool:
        record(output, rows := list(pool.map(_measured, *zip(*jobs, strict=True))))
    lines = []
    for name in _SETS:
        own = [[row for row in rows if (row["set"], row["method"]) == (name, method)] for method in _METHODS]
        proven = sum(row["status"] in ("optimal", "infeasible") for row in own[0])
        lines.append(
            [
                name,
                f"{proven} of {len(own[0])}",
                *(f"{max(row['above'] for row in part):z.2%}" for part in own),
            ]
        )
    click.echo(markdown(["Cases", "Proven", *(f"`{method}`" for method in _METHODS)], lines))


if __name__ == "__main__":
    main()
