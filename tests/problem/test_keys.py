"""Each key is declared once, and all else follows from that."""

import copy
import inspect
import json
import runpy
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
import pytest
from pydantic import ValidationError

import pyomo_lsp as lsp
from pyomo_lsp.problem.declaration import LEFT_OUT, REQUIRED, ItemKey, Key, Kind, declared_on, in_order
from pyomo_lsp.problem.fields import FORMAT_VERSION, ITEM_KEYS, OVERRIDE_KEYS, TOP_KEYS
from pyomo_lsp.problem.schema import Section, with_keys

from ..samples import ROOT, item, plant, presses, python

RELEASED_ARGUMENTS = (
    "name", "item_names", "periods", "capacity", "service", "cover_demand", "demand_mean", "demand_std",
    "holding_cost", "setup_cost", "setup_time", "unit_time", "initial_inventory", "min_service",
    "descriptions", "distributions", "cumulative_std", "unit_cost", "backlog_cost", "receipts", "lead_time",
    "firm_lots", "lot_multiple", "min_lot", "max_lot", "safety_stock", "min_alpha", "overtime",
    "overtime_cost", "frozen_periods", "resources", "routes", "components", "yields", "carry_over",
    "initial_setup", "item_groups", "service_weight", "max_cover", "stores", "space",
)  # fmt: skip
EXAMPLES = {
    Kind.NAME: "b",
    Kind.TEXT: "blue",
    Kind.SWITCH: True,
    Kind.DISTRIBUTION: "count",
    Kind.NUMBER: -4,
    Kind.AMOUNT: 2.5,
    Kind.SIZE: 7,
    Kind.WHOLE_PERIODS: 1,
    Kind.LEVEL: 0.8,
    Kind.SHARE: 0.9,
    Kind.SIZES_BY_NAME: {"a": 2.5},
    Kind.SERIES: [2, 3.5, 4],
    Kind.LIST: [5, 5, 5],
    Kind.LIST_WITH_GAPS: [None, 6, 0],
    Kind.LABELS: ["May", "June", "July"],
    Kind.AMOUNTS_BY_NAME: {"a": 2},
}


def plain_names(keys):
    return [name for name, key in keys.items() if key.kind is not Kind.SECTION]


def two_items(**top):
    return plant(item("a", [10, 20, 30], 2), item("b", [5, 5, 5], 1), **top)


def through_json(data):
    return json.loads(json.dumps(lsp.Instance.from_dict(data).to_dict()))


@pytest.mark.parametrize("name", plain_names(ITEM_KEYS))
def test_an_item_key_is_written_back_as_given_in_its_own_version(name):
    key = ITEM_KEYS[name]
    data = two_items()
    data["items"][1][name] = EXAMPLES[key.kind]
    if name == "cumulative_std":
        del data["items"][1]["demand_std"]
    if name == "name":
        data["items"][1][name] = "spur"
    if name == "space":
        data["stores"] = [{"name": "a", "capacity": 9}]
    written = through_json(data)
    assert written["items"] == data["items"]
    assert written["format_version"] == key.version


@pytest.mark.parametrize("name", plain_names(TOP_KEYS))
def test_a_top_key_is_written_back_as_given_in_its_own_version(name):
    key = TOP_KEYS[name]
    needed = {"carry_over": True} if name == "initial_setup" else {}
    written = through_json(two_items(**needed) | {name: EXAMPLES[key.kind]})
    assert written[name] == EXAMPLES[key.kind]
    assert written["format_version"] == key.version


@pytest.mark.parametrize("name", OVERRIDE_KEYS)
def test_a_route_key_is_written_only_on_its_route(name):
    key = OVERRIDE_KEYS[name]
    data = two_items(resources=[{"name": "press"}])
    data["items"][0]["routes"] = [{"name": "one"}]
    data["items"][1]["routes"] = [{"name": "one"}, {"name": "two", name: EXAMPLES[key.kind]}]
    written = through_json(data)
    assert written["items"] == data["items"]
    assert written["format_version"] == max(key.version, 2)


def test_keys_at_their_defaults_are_not_written():
    data = two_items()
    spelled_out = copy.deepcopy(data)
    for name, key in ITEM_KEYS.items():
        spelled_out["items"][0].setdefault(name, key.default)
    assert through_json(spelled_out) == through_json(data)


def test_null_overtime_is_unlimited_but_absent_overtime_is_none():
    assert lsp.Instance.from_dict(two_items(overtime=None)).overtime.tolist() == [np.inf] * 3
    assert lsp.Instance.from_dict(two_items()).overtime.tolist() == [0] * 3
    assert through_json(two_items(overtime=None))["overtime"] is None


def test_a_file_has_its_keys_in_the_released_order():
    written = through_json(presses())
    assert " ".join(written) == "format_version name periods resources service items"
    assert " ".join(written["items"][0]) == (
        "name description demand_mean demand_std holding_cost setup_cost initial_inventory lead_time "
        "lot_multiple routes"
    )


def test_a_newer_version_is_refused():
    with pytest.raises(lsp.InputError, match="newer than this release"):
        lsp.Instance.from_dict(two_items(format_version=FORMAT_VERSION + 1))


def test_the_constructor_takes_the_released_arguments_in_their_order():
    instance = lsp.Instance.from_dict(presses())
    arguments = inspect.signature(lsp.Instance).parameters.values()
    assert tuple(own.name for own in arguments if own.kind is not own.KEYWORD_ONLY) == RELEASED_ARGUMENTS
    required = RELEASED_ARGUMENTS[: RELEASED_ARGUMENTS.index("components")]
    assert lsp.Instance(*(getattr(instance, name) for name in required)) == instance
    assert lsp.Instance(*(getattr(instance, name) for name in RELEASED_ARGUMENTS)) == instance


def test_a_field_that_is_left_out_holds_its_default():
    instance = lsp.Instance.from_dict(two_items(overtime=5))
    fields = ("overtime", "max_lot", "unit_time", "descriptions")
    instance = replace(instance, **dict.fromkeys(fields, LEFT_OUT))
    assert instance.overtime.tolist() == [0, 0, 0]
    assert instance.max_lot.tolist() == [np.inf, np.inf]
    assert instance.unit_time.tolist() == [[1, 1, 1], [1, 1, 1]]
    assert instance.descriptions == ("", "")


def test_every_field_has_a_key_and_every_array_is_read_only():
    instance = lsp.Instance.from_dict(presses())
    keys = [*TOP_KEYS.values(), *ITEM_KEYS.values()]
    assert sorted(key.field for key in keys) == sorted(inspect.signature(lsp.Instance).parameters)
    held = [getattr(instance, key.field) for key in keys]
    assert not any(array.flags.writeable for array in held if isinstance(array, np.ndarray))


def test_a_key_newer_than_the_first_version_is_optional():
    newer = [key for key in (*TOP_KEYS.values(), *ITEM_KEYS.values()) if key.version > 1]
    assert [key.name for key in newer if key.default is REQUIRED] == []


@dataclass
class Toy:
    share: Annotated[Any, ItemKey(kind=Kind.SHARE, meaning="", version=1, default=1, name="class")]
    parts: Annotated[Any, ItemKey(kind=Kind.AMOUNTS_BY_NAME, meaning="", version=1, default=None)]
    switch: Annotated[Any, Key(kind=Kind.SWITCH, meaning="", version=1)]


def test_a_key_may_be_a_python_keyword_or_hold_amounts_by_name():
    keys = declared_on(Toy, ItemKey)
    assert {name: key.field for name, key in keys.items()} == {"class": "share", "parts": "parts"}

    @with_keys(keys)
    class ToyData(Section):
        pass

    parsed = ToyData.model_validate({"class": "98%", "parts": {"bolt": 4}})
    assert dict(parsed) == {"class": 0.98, "parts": {"bolt": 4}}
    for wrong in ({"class": 0}, {"parts": {"bolt": -1}}, {"share": 1}):
        with pytest.raises(ValidationError):
            ToyData.model_validate(wrong)


def test_names_without_a_place_in_an_order_come_last():
    assert list(in_order({"new": 0, "b": 1, "a": 2}, ["a", "b"])) == ["a", "b", "new"]


def test_the_declarations_load_nothing_heavy():
    code = "import sys, pyomo_lsp.problem.fields; print({'numpy', 'pydantic'} & set(sys.modules))"
    assert python(code).stdout.strip() == "set()"


def test_the_schema_the_typed_classes_and_the_reference_are_current(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    generated = runpy.run_path(str(ROOT / "tools" / "generate.py"))["generated_files"]()
    for path, text in generated.items():
        content = json.loads if path.suffix == ".json" else str  # older pydantic writes 0 as 0.0
        assert content(path.read_text("utf-8")) == content(text), "run: python tools/generate.py"
