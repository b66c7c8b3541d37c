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
from tests.samples import ANSWERS, assert_truthful

from .record import WORK, Row

PROGRAM = (sys.executable, "-m", "pyomo_lsp")
TRIGEIRO_OPTIMA = {  # Belvaux and Wolsey (2000)
    "tr6-15": 37721,
    "tr6-30": 61746,
    "tr12-15": 74634,
    "tr12-30": 130596,
    "tr24-15": 136509,
    "tr24-30": 287929,
}
REFERENCE_COST = TRIGEIRO_OPTIMA | {name: row["best_known"] for name, row in ANSWERS["generated"].items()}

# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_STOPWATCH = """
import resource, subprocess, sys, time
started = time.perf_counter()
code = subprocess.call(sys.argv[2:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
peak *= 1 if sys.platform == "darwin" else 1024
open(sys.argv[1], "w").write(f"{code} {time.perf_counter() - started} {peak}")
"""

trigeiro_option = click.option(
    "--trigeiro",
    type=click.Path(exists=True, path_type=Path),
    help="A folder with tr6-15.json and the others.",
)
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


def timed(*arguments: Any, program: tuple[str, ...] = PROGRAM) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        figures = Path(folder) / "figures"
        command = [sys.executable, "-S", "-c", _STOPWATCH, str(figures), *program, *map(str, arguments)]
        ran = subprocess.run(command, capture_output=True, text=True, check=True)
        code, seconds, megabytes = figures.read_text().split()
    return Timed(int(code), float(seconds), float(megabytes), ran.stdout, ran.stderr)


def case_file(name: str, trigeiro: Path | None = None) -> Path:
    """The file of a case such as ps9-beta-1 or tr6-15."""
    if trigeiro and name in TRIGEIRO_OPTIMA:
        return trigeiro / f"{name}.json"
    family, measure, seed = name.split("-")
    WORK.mkdir(exist_ok=True)
    path = WORK / f"{name}.json"
    lsp.write_instance(lsp.generate(family, seed=int(seed), measure=measure), path)
    return path


def check(instance: Path, result: Path, checker: str | None = None) -> None:
    """Raise unless the plan keeps every constraint and its figures are exact, by independent formulas."""
    assert_truthful(json.loads(instance.read_bytes()), json.loads(result.read_bytes()))
    if checker:
        subprocess.run([sys.executable, checker, instance, result], check=True, stdout=subprocess.DEVNULL)


def solve(path: Path, *flags: Any, checker: str | None = None, watch_gap: float | None = None) -> Row:
    """One checked solve. With `watch_gap`, also when the first plan came and when that gap was proven."""
    output = WORK / f"result-{os.getpid()}-{time.monotonic_ns()}.json"
    WORK.mkdir(exist_ok=True)
    ran = timed("solve", path, "-o", output, "--quiet" if watch_gap is None else "--verbose", *flags)
    if ran.code not in (0, 4):
        raise click.ClickException(f"{path.name} exits {ran.code}: {ran.err[-2000:]}")
    result = json.loads(output.read_bytes())
    if ran.code == 0:
        check(path, output, checker)
    output.unlink()
    reference, cost = REFERENCE_COST.get(path.stem), result["cost"]
    # All that is outside the solve's own clock is counted as if it came first.
    outside = ran.seconds - result["seconds"]
    steps = re.findall(r"^ *([\d.]+) s  cost (?:.*  gap ([\d.]+)%)?", ran.err, re.MULTILINE)
    proven = [float(at) for at, gap in steps if gap and float(gap) <= 100 * (watch_gap or 0)]
    if watch_gap and cost and result["gap"] <= watch_gap:
        proven.append(result["seconds"])
    return {
        "case": path.stem,
        "seconds": ran.seconds,
        "megabytes": ran.megabytes,
        **{key: result[key] for key in ("stop_reason", "cost", "lower_bound", "gap")},
        "above_reference": cost / reference - 1 if cost and reference else None,
        "first_plan_seconds": float(steps[0][0]) + outside if steps else None,
        "proven_seconds": min(proven) + outside if proven else None,
    }
