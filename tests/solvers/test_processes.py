"""Ending a solver's program, and only that. Every process here is the test's own."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from pyomo_lsp.solvers.processes import (
    SCRATCH,
    scratch_folder,
    stop_children_working_in,
    stop_with_its_children,
)


@contextmanager
def waiting_child(*arguments):
    """It ends by itself when its input is closed."""
    command = [
        sys.executable,
        "-S",
        "-c",
        "import sys; print(flush=True); sys.stdin.read()",
        *map(str, arguments),
    ]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
    ) as child:
        child.stdout.readline()
        yield child


def test_a_scratch_folder_lies_in_the_workers_and_is_removed(monkeypatch, tmp_path):
    monkeypatch.setenv(SCRATCH, str(tmp_path))
    with scratch_folder() as folder:
        (folder / "model.lp").touch()
        assert folder.parent == tmp_path
    assert not folder.exists()


def test_only_the_children_that_work_in_the_folder_are_ended():
    with (
        scratch_folder() as folder,
        waiting_child(folder / "model.lp") as solver,
        waiting_child() as bystander,
    ):
        stop_children_working_in(folder)
        assert solver.wait(60) != 0
    assert bystander.returncode == 0


@pytest.mark.parametrize("has_process_groups", [True, False])
def test_a_process_is_ended_with_or_without_process_groups(has_process_groups, monkeypatch):
    if not has_process_groups:
        monkeypatch.delattr(os, "killpg", raising=False)
    with waiting_child() as child:
        stop_with_its_children(child.pid)
        assert child.wait(60) != 0
