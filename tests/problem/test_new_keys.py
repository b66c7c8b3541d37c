"""Format version 2: what is refused, and by what name."""

import json

import jsonschema
import pytest

import pyomo_lsp as lsp

from ..packs import tiny_shop
from ..samples import ROOT, item, plant, presses, shop


def changed(data, path, value):
    owner = data
    for key in path[:-1]:
        owner = owner[key]
    owner[path[-1]] = value
    return data


def bolt(**keys):
    data = shop()
    data["items"][0] |= keys
    return data


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (bolt(min_lot=50, max_lot=40), "bolt min_lot max_lot"),
        (bolt(min_lot=41, max_lot=49, lot_multiple=10), "bolt lot_multiple"),
        (bolt(firm_lots=[500, None, None, None]), "bolt firm_lots capacity"),
        (bolt(firm_lots=[5]), "bolt firm_lots"),
        (bolt(lead_time=1.5), "bolt lead_time whole"),
        (bolt(cumulative_std=[1, 2, 3, 4]), "bolt cumulative_std demand_std"),
        (bolt(demand_std=None), "bolt demand_std"),
        (bolt(demand_std=None, cumulative_std=[5, 4, 6, 7]), "bolt cumulative_std"),
        (bolt(distribution="gamma", demand_mean=[0, 1, 1, 1]), "bolt gamma"),
        (bolt(distribution="gama"), "bolt gamma"),
        (plant(item("a", [1]), target=None), "nothing produce"),
        (changed(presses(), ["items", 1, "routes", 0, "uses"], {"huge": {}}), "tub huge"),
        (changed(presses(), ["resources", 1, "name"], "small"), "small repeated"),
        (changed(presses(), ["items", 0, "routes", 1, "name"], "small"), "lid small repeated"),
        (changed(presses(), ["items", 1, "routes"], []), "tub route"),
        (changed(presses(), ["items", 1, "unit_time"], 2), "tub unit_time"),
        (presses(capacity=5), "capacity resources"),
        (presses(resources=[{"name": f"m{n}"} for n in range(201)]), "limit 200"),
        (changed(presses(), ["items", 1, "routes"], [{"name": f"r{n}"} for n in range(13)]), "limit 12"),
    ],
)
def test_bad_input_names_the_item_and_the_key(data, words):
    with pytest.raises(lsp.InputError) as refusal:
        lsp.Instance.from_dict(data)
    assert [word for word in words.split() if word not in str(refusal.value)] == [], refusal.value


def test_version_1_is_written_unless_a_new_key_is_used():
    versions = [
        lsp.Instance.from_dict(data).to_dict()["format_version"]
        for data in (shop(), bolt(lead_time=0), bolt(lead_time=1))
    ]
    assert versions == [1, 1, 2]


@pytest.mark.parametrize("seed", [0, 2, 3, 5, 8])
def test_instances_round_trip_and_fit_the_schema(seed):
    instance = lsp.Instance.from_dict(tiny_shop(seed))
    assert lsp.Instance.from_dict(json.loads(json.dumps(instance.to_dict()))) == instance
    jsonschema.validate(
        instance.to_dict(), json.loads((ROOT / "pyomo_lsp/data/instance.schema.json").read_text("utf-8"))
    )
