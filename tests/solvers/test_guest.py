"""The library inside someone else's program."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from ..samples import ANSWERS, DATA, case, python, solved

GUEST = """
import gc, logging, os, random, signal, sys, threading
import numpy as np, pyomo.environ, scipy.sparse, scipy.special, highspy

def state():
    handlers = [list(logging.getLogger(name).handlers) for name in ("", "pyomo", "pyomo_lsp")]
    return (signal.getsignal(signal.SIGINT), handlers, dict(os.environ), np.geterr(), random.getstate(),
            np.random.get_state()[1].tolist(), sys.stdout, gc.isenabled(), os.getcwd())

before = state()
import pyomo_lsp as lsp
for method in ("decomposition", "milp", "fix-and-optimize"):
    assert lsp.solve(lsp.read_instance(sys.argv[1]), method=method, solver=sys.argv[2], segments=8).plan
assert state() == before
"""

INTERRUPTED = """
import os, signal
import pyomo_lsp as lsp

signal.signal(signal.SIGINT, signal.default_int_handler)
sent = []
def stop_at_the_first_plan(progress):
    if progress.cost and not sent:
        sent.append(os.kill(os.getpid(), signal.SIGINT))
try:
    lsp.solve(lsp.generate("a90"), gap=0, progress=stop_at_the_first_plan)
except KeyboardInterrupt as stop:
    print(stop.result.stop_reason, stop.result.evaluation.feasible)
"""


def test_it_prints_nothing_and_leaves_no_trace(solver):
    ran = python(GUEST, DATA / "cases/small-beta.json", solver)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")


def test_the_plan_so_far_survives_ctrl_c():
    assert python(INTERRUPTED).stdout == "interrupted True\n"


def test_solves_in_threads_with_changing_thread_counts_do_not_mix(method):
    names = ["small-beta", "small-cover", "wagner-whitin", "small-shutdown"]
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(
            lambda name, threads: solved(case(name), method=method, threads=threads, segments=20),
            names,
            [1, 2, 3, 1],
        )
    assert [result.cost for result in results] == pytest.approx(
        [ANSWERS["optimum"][name] for name in names], rel=0.005
    )
