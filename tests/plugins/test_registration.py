"""The plugins are known to Pyomo in any order of imports, and nothing else pays for that."""

import subprocess
import sys
from importlib.util import module_from_spec
from pathlib import Path

import pyomo.opt
import pytest

from pyomo_lsp.plugins import registration

from ..samples import DATA, PROGRAM, python

NAMES = ["lsp.decomposition", "lsp.fix_and_optimize"]
OURS = "import pyomo_lsp"
ENVIRON = "from pyomo.environ import SolverFactory"
OPT = "from pyomo.opt import SolverFactory"
LOOKED_FOR = "import importlib.util; importlib.util.find_spec('pyomo.opt')"


@pytest.mark.parametrize(
    "imports",
    [
        (OURS, ENVIRON),
        (ENVIRON, OURS),
        (OURS, OPT),
        (OPT, OURS),
        ("import pyomo", OURS, OPT),
        (OURS, LOOKED_FOR, OPT),
    ],
    ids="; ".join,
)
def test_any_order_of_imports_registers_both(imports):
    ran = python("\n".join([*imports, "print(*sorted(name for name in SolverFactory if 'lsp.' in name))"]))
    assert (ran.stdout.split(), ran.stderr) == (NAMES, "")


def test_the_plugins_can_be_made_with_only_pyomo_opt_imported():
    ran = python(f"{OURS}\n{OPT}\nprint(*(SolverFactory(name).name for name in {NAMES}))")
    assert (ran.stdout.split(), ran.stderr) == (NAMES, "")


@pytest.mark.parametrize(
    "command",
    [
        [sys.executable, "-c", OURS],
        [*PROGRAM, "--version"],
        [Path(sys.executable).with_name("pyomo-lsp"), "--version"],
    ],
    ids=["library", "module", "program"],
)
def test_pyomo_is_not_imported_at_start_up(command, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "pyomo_lsp" in imported and not imported & {"pyomo", "numpy"}


def test_nor_is_it_by_the_default_method():
    code = "import sys; from pyomo_lsp.cli.main import main; sys.exit(main() or 'pyomo' in sys.modules)"
    assert python(code, "solve", DATA / "cases/small-beta.json").returncode == 0


def test_the_hook_is_installed_once_and_wraps_one_module(monkeypatch):
    others = [finder for finder in sys.meta_path if finder is not registration._FINDER]
    monkeypatch.setattr(sys, "meta_path", others.copy())
    with monkeypatch.context() as without_pyomo:
        without_pyomo.delitem(sys.modules, "pyomo")
        registration.register_plugins()
        registration.register_plugins()
    hook, *rest = sys.meta_path
    assert rest == others
    assert hook.find_spec("pyomo.core", pyomo.__path__) is None
    assert hook.find_spec("pyomo.opt", []) is None

    spec = hook.find_spec("pyomo.opt", pyomo.__path__)
    assert spec.loader.get_filename("pyomo.opt") == pyomo.opt.__file__
    pyomo.opt.SolverFactory.unregister(NAMES[0])
    spec.loader.exec_module(module_from_spec(spec))
    assert NAMES[0] in pyomo.opt.SolverFactory
