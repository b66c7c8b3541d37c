"""What each heuristic buys, by switching it off: `python -m benchmarks.heuristics`."""

import math
import re
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean
from typing import Any

import click

import pyomo_lsp as lsp
from pyomo_lsp.methods.exact import find_plan
from pyomo_lsp.methods.gate import result_of
from pyomo_lsp.methods.options import Options, Progress
from pyomo_lsp.methods.parameters import SearchParameters
from pyomo_lsp.methods.run import Run
from tests.samples import assert_truthful

from . import command
from .groups import only_option
from .record import Row, append_row, by_group, markdown, output_option, read_rows, write_machine

NOTHING = "nothing"
_AT_ONCE = 2
_FULL_HALLS = (  # measure, seed and share of capacity: of about 90 draws, those where rounding gives no plan
    ("beta", 11, 0.75),
    ("gamma", 12, 0.82),
    ("gamma", 13, 0.82),
    ("gamma", 15, 0.75),
    ("gamma", 22, 0.75),
    ("beta", 24, 0.75),
    ("beta", 24, 0.8),
    ("gamma", 24, 0.75),
    ("beta", 27, 0.8),
    ("gamma", 27, 0.75),
)


@dataclass(frozen=True)
class Group:
    """`switches` are the heuristics that can come into play on its cases."""

    name: str
    files: list[Path]
    gap: float
    seconds: float
    switches: tuple[str, ...]


def _files(*cases: str) -> list[Path]:
    return [command.case_file(case) for case in cases]


def _both_measures(*families: str) -> list[Path]:
    return _files(*(f"{family}-{measure}-11" for family in families for measure in ("beta", "gamma")))


def _full_hall(measure: str, seed: int, share: float) -> Path:
    """A hall without overtime, and with only a share of its capacity."""
    path = command.case_file(f"hall30x12-{measure}-{seed}")
    data = lsp.read_instance(path).to_dict()
    data["resources"] = [
        {"name": resource["name"], "capacity": share * resource["capacity"]} for resource in data["resources"]
    ]
    path = path.with_stem(f"{path.stem}-at-{100 * share:.0f}")
    lsp.write_instance(lsp.Instance.from_dict(data), path)
    return path


def _with_certain_demand(path: Path) -> Path:
    data = lsp.read_instance(path).with_service(target=1).to_dict()
    for item in data["items"]:
        item["demand_std"] = 0
    path = path.with_stem(f"{path.stem}-certain")
    lsp.write_instance(lsp.Instance.from_dict(data), path)
    return path


def _groups() -> Iterator[Group]:
    improving = ("rounding", "diving", "recombination", "large_neighbourhood_search")
    yield Group(
        "hard",
        _files(
            "a90-beta-11",
            "a90-beta-12",
            "a95-beta-11",
            "a95-beta-12",
            "tight10x20-beta-12",
            "tight10x20-beta-16",
        ),
        gap=0.005,
        seconds=12,
        switches=(*improving, "simulated_annealing"),
    )
    yield Group(
        "scarce plans",
        _files(
            *(f"tight10x20-beta-{seed}" for seed in (11, 14, 15, 17)),
            "tight10x20-gamma-11",
            "tight10x20-gamma-15",
        ),
        gap=0.005,
        seconds=20,
        switches=("simulated_annealing", "feasibility_search", "convex_start"),
    )
    yield Group("full halls", [_full_hall(*hall) for hall in _FULL_HALLS], 0.005, 12, ("repair",))
    yield Group(
        "plants", _both_measures("tight30x26", "shop100x26", "hall30x12", "hall100x26"), 0.003, 12, improving
    )
    yield Group(
        "large plants",
        _both_measures("tight1000x52", "shop1000x52", "hall1000x26"),
        gap=0.003,
        seconds=20,
        switches=("rounding", "diving", "sampled_prices"),
    )
    yield Group("huge plants", _both_measures("tight10000x52"), 0.001, 60, ("two_passes",))
    # Too large to branch on, yet small enough for the solver, which takes over once the heuristics stall.
    certain = [_with_certain_demand(path) for path in _files("tight130x12-gamma-11", "tight200x12-gamma-11")]
    yield Group("certain demand", certain, 1e-4, 90, ("facility_location",))


def _warm_up() -> None:
    """Load the compiled loops, so that no solve's time has that in it."""
    lsp.solve(lsp.generate("tight10x20", seed=2, measure="gamma"), gap="1%", time_limit=math.inf)


def _solve(group: Group, path: Path, without: str) -> Row:
    instance = lsp.read_instance(path)
    switched_off: dict[str, Any] = {} if without == NOTHING else {without: False}
    reports: list[Progress] = []
    options = Options(gap=group.gap, time_limit=group.seconds, threads=1, progress=reports.append)
    with Run.start(options) as started:
        run = replace(started, parameters=SearchParameters(**switched_off))
        result = result_of(instance, find_plan(instance, run), run)
    if result.plan:
        assert_truthful(instance.to_dict(), result.to_dict())
    figures = {key: getattr(result, key) for key in ("seconds", "cost", "lower_bound", "gap")}
    figures["first_plan"] = next((said.seconds for said in reports if said.cost is not None), result.seconds)
    return {"group": group.name, "without": without, "case": path.stem, "target_gap": group.gap, **figures}


def _line(name: str, without: str, rows: list[Row]) -> list[str]:
    gaps = [row["gap"] for row in rows if row["gap"] is not None]
    return [
        f"{name}, {len(rows)} cases" if without == NOTHING else "",
        without if without == NOTHING else f"`{without}`",
        f"{sum(row['cost'] is not None for row in rows)}",
        f"{sum(gap <= rows[0]['target_gap'] for gap in gaps)}",
        f"{mean(gaps):.2%}" if gaps else "–",
        f"{sum(row['first_plan'] for row in rows):.1f}",
        f"{sum(row['seconds'] for row in rows):.0f}",
    ]


def table(rows: list[Row]) -> str:
    lines = [
        _line(name, without, [row for row in own if row["without"] == without])
        for name, own in by_group(rows).items()
        for without in dict.fromkeys(row["without"] for row in own)
    ]
    header = ["Cases", "Without", "With a plan", "Proven", "Mean gap", "To first plans, s", "In all, s"]
    return markdown(header, lines)


@click.command(help=__doc__)
@only_option
@output_option("heuristics")
def main(only: str, output: Path) -> None:
    record = output / "runs.csv"
    write_machine(output)
    done = {(row["group"], row["without"], row["case"]) for row in read_rows(record)}
    groups = list(_groups())
    command.fill_the_cache()
    with ProcessPoolExecutor(_AT_ONCE, initializer=_warm_up) as pool:
        solves = [
            pool.submit(_solve, group, path, without)
            for group in groups
            for path in group.files
            for without in (NOTHING, *group.switches)
            if (group.name, without, path.stem) not in done and re.search(only, f"{group.name}: {path.stem}")
        ]
        for solve in solves:
            append_row(record, solve.result())
    click.echo(table(read_rows(record)))


if __name__ == "__main__":
    main()
