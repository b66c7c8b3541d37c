"""Ctrl-C and the time limit, with the commands and keys of format version 3. No test waits for a moment."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import pyomo_lsp as lsp

from ..io.fuzz.plants import HISTORY, LOTS, TABLES, bikes
from ..samples import PROGRAM, assert_truthful, python

pytestmark = pytest.mark.no_cover

METHODS = [
    "--method decomposition",
    "--method milp --formulation cycles",
    "--method fix-and-optimize --formulation cycles",
    "--method fix-and-optimize --formulation thesis",
]
IMPORT = "import forecast.csv --items items.csv --bom bom.csv --stores stores.csv --cv 0.2 --target 90%"

SIGNALLED = """
import pkgutil, signal, sys
from pyomo_lsp.cli.main import run

signal.signal(signal.SIGINT, signal.default_int_handler)
owner, _, name = sys.argv.pop(1).rpartition(".")
setattr(pkgutil.resolve_name(owner), name, lambda *_, **__: signal.raise_signal(signal.SIGINT))
run()
"""
"""The program, which gets a real Ctrl-C in place of the function that its first argument names."""


@pytest.fixture
def files(cli):
    """The plant's files, and outputs of an earlier run. Gives a function that tells if all are unchanged."""
    lsp.write_instance(lsp.Instance.from_dict(bikes()), "bikes.xlsx")
    texts = TABLES | {"lots": LOTS, "history": HISTORY}
    for name, text in texts.items():
        Path(f"{name}.csv").write_text(text)
    for name in ("out.json", "out.xlsx", "out.csv", "out.lp"):
        Path(name).write_text("old")

    def contents():
        return {path.name: path.read_bytes() for path in Path().iterdir()}

    before = contents()
    return lambda: contents() == before


def ctrl_c(*_, **__):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("peg bikes.xlsx lots.csv rim -o out.csv", "pyomo_lsp.reporting.pegging.pegs.peg"),
        ("peg bikes.xlsx lots.csv rim -o out.csv", "pathlib.Path.replace"),
        ("steer bikes.xlsx --price 2 -o out.json", "pathlib.Path.replace"),
        ("export bikes.xlsx --formulation cycles -o out.lp", "pathlib.Path.replace"),
        ("calibrate bikes.xlsx history.csv", "pyomo_lsp.steering.bisection.rehearse"),
        (f"{IMPORT} -o out.json", "pyomo_lsp.tables.production.assembly.add_components"),
        (f"{IMPORT} -o out.xlsx", "pathlib.Path.replace"),
    ],
)
def test_ctrl_c_leaves_every_file_as_it_was(cli, files, monkeypatch, command, function):
    if "calibrate" in command:
        pytest.importorskip("statsforecast")
    monkeypatch.setattr(function, ctrl_c)
    ran = cli(*command.split())
    assert (ran.code, ran.err.strip()) == (130, "Interrupted.") and files()


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("peg bikes.xlsx lots.csv rim -o out.xlsx", "openpyxl.worksheet._writer.WorksheetWriter.write_tail"),
        ("steer bikes.xlsx --price 2 -o out.xlsx", "openpyxl.writer.excel.ExcelWriter.write_worksheet"),
    ],
)
def test_a_half_written_workbook_is_dropped_without_a_traceback(files, command, function):
    ran = python(SIGNALLED, function, *command.split())
    assert (ran.returncode, ran.stderr.strip()) == (130, "Interrupted.") and files()


def disguised_ctrl_c(*_, **__):
    try:
        raise KeyboardInterrupt
    except KeyboardInterrupt:
        raise TypeError("expected a float") from None


def test_ctrl_c_is_not_taken_for_a_damaged_workbook(files, monkeypatch):
    monkeypatch.setattr("pyomo_lsp.tables.cells.workbook.XlsxBook", disguised_ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        lsp.import_tables("bikes.xlsx")


def test_ctrl_c_is_not_taken_for_a_librarys_fault(cli, files, monkeypatch):
    monkeypatch.setattr("pyomo_lsp.io.model_file.build_model", disguised_ctrl_c)
    ran = cli("export", "bikes.xlsx", "-o", "out.lp")
    assert (ran.code, ran.err.strip()) == (130, "Interrupted.") and files()


@pytest.fixture
def hard(cli):
    """No method proves a gap of 0 on this plant in the time of a test."""
    data = lsp.generate(family="tree", items=30, periods=10).to_dict()
    for resource in data.get("resources", [data]):
        resource["carry_over"] = True
    for entry in data["items"]:
        entry |= {"yield": 0.99, "space": {"hall": 1}, "group": "A", "service_weight": 2, "max_cover": 8}
    data["service"]["groups"] = {"A": 0.9}
    data["stores"] = [{"name": "hall", "capacity": 5000, "overflow_cost": 0.1}]
    Path("hard.json").write_text(json.dumps(data))
    return data


@pytest.mark.parametrize("flags", METHODS)
def test_a_time_out_is_never_infeasible(cli, hard, flags):
    ran = cli("solve", "hard.json", "--time-limit", 1e-9, *flags.split(), "--json")
    assert ran.json["stop_reason"] == "time_limit"
    assert (ran.code, ran.json["status"]) in [(0, "feasible"), (4, "no_solution")]
    if ran.code == 0:
        assert_truthful(hard, ran.json)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("flags", METHODS[:3])
def test_ctrl_c_saves_what_a_solve_has_and_leaves_no_process(hard, flags):
    options = ["--gap", "0", "--time-limit", "600", "-v", "-o", "r.json", *flags.split()]
    with subprocess.Popen(
        [*PROGRAM, "solve", "hard.json", *options],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if not line.startswith("Warning"))  # the search has begun
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGINT)
        _, log = process.communicate(timeout=100)
    result = json.loads(Path("r.json").read_text())
    assert (process.returncode, result["stop_reason"]) == (130, "interrupted") and "Traceback" not in log
    assert sorted(os.listdir()) == ["hard.json", "r.json", "shop.json"]
    assert not any(child.is_running() for child in children)
    if result["items"]:
        assert_truthful(hard, result)
