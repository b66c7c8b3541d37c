"""The instances that ship with the project."""

import csv

import pytest

import pyomo_lsp as lsp

from ..samples import ANSWERS, ROOT, solved

INSTANCES = ROOT / "instances"
FILES = sorted(INSTANCES.glob("set-?/*.json"))


def best_known():
    with (INSTANCES / "best-known.csv").open() as file:
        rows = csv.DictReader(file)
        return {(r["instance"], r["measure"]): (float(r["lower_bound"]), float(r["cost"])) for r in rows}


def test_the_generator_reproduces_sets_a_and_b():
    assert len(FILES) == 120
    for path in FILES:
        family, seed = path.stem.split("-")
        assert lsp.generate(family, seed=int(seed)) == lsp.read_instance(path)


def test_every_instance_has_a_known_plan_and_bounds_that_agree_with_independent_ones():
    known = best_known()
    for path in FILES:
        beta, gamma = known[path.stem, "beta"], known[path.stem, "gamma"]
        assert 0 < beta[0] <= beta[1] and beta[0] <= gamma[1] and 0 < gamma[0] <= gamma[1]
    for name, other in ANSWERS["generated"].items():
        family, measure, seed = name.split("-")
        if not family.startswith("tight"):
            bound, cost = known[f"{family}-{seed}", measure]
            assert bound <= other["best_known"] + 0.01 and other["lower_bound"] <= cost


@pytest.mark.parametrize(
    ("name", "gap"),
    [("ps3-beta-1", 0.001), ("ps10-gamma-1", 0.001), ("a90-beta-1", 0.11), ("tight30x26-gamma-1", 0.01)],
)
def test_solves_agree_with_an_independent_plan_and_bound(name, gap):
    (family, measure, _), other = name.split("-"), ANSWERS["generated"][name]
    result = solved(lsp.generate(family, measure=measure).to_dict(), gap=gap, time_limit=600)
    assert result.status == "optimal"
    assert result.lower_bound <= other["best_known"] and other["lower_bound"] <= result.cost


def test_the_moulding_tables_give_the_moulding_instance():
    tables = {
        name: INSTANCES / "moulding" / f"{name}.csv" for name in ("forecast", "items", "capacity", "orders")
    }
    imported = lsp.import_tables(**tables, target="97%", cover_demand=True, name="moulding")
    assert imported == lsp.read_instance(INSTANCES / "moulding" / "moulding.json")


def test_the_bicycle_tables_give_the_bicycle_instance():
    folder = INSTANCES / "bicycles"
    tables = {name: folder / f"{name}.csv" for name in ("forecast", "items", "routes", "capacity", "orders")}
    imported = lsp.import_tables(**tables, bom=folder / "bill.csv", target="95%", name="bicycles")
    assert imported == lsp.read_instance(folder / "bicycles.json")
    frame = imported.components[imported.item_names.index("FR-CITY")]
    assert frame == {"TUBE-ST": 4.41, "POWDER": 0.18}  # 4.2 m with 5% scrap, and 180 g


@pytest.mark.parametrize("name", ["moulding/moulding", "presses"])
def test_the_sample_plants_get_a_near_optimal_plan_in_whole_packs(name):
    result = solved(lsp.read_instance(INSTANCES / f"{name}.json").to_dict(), gap=0.025, time_limit=600)
    assert result.status == "optimal" and not (result.plan.production.T % result.instance.lot_multiple).any()
