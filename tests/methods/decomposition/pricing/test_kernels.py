"""The pricing loops: compiled or interpreted, and whatever state their cache is in."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.compiling import cache, dispatch
from pyomo_lsp.methods.decomposition.pricing.kernels.loops import KERNELS, RUN_KERNELS
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.run import Run
from pyomo_lsp.solvers.clock import OutOfTime

from ....packs import tiny_shop
from ....samples import ANSWERS, PROGRAM, ROOT, case, presses, python, shop, solved

LOOPS = KERNELS.loops
SAYS_SO = "Compiling the pricing loops"
LOADS_NUMBA = """
import sys
import pyomo_lsp as lsp

lsp.solve(lsp.read_instance(sys.argv[1]))
print("numba" in sys.modules)
"""


@pytest.fixture
def run_with(tmp_path):
    """Solve a plant that is too large to interpret, with a cache of its own and some other environment."""
    lsp.write_instance(lsp.generate("tight30x26"), path := tmp_path / "plant.json")
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    (tmp_path / "temporary").mkdir()
    home = {"HOME": tmp_path, "XDG_CACHE_HOME": tmp_path / "cache", "TMPDIR": tmp_path / "temporary"}

    def run(**environment):
        command = [*PROGRAM, "solve", path, "--gap", "10%", "--time-limit", "600", "--json"]
        ran = subprocess.run(command, capture_output=True, text=True, env=inherited | home | environment)
        assert ran.returncode == 0, ran.stderr
        return json.loads(ran.stdout), ran.stderr

    return run


def files_in_package():
    """Python writes bytecode under another name first, with a number after ".pyc"."""
    paths = (ROOT / "pyomo_lsp").rglob("*")
    return {path for path in paths if path.is_file() and ".pyc" not in path.suffixes}


@pytest.mark.parametrize("data", [shop(), presses(), case("small-beta"), *map(tiny_shop, range(6))])
@pytest.mark.no_cover
def test_interpreted_loops_give_the_same_plan_and_bound(data, monkeypatch):
    compiled = solved(data, gap="2%")
    monkeypatch.setattr(KERNELS, "_machine_code", lambda steps, run: None)
    interpreted = solved(data, gap="2%")
    assert (interpreted.plan, interpreted.lower_bound) == (compiled.plan, compiled.lower_bound)


def test_the_example_does_not_load_numba(cli, tmp_path):
    cli("example", "-o", "example.json")
    assert python(LOADS_NUMBA, tmp_path / "example.json").stdout == "False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the cache folder is elsewhere")
def test_two_first_runs_at_once_then_a_later_one_and_one_on_a_damaged_cache(run_with, tmp_path):
    before = files_in_package()
    with ThreadPoolExecutor(2) as pool:
        (first, first_said), (second, second_said) = pool.map(lambda _: run_with(), range(2))
    assert SAYS_SO in first_said + second_said
    later, later_said = run_with()
    assert SAYS_SO not in later_said

    saved = list((tmp_path / "cache" / "pyomo_lsp").rglob("*.nbc"))
    assert saved
    for path in saved:
        path.write_bytes(path.read_bytes()[:1000])
    mended, mended_said = run_with()
    assert SAYS_SO in mended_said
    assert first["cost"] == second["cost"] == later["cost"] == mended["cost"]
    assert files_in_package() == before


@pytest.mark.skipif(sys.platform != "linux", reason="the cache folder is elsewhere")
def test_without_a_home_to_write_in_the_cache_is_among_the_temporary_files(run_with, tmp_path):
    (blocked := tmp_path / "file").touch()  # unlike a folder's permissions, this also stops root
    result, _ = run_with(HOME=blocked, XDG_CACHE_HOME=blocked / "cache")
    assert result["status"] == "optimal"
    assert list((tmp_path / "temporary").rglob("*.nbc"))


@pytest.mark.skipif(sys.platform != "linux", reason="the cache folder is elsewhere")
def test_a_temporary_folder_that_others_may_write_is_not_used(tmp_path, monkeypatch):
    (blocked := tmp_path / "file").touch()
    for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, str(blocked))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    folder = cache.cache_folder(LOOPS).parent
    folder.chmod(0o777)
    assert cache.cache_folder(LOOPS) is None


def test_a_cache_that_another_user_filled_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (theirs := cache.cache_folder(LOOPS) / "kernels").mkdir(parents=True)
    assert cache.cache_folder(LOOPS) == theirs.parent
    monkeypatch.setattr(os, "access", lambda place, _: place != theirs)  # permissions do not stop root
    assert not cache.cache_folder(LOOPS).is_relative_to(tmp_path)


def test_a_seal_holds_only_for_the_files_that_were_sealed(tmp_path):
    (tmp_path / "kernels").mkdir()
    (tmp_path / "kernels" / "loop.nbc").write_bytes(b"code")
    assert not cache.is_sealed(tmp_path, LOOPS)
    cache.seal(tmp_path, LOOPS)
    assert cache.is_sealed(tmp_path, LOOPS)
    shutil.rmtree(tmp_path / "kernels")
    assert not cache.is_sealed(tmp_path, LOOPS)


def test_a_run_whose_time_is_up_does_not_wait_for_the_compiler(tmp_path, monkeypatch):
    may_finish, stages = Event(), []
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(dispatch, "_fill_cache", lambda folder, loops: may_finish.wait())
    options = Options(time_limit=1e-9, progress=lambda step: stages.append(step.stage))
    with Run.start(options) as run, pytest.raises(OutOfTime):
        dispatch.Dispatcher(LOOPS).call(print, [], 10**9, run)
    may_finish.set()
    assert stages == [SAYS_SO.lower()]
    assert run.warnings == ["Part of the time went to compiling the pricing loops, which is done once."]


def test_loops_that_follow_others_are_compiled_beside_them_and_the_process_knows(tmp_path, monkeypatch, run):
    both_have_begun, may_finish = Barrier(3), Event()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: (both_have_begun.wait(60), may_finish.wait()))
    first = dispatch.Dispatcher(LOOPS)
    dispatch.Dispatcher(RUN_KERNELS.loops, after=first)
    first.begin_to_load(run)
    try:
        both_have_begun.wait(60)
        assert dispatch.is_compiling()
    finally:
        may_finish.set()


def test_no_compiling_begins_after_ctrl_c(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    stages = []
    with Run.start(Options(progress=stages.append)) as run:
        run.clock.signals.interrupted = True
        assert not dispatch.Dispatcher(LOOPS).is_ready(run)
        with pytest.raises(OutOfTime):
            dispatch.Dispatcher(LOOPS).wait(run)
    assert (stages, run.warnings, list(tmp_path.iterdir())) == ([], [], [])


def test_loops_that_stay_uncompiled_are_explained_and_still_right(monkeypatch):
    import numba

    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    monkeypatch.setattr(dispatch, "_MOST_STEPS_IN_A_SMALL_CALL", 0)
    dispatcher = dispatch.Dispatcher(LOOPS)
    monkeypatch.setattr(KERNELS, "_machine_code", dispatcher._machine_code)
    result = solved(case("small-beta"))
    assert result.cost == pytest.approx(ANSWERS["optimum"]["small-beta"], rel=1e-3)
    assert [text for text in result.warnings if "uncompiled" in text and "NUMBA_DISABLE_JIT" in text]
