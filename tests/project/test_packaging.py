"""Installed outside the checkout. Dependencies come from this environment, so no network is needed."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest

from ..samples import PROGRAM, ROOT, assert_truthful

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def copy_the_project(source):
    shutil.copytree(ROOT / "pyomo_lsp", source / "pyomo_lsp", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "MANIFEST.in", "README.md", "CHANGELOG.md", "LICENSE"):
        shutil.copy(ROOT / name, source)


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
    copy_the_project(source)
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


def test_the_wheel_of_the_sdist_holds_every_file_of_the_package_and_no_other(tmp_path):
    source = tmp_path / "source"
    copy_the_project(source)
    own = {path.relative_to(source).as_posix() for path in source.glob("pyomo_lsp/**/*") if path.is_file()}
    (source / "tests").mkdir()
    (source / "tests" / "test_stray.py").touch()
    build = "from setuptools import build_meta; build_meta.build_sdist('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with tarfile.open(next(source.glob("dist/*.tar.gz"))) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)
        sdist.extractall(tmp_path / "unpacked")
    (unpacked,) = (tmp_path / "unpacked").iterdir()
    assert (unpacked / "CHANGELOG.md").exists() and not (unpacked / "tests").exists()
    with zipfile.ZipFile(wheel_of(unpacked)) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == own
