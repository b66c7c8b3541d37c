import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.cli.main import program

from ..samples import PROGRAM, assert_truthful, shop


def test_solve_prints_a_readable_plan_and_saves_a_true_one(cli):
    ran = cli("solve", "shop.json", "-o", "r.json")
    assert (ran.code, ran.err) == (0, "")
    assert all(word in ran.out for word in ("optimal", "95.00%", "bolt", "Load", "Capacity", "estimate"))
    assert_truthful(shop(), json.loads(Path("r.json").read_text()))


def test_json_is_all_that_is_printed_even_when_verbose(cli, method):
    ran = cli(
        "solve", "shop.json", "--json", "-v", "--method", method, "--measure", "gamma", "--target", "90%"
    )
    assert_truthful(shop(measure="gamma", target=0.9), ran.json)
    assert ran.err


@pytest.mark.parametrize(
    "flags",
    [
        "--target 95",
        "--gap x",
        "--time-limit 0",
        "--time-limit nan",
        "--method simplex",
        "--segments 1",
        "--solver-option a",
        "--nonesuch",
        "-o plan.txt",
        "-o shop.json",
        "-o no/folder.json",
    ],
)
def test_bad_usage_exits_2_before_the_solve(cli, flags):
    ran = cli("solve", "shop.json", *flags.split())
    assert (ran.code, ran.out) == (2, "") and "Error" in ran.err
    assert os.listdir() == ["shop.json"] and json.loads(Path("shop.json").read_text()) == shop()


def test_a_failed_write_leaves_the_old_file(cli, monkeypatch):
    Path("plan.csv").write_text("old")

    def disk_full(_, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pyomo_lsp.plan_files.table_writer.write_csv", disk_full)
    assert cli("solve", "shop.json", "-o", "plan.csv").code == 2
    assert sorted(os.listdir()) == ["plan.csv", "shop.json"] and Path("plan.csv").read_text() == "old"


def test_a_time_out_is_never_infeasible(cli, method):
    cli("generate", "--family", "tight", "--items", 60, "--periods", 30, "-o", "large.json")
    ran = cli("solve", "large.json", "--time-limit", 0.001, "--method", method, "--json")
    assert (ran.code, ran.json["status"], ran.json["stop_reason"]) == (4, "no_solution", "time_limit")


@pytest.mark.parametrize(
    ("method", "sign"),
    [("decomposition", "found a plan"), ("fix-and-optimize", "improving"), ("milp", "model objective")],
)
def test_ctrl_c_prints_and_saves_the_best_plan(cli, method, sign):
    cli("generate", "--family", "a95", "--measure", "gamma", "-o", "hard.json")
    command = [*PROGRAM, "solve", "hard.json", "--method", method, "--gap", "0", "-v", "-o", "r.json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        command, **pipes, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        next(line for line in process.stderr if sign in line)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=50)
    result = json.loads(Path("r.json").read_text())
    assert (process.returncode, result["stop_reason"]) == (130, "interrupted") and "The plan costs" in out
    assert_truthful(lsp.read_instance("hard.json").to_dict(), result)


def test_a_closed_pipe_is_quiet_and_the_plan_is_still_saved(cli):
    with subprocess.Popen(
        [*PROGRAM, "solve", "shop.json", "-o", "r.json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0 and Path("r.json").exists()


def test_progress_is_live_on_a_terminal(cli):
    pty = pytest.importorskip("pty")
    cli("generate", "--family", "a95", "-o", "hard.json")
    reader, terminal = pty.openpty()
    command, environment = (
        [*PROGRAM, "solve", "hard.json", "--time-limit", "30", "--gap", "3%"],
        {**os.environ, "TERM": "xterm", "COLUMNS": "120"},
    )
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(reader, 1000)
        process.kill()
    assert b"cost" in shown and b"bound" in shown


def test_help_loads_nothing_heavy():
    command = [PROGRAM[0], "-X", "importtime", *PROGRAM[1:], "--help"]
    imported = set(subprocess.run(command, capture_output=True, text=True).stderr.split())
    assert "click" in imported and not {"numpy", "pyomo", "pydantic"} & imported


@pytest.mark.parametrize(("flags", "on"), [([], True), (["--no-improve", "--no-polish"], False)])
def test_negative_flags_are_off_unless_given(flags, on):
    settings = program.commands["solve"].make_context("solve", ["shop.json", *flags]).params
    assert (settings["improve"], settings["polish"], settings["cover_demand"]) == (on, on, None)


def test_a_quiet_import_shows_only_its_warnings(cli):
    Path("forecast.csv").write_text("item,1,2\na,5,6\n")
    Path("items.csv").write_text("item,holding cost,setup cost\na,1,9\nstray,1,9\n")
    flags = ["--items", "items.csv", "--cv", "0", "--target", "90%", "-o", "plant.json"]
    warnings = [line for line in cli("import", "forecast.csv", *flags).out.splitlines() if "Warning" in line]
    ran = cli("import", "forecast.csv", *flags, "-q")
    assert warnings and (ran.code, ran.out, ran.err.splitlines()) == (0, "", warnings)
