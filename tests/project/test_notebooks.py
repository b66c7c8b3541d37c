"""The notebooks run, and what is saved in them is fit to publish.

`python -m tests.project.test_notebooks` runs them and saves their outputs.
"""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from ..samples import ROOT

pytestmark = pytest.mark.no_cover

FOLDER = ROOT / "docs" / "notebooks"
NAMES = ["history-to-orders", "bill-of-materials", "own-constraint"]
MOST_BYTES = 50_000


def saved(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def executed(name):
    client = NotebookClient(saved(name), record_timing=False, resources={"metadata": {"path": FOLDER}})
    return client.execute()


def kinds_of_output(notebook):
    """Which cells show something, and how. The figures depend on the solver's release."""
    return [
        {output.get("name", output.output_type) for output in cell.get("outputs", ())}
        for cell in notebook.cells
    ]


def test_every_notebook_is_listed():
    assert sorted(path.stem for path in FOLDER.glob("*.ipynb")) == sorted(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_and_shows_what_is_saved(name, tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    shown = [kinds - {"stderr"} for kinds in kinds_of_output(executed(name))]  # other libraries may warn
    assert shown == kinds_of_output(saved(name))


@pytest.mark.parametrize("name", NAMES)
def test_what_is_saved_is_small_and_from_one_clean_run(name):
    notebook = saved(name)
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert not {"stderr", "error"} & set().union(*kinds_of_output(notebook))
    text = nbformat.writes(notebook)
    assert len(text) < MOST_BYTES
    assert not re.search(r"site-packages|[\s'\"]/\w+/", text)


@pytest.mark.parametrize("name", NAMES)
def test_its_links_lead_somewhere(name):
    prose = "\n".join(cell.source for cell in saved(name).cells if cell.cell_type == "markdown")
    assert [path for path in re.findall(r"\]\(([^)#]+)", prose) if not (FOLDER / path).exists()] == []


if __name__ == "__main__":
    for name in NAMES:
        nbformat.write(executed(name), FOLDER / f"{name}.ipynb")
