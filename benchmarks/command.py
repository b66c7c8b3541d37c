"""Time the `pyomo-lsp` program from outside, start-up included, and check the plans that it returns."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import pyomo_lsp as lsp
from tests.samples import ANSWERS, ROOT, assert_truthful

from .record import WORK, Row
from .shops import KINDS, draw_shop, with_carry_over

PROGRAM = (sys.executable, "-m", "pyomo_lsp")
MOULDING = ROOT / "instances" / "moulding" / "moulding.json"
TRIGEIRO_OPTIMA = {  # Belvaux and Wolsey (2000)
    "tr6-15": 37721,
    "tr6-30": 61746,
    "tr12-15": 74634,
    "tr12-30": 130596,
    "tr24-15": 136509,
    "tr24-30": 287929,
}
MIPLIB_OPTIMA = {"pp08a": 7350, "set1ch": 54537.75}
REFERENCE_COST = (
    TRIGEIRO_OPTIMA | MIPLIB_OPTIMA | {name: row["best_known"] for name, row in ANSWERS["generated"].items()}
)

# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_STOPWATCH = """
import resource, subprocess, sys, time
started = time.perf_counter()
code = subprocess.call(sys.argv[2:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
peak *= 1 if sys.platform == "darwin" else 1024
open(sys.argv[1], "w").write(f"{code} {time.perf_counter() - started} {peak}")
"""

folder = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
script = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)
checker_option = click.option(
    "--checker", type=click.Path(exists=True), help="A second checker: a script that takes INSTANCE RESULT."
)


@dataclass(frozen=True)
class Timed:
    code: int
    seconds: float
    megabytes: float
    out: str
    err: str


def timed(*arguments: Any, program: tuple[str, ...] = PROGRAM, checkout: Path | None = None) -> Timed:
    """With a `checkout`, the package in that folder runs."""
    with tempfile.TemporaryDirectory() as folder:
        figures = Path(folder) / "figures"
        command = [sys.executable, "-S", "-c", _STOPWATCH, str(figures), *program, *map(str, arguments)]
        ran = subprocess.run(command, capture_output=True, text=True, check=True, cwd=checkout)
        code, seconds, megabytes = figures.read_text().split()
    return Timed(int(code), float(seconds), float(megabytes), ran.stdout, ran.stderr)


def case_file(name: str) -> Path:
    """The file of a case such as ps9-beta-1 or shop30x26-gamma-2."""
    family, measure, seed = name.split("-")
    WORK.mkdir(exist_ok=True)
    draw: Any = draw_shop if family.startswith(KINDS) else lsp.generate
    lsp.write_instance(draw(family, seed=int(seed), measure=measure), path := WORK / f"{name}.json")
    return path


def fill_the_cache(checkout: Path | None = None) -> None:
    """Solve plants that between them need all the compiled loops."""
    hall = case_file("hall30x12-gamma-1")
    with_runs = hall.with_stem("hall-with-runs")
    lsp.write_instance(with_carry_over(lsp.read_instance(hall)), with_runs)
    gaps = {
        case_file("tight10x20-gamma-2"): "1%",
        MOULDING: "0.5%",
        case_file("tree12x8-gamma-1"): "50%",
        with_runs: "20%",
    }
    for path, gap in gaps.items():
        timed("solve", path, "--gap", gap, "--time-limit", 120, checkout=checkout)


def check(instance: Path, result: Path, checker: str | None = None) -> None:
    """Raise unless the plan keeps every constraint and its figures are exact, by independent formulas."""
    assert_truthful(json.loads(instance.read_bytes()), json.loads(result.read_bytes()))
    if checker:
        subprocess.run([sys.executable, checker, instance, result], check=True, stdout=subprocess.DEVNULL)


def solve(
    path: Path,
    *flags: Any,
    checker: str | None = None,
    watch_gap: float | None = None,
    good_cost: float | None = None,
    checkout: Path | None = None,
) -> Row:
    """One checked solve. With `watch_gap`, also when good plans came and when that gap was proven.

    The first plan is the first that costs no more than `good_cost`.
    """
    output = WORK / f"result-{os.getpid()}-{time.monotonic_ns()}.json"
    WORK.mkdir(exist_ok=True)
    ran = timed(
        "solve",
        path,
        "-o",
        output,
        "--quiet" if watch_gap is None else "--verbose",
        *flags,
        checkout=checkout,
    )
    if ran.code not in (0, 3, 4):
        raise click.ClickException(f"{path.name} exits {ran.code}: {ran.err[-2000:]}")
    result = json.loads(output.read_bytes())
    if ran.code == 0:
        check(path, output, checker)
    output.unlink()
    reference, cost = REFERENCE_COST.get(path.stem), result["cost"]
    # All that is outside the solve's own clock is counted as if it came first.
    outside = ran.seconds - result["seconds"]
    steps = re.findall(r"^ *([\d.]+) s  cost ([\d,.]+)(?:.*  gap ([\d.]+)%)?", ran.err, re.MULTILINE)
    proven = [float(at) for at, _, gap in steps if gap and float(gap) <= 100 * (watch_gap or 0)]
    near = [float(at) for at, then, _ in steps if float(then.replace(",", "")) <= 1.01 * cost]
    good = [float(at) for at, then, _ in steps if not good_cost or float(then.replace(",", "")) <= good_cost]
    if watch_gap and cost and result["gap"] <= watch_gap:
        proven.append(result["seconds"])
    return {
        "case": path.stem,
        "seconds": ran.seconds,
        "megabytes": ran.megabytes,
        **{key: result[key] for key in ("stop_reason", "cost", "lower_bound", "gap")},
        "above_reference": cost / reference - 1 if cost and reference else None,
        "first_plan_seconds": good[0] + outside if good else None,
        "near_final_seconds": min(near, default=result["seconds"]) + outside if steps else None,
        "proven_seconds": min(proven) + outside if proven else None,
    }
