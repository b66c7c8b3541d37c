"""Every `console`, `python` and `json` example in the manual runs, page by page and in order."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.cli.main import program

from ..samples import ROOT

pytestmark = pytest.mark.no_cover

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OTHER_PAGES = [ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/reference/*.md"))]


def examples(page):
    return re.findall(
        r"^```(console|python|json)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def run_commands(text, cli):
    for line in re.findall(r"^\$ (.*)", text.replace("\\\n", ""), re.MULTILINE):
        name, *arguments = shlex.split(line)
        if name == "cd":
            os.chdir(*arguments)
        elif name == "pyomo-lsp":
            ran = cli(*arguments)
            assert ran.code == 0, ran.err
        else:
            subprocess.run([Path(sys.executable).with_name(name), *arguments], check=True, timeout=200)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, cli):
    shutil.copytree(ROOT / "instances", "instances")
    names = {}
    for language, text in examples(page):
        if language == "console":
            run_commands(text, cli)
        elif language == "python":
            exec(text, names)
        else:
            assert lsp.solve(lsp.Instance.from_dict(json.loads(text))).status == "optimal"


def test_the_readme_shows_the_real_plan(cli):
    cli("example", "-o", "example.json")
    verdict = cli("solve", "example.json").out.splitlines()[1]
    assert verdict.startswith("The plan costs") and verdict in PAGES[0].read_text("utf-8")


def test_the_tutorial_says_what_its_edits_do(cli):
    page = (ROOT / "docs" / "first-plan.md").read_text("utf-8")

    def edit(path, sheet, cell, value):
        book = openpyxl.load_workbook(path)
        book[sheet][cell] = value
        book.save(path)

    def assert_shown(start, *arguments):
        ran = cli(*arguments)
        shown = re.search(rf"^{start}.*", page, re.MULTILINE)[0]
        assert shown in " ".join((ran.out + ran.err).split())

    solve = ("solve", "plant.xlsx", "--gap", "1%", "-o", "plan.xlsx")
    cli("example", "-o", "plant.xlsx")
    assert_shown("The plan costs", *solve)
    edit("plan.xlsx", "plan", "C2", 120)
    assert_shown("Warning: Item 'chair'", "evaluate", "plant.xlsx", "plan.xlsx")
    edit("plant.xlsx", "demand", "B2", 400)
    assert_shown("No plan meets", *solve)


@pytest.mark.parametrize("page", PAGES + OTHER_PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    """As plain files. The site's build checks its own links."""
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_every_public_name_and_flag_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = [option.opts for command in program.commands.values() for option in command.params]
    assert [name for name in lsp.__all__ if name not in manual] == []
    assert [names for names in flags if names[0][0] == "-" and not any(n in manual for n in names)] == []


def test_the_generated_reference_has_every_public_name():
    page = (ROOT / "docs" / "reference" / "functions.md").read_text("utf-8")
    assert sorted(re.findall(r"^\.\. auto\w+:: (\w+)", page, re.MULTILINE)) == sorted(lsp.__all__)
