import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.solvers.processes import SCRATCH

from ..samples import ANSWERS, DATA, PROGRAM, assert_truthful, case, python, shop, wait_for

NAMES = ["small-beta", "small-gamma", "small-delta"]
FILES = [DATA / "cases" / f"{name}.json" for name in NAMES]


def assert_all_solved(folder):
    for name in NAMES:
        result = json.loads(Path(folder, f"{name}.json").read_text())
        assert_truthful(case(name), result)
        assert result["cost"] == pytest.approx(ANSWERS["optimum"][name], rel=0.001)


def test_a_bad_file_is_named_and_loses_no_other_result(cli):
    Path("bad.json").write_text("{")
    ran = cli("batch", "bad.json", *FILES, "--output-dir", "out", "--jobs", 2)
    assert ran.code == 2 and "bad.json" in ran.err and "3 optimal" in ran.out
    assert_all_solved("out")


def test_a_second_run_skips_what_has_not_changed(cli):
    def skipped(*flags):
        return [
            entry["skipped"]
            for entry in cli("batch", "shop.json", FILES[0], "--output-dir", "out", "--json", *flags).json
        ]

    assert (skipped(), skipped("--jobs", 2)) == ([False, False], [True, True])
    Path("shop.json").write_text(json.dumps(shop(capacity=500)))
    assert (skipped(), skipped("--gap", "1%")) == ([False, True], [False, False])


def test_inputs_with_one_stem_keep_a_result_each_and_no_input_is_overwritten(cli):
    Path("b").mkdir()
    Path("b/shop.json").write_text(json.dumps(shop(target=0.5)))
    entries = lsp.batch(["shop.json", "b/shop.json"], "out")
    assert [json.loads(entry.output.read_text())["service"]["target"] for entry in entries] == [0.95, 0.5]
    assert cli("batch", "shop.json", "--output-dir", ".").code == 2


def test_a_killed_local_worker_is_named_and_loses_no_other_result(cli):
    cli("generate", "--family", "a90", "-o", "slow.json")
    command = [*PROGRAM, "batch", "slow.json", *FILES, "--output-dir", "out"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as batch:
        wait_for(psutil.Process(batch.pid).children)[0].kill()
        _, errors = batch.communicate(timeout=100)
    assert batch.returncode == 5 and "slow.json: its worker" in errors
    assert_all_solved("out")


def test_sigterm_leaves_no_worker_behind(cli):
    cli("generate", "--family", "a90", "-o", "slow.json")
    with subprocess.Popen(
        [*PROGRAM, "batch", "slow.json", "--output-dir", "out", "--gap", "0", "--time-limit", "600"]
    ) as batch:
        worker = wait_for(psutil.Process(batch.pid).children)[0]
        batch.terminate()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_for(has_ended)


def test_workers_search_the_parents_path_in_its_order(cli, monkeypatch):
    for name in ("first", "second"):
        Path(name).mkdir()
        Path(name, "sitecustomize.py").write_text(f"open('found', 'w').write({name!r})")
    monkeypatch.setenv("PYTHONPATH", str(Path("second").absolute()))
    monkeypatch.syspath_prepend(Path("first").absolute())
    lsp.batch(["shop.json"], "out")
    assert Path("found").read_text() == "first"


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder of their own."""
    distributed = pytest.importorskip("distributed")
    home = tmp_path / "cluster"
    home.mkdir()
    common = [
        "--host",
        "127.0.0.1",
        "--scheduler-file",
        "s.json",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    commands = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *command, *common], cwd=home) for command in commands
    ]
    try:
        with distributed.Client(
            scheduler_file=str(home / "s.json"), timeout=90, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=90)
            yield client, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_dask_cluster_also_when_a_worker_is_killed(cli, cluster):
    client, (_, *workers) = cluster
    assert cli("batch", *FILES, "--output-dir", "out", "--scheduler", client.scheduler.address).code == 0
    assert_all_solved("out")
    slow = [f"slow{seed}.json" for seed in range(2)]
    for seed, name in enumerate(slow):
        cli("generate", "--family", "a90", "--seed", seed, "-o", name)
    command = [
        *PROGRAM,
        "batch",
        *slow,
        "--output-dir",
        "out",
        "--time-limit",
        "3",
        "--scheduler",
        client.scheduler.address,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as batch:
        wait_for(lambda: all(client.processing().values()))
        workers[0].kill()
        _, errors = batch.communicate(timeout=100)
    assert batch.returncode == 5 and "tcp://127.0.0.1" in errors and "died" in errors
    assert all(Path("out", name).exists() for name in slow)


def test_a_lost_scheduler_fails_what_is_left_without_a_traceback(cli, cluster):
    client, (scheduler, *_) = cluster
    cli("generate", "--family", "a90", "-o", "slow.json")
    options = ["--output-dir", "out", "--gap", "0", "--json", "--scheduler", client.scheduler.address]
    command = [*PROGRAM, "batch", "slow.json", FILES[1], *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as batch:
        wait_for(Path("out", FILES[1].name).exists)
        client.close()
        scheduler.kill()
        entries, errors = batch.communicate(timeout=100)
    lost, done = json.loads(entries)
    assert (batch.returncode, lost["status"]) == (5, "failed") and done["cost"] > 0
    assert "scheduler" in lost["error"] and "Traceback" not in errors


def test_a_worker_reads_its_input_only_between_solves():
    """A thread that waits on a piped input while SciPy is imported can deadlock on Windows."""
    code = """
import os, runpy, sys, threading

class Input:
    def __iter__(self):
        print(threading.current_thread().name, file=sys.stderr, flush=True)
        return iter([])

sys.stdin, sys.argv = Input(), ["worker", str(os.getppid())]
runpy.run_module("pyomo_lsp.batches.worker", run_name="__main__")
"""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        ran = python(code, env={**os.environ, SCRATCH: folder}, start_new_session=True)
    assert ran.stderr.split() == ["MainThread"]
