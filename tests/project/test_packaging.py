"""Installed outside the checkout. Dependencies come from this environment, so no network is needed."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from ..samples import PROGRAM, ROOT, assert_truthful

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel_of(source):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", source / "wheels", source], check=True)
    return next((source / "wheels").glob("*.whl"))


def git_url_of(source):
    git = [shutil.which("git") or pytest.skip("git is not installed"), "-C", source]
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for step in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Test"]):
        subprocess.run([*git, *step], check=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("packaged", [wheel_of, git_url_of])
def test_an_installed_copy_solves_the_example_with_and_without_gurobipy(packaged, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "pyomo_lsp", source / "pyomo_lsp", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, packaged(source)], check=True)

    def run(*command):
        environment = {**os.environ, "PYTHONPATH": str(site)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    assert str(site) in run(sys.executable, "-c", "import pyomo_lsp; print(pyomo_lsp.__file__)").stdout
    assert (site / "pyomo_lsp" / "py.typed").exists()
    run(site / "bin" / "pyomo-lsp", "example", "-o", "shop.json")
    example = json.loads((tmp_path / "shop.json").read_text())
    assert_truthful(example, json.loads(run(*PROGRAM, "solve", "shop.json", "--json").stdout))

    (site / "gurobipy.py").write_text("raise ModuleNotFoundError('gurobipy')")
    assert run(*PROGRAM, "solve", "shop.json", "-o", "report.html").returncode == 0
    refused = run(*PROGRAM, "solve", "shop.json", "--solver", "gurobi")
    assert refused.returncode == 5 and "--solver highs" in refused.stderr
