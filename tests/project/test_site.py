"""The manual's own Sphinx extensions, on a small site."""

import re
import runpy
import shutil
import subprocess
import sys

import pytest

import pyomo_lsp as lsp

from ..samples import ROOT

pytest.importorskip("myst_parser")
pytestmark = pytest.mark.no_cover

EXTENSIONS = ROOT / "docs" / "_site"
FILES = {
    "conf.py": f"import sys\nsys.path.insert(0, {str(EXTENSIONS)!r})\nroot_doc = 'docs/mathematics'\n"
    "extensions = ['myst_parser', 'flowcharts', 'folder_links', 'subscripts']\n",
    "docs/mathematics.md": """# Lots

Q_t and L_{t−1}, but not max_lot or `Q_k`. See [the plants](../plants).

```mermaid
flowchart LR
    files[JSON or tables] --> Instance -- a plan --> gate
    files -. checked .-> gate
```
""",
    "plants/large/größe 1.json": "{}",
    "plants/shop.json": "{}",
    "plants/.hidden": "",
}


@pytest.fixture
def source(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "source" / name).write_text(text, "utf-8")
    return tmp_path / "source"


def built(source):
    site = source.parent / "site"
    subprocess.run([sys.executable, "-m", "sphinx", "-qW", source, site], check=True)
    return site


def listed(site):
    return re.findall(r'<li><a href="([^"]+)">\1</a>', (site / "plants" / "files.html").read_text("utf-8"))


def test_a_page_gets_subscripts_paths_and_a_folders_files(source):
    site = built(source)
    page = (site / "docs" / "mathematics.html").read_text("utf-8")
    assert re.findall(r"\w<sub>.*?</sub>", page) == ["Q<sub>t</sub>", "L<sub>t−1</sub>"]
    assert re.findall(r"<p>(.*→.*)</p>", page) == [
        "JSON or tables → Instance → gate (a plan)",
        "JSON or tables → gate (checked)",
    ]
    assert 'href="../plants/files.html"' in page
    assert listed(site) == ["large/größe 1.json", "shop.json"]


def test_in_a_clone_only_tracked_files_are_published(source):
    git = [shutil.which("git") or pytest.skip("git is not installed"), "-C", source]
    for step in (["init", "-q"], ["add", "."]):
        subprocess.run([*git, *step], check=True)
    (source / "plants" / "private.json").write_text("{}")
    (source / "plants" / "shop.json").unlink()
    site = built(source)
    assert listed(site) == ["large/größe 1.json"]
    assert not (site / "plants" / "private.json").exists()


@pytest.mark.parametrize("chart", ["", "sequenceDiagram\n  a ->> b", "flowchart LR\n  a --> b{choice}"])
def test_another_chart_is_left_as_it_is(chart):
    assert runpy.run_path(str(EXTENSIONS / "flowcharts.py"))["paths_of"](chart) is None


@pytest.mark.parametrize(
    ("owner", "shown"),
    [("Instance", "(*parts, **changes)"), ("Item", "(**changes)")],
)
def test_the_reference_shows_what_with_changes_takes(owner, shown, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    plain_signature = runpy.run_path(str(ROOT / "docs" / "conf.py"))["plain_signature"]
    method = getattr(lsp, owner).with_changes
    assert plain_signature(None, "method", f"{owner}.with_changes", method, {}, "", "") == (shown, owner)
