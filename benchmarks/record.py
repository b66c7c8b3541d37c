"""Raw results: a CSV file that grows by a row as each run ends, and the machine they came from."""

import csv
import json
import os
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import click

WORK = Path(__file__).parent / "work"
Row = dict[str, Any]


def output_option(name: str) -> Any:
    folder = click.Path(path_type=Path)
    return click.option("--output", default=WORK / name, type=folder, help="The folder for raw results.")


def read_rows(path: Path) -> list[Row]:
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as file:
        return [{key: _typed(text) for key, text in row.items()} for row in csv.DictReader(file)]


def by_group(rows: list[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row["group"], []).append(row)
    return groups


def append_row(path: Path, row: Row) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    is_new = not path.exists()
    with path.open("a", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(row), lineterminator="\n")
        if is_new:
            writer.writeheader()
        writer.writerow({key: f"{x:.10g}" if isinstance(x, float) else x for key, x in row.items()})


def record(folder: Path, rows: list[Row]) -> None:
    """In place of any earlier run."""
    write_machine(folder)
    (folder / "runs.csv").unlink(missing_ok=True)
    for row in rows:
        append_row(folder / "runs.csv", row)


def write_machine(folder: Path) -> None:
    installed = {package.name.lower(): package.version for package in metadata.distributions()}
    packages = ("pyomo-lsp", "pyomo", "highspy", "gurobipy", "numba", "numpy", "scipy")
    machine = {
        "processor": _processor(),
        "cores": os.cpu_count(),
        "system": platform.system(),
        "python": platform.python_version(),
        **{name: installed.get(name) for name in packages},
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "machine.json").write_text(json.dumps(machine, indent=2) + "\n")


def markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _typed(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return {"": None, "True": True, "False": False}.get(text, text)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()
