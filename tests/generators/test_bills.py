"""The families with a bill of materials."""

import json

import pytest

import pyomo_lsp as lsp

from ..samples import ROOT

DRAWN = sorted((ROOT / "tests" / "data" / "generated-bills").glob("*.json"))


@pytest.mark.parametrize("path", DRAWN, ids=lambda path: path.stem)
def test_a_seed_gives_the_plant_that_an_independent_script_drew(path):
    family, measure, seed = path.stem.split("-")
    assert lsp.generate(family, measure=measure, seed=int(seed)) == lsp.read_instance(path)


def test_items_and_periods_override_the_size_in_the_name(cli):
    cli(
        "generate", "--family", "works", "--items", 20, "--periods", 5, "--measure", "certain", "-o", "a.json"
    )
    assert lsp.read_instance("a.json") == lsp.generate("works20x5", measure="certain")
    assert lsp.generate("tree99x9", items=20, periods=5) == lsp.generate("Tree20x5", measure="β")
    with open("a.json") as file:
        assert json.load(file)["format_version"] == 3


def test_the_smallest_plant_has_an_item_on_each_level():
    assert lsp.generate("works4x1").item_names == ("product 1", "assembly 1", "part 1", "material 1")
    with pytest.raises(lsp.InputError, match="items must be 4 or more for tree"):
        lsp.generate("tree3x8")


@pytest.mark.parametrize(
    ("family", "measure"), [("trees40x16", "beta"), ("tree", "sure"), ("ps1", "certain")]
)
def test_an_unknown_family_or_measure_is_refused(family, measure):
    with pytest.raises(lsp.InputError, match=r"'(trees40x16|sure|certain)' is not known"):
        lsp.generate(family, measure=measure)
