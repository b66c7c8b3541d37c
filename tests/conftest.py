import gc
import json
import os
import shutil
from dataclasses import dataclass

import pyomo.common.log  # noqa: F401  (or its handler keeps the captured output of some test)
import pytest
from hypothesis import HealthCheck, settings

from pyomo_lsp.cli.main import main

from .samples import shop

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=150,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_configure(config):
    """Workers share the cores out. Solves whose threads compete for the same ones take a third longer."""
    if hasattr(config, "workerinput") and hasattr(os, "sched_setaffinity"):
        number = int(config.workerinput["workerid"].removeprefix("gw"))
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, cores[number :: config.workerinput["workercount"]] or cores)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported and collected lives to the end, so the garbage collector need not go through it."""
    gc.set_threshold(50_000)
    collected = yield
    gc.freeze()
    return collected


@pytest.fixture(scope="session", autouse=True)
def compiled_loops():
    """So that no test depends on whether it is the first to need them. Workers begin with different ones."""
    # Not at the top, where a worker's coverage has yet to start.
    from pyomo_lsp.methods.decomposition.column_generation import compiled as nodes
    from pyomo_lsp.methods.decomposition.heuristics.simulated_annealing import walker
    from pyomo_lsp.methods.decomposition.multi_level.annealing import cooling
    from pyomo_lsp.methods.decomposition.multi_level.commodities import relaxation
    from pyomo_lsp.methods.decomposition.pricing.kernels import loops as pricing
    from pyomo_lsp.methods.options import Options
    from pyomo_lsp.methods.run import Run

    dispatchers = [
        nodes.KERNELS,
        pricing.KERNELS,
        relaxation.KERNELS,
        pricing.FLOOR_KERNELS,
        pricing.RUN_KERNELS,
        cooling.KERNELS,
        walker.KERNELS,
    ]
    if os.environ.get("PYTEST_XDIST_WORKER") == "gw1":
        dispatchers.reverse()
    with Run.start(Options(time_limit=None)) as run:
        for dispatcher in dispatchers:
            dispatcher.wait(run)


class _FailsTheTest:
    def __format__(self, _):
        pytest.fail("a lower bound was above the cost of a true plan")


@pytest.fixture(autouse=True)
def no_false_bound(monkeypatch):
    """Users get a warning for one. Here, wording that warning fails the test."""
    monkeypatch.setattr("pyomo_lsp.methods.bounds.FALSE_BOUND", _FailsTheTest())


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run a command in an empty folder that holds shop.json."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.json").write_text(json.dumps(shop()))

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Ran(code, *capfd.readouterr())

    return run


@pytest.fixture(params=["highs", "gurobi"])
def solver(request):
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    return request.param


@pytest.fixture(params=["decomposition", "milp", "fix-and-optimize"])
def method(request):
    return request.param


@pytest.fixture
def chromium():
    return shutil.which("chromium") or pytest.skip("Chromium is not installed")


@pytest.fixture
def saved_tables(tmp_path):
    """Keywords, with a file in place of each one that holds a table's text or bytes."""

    def save(**keywords):
        for key, value in keywords.items():
            if isinstance(value, bytes) or (isinstance(value, str) and "\n" in value):
                keywords[key] = tmp_path / f"{key}.csv"
                keywords[key].write_bytes(value if isinstance(value, bytes) else value.encode())
        return keywords

    return save
