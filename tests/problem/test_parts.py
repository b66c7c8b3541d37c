"""The typed classes build what the same keys in a file do."""

import copy
import dataclasses
import inspect
import pickle
from datetime import date, datetime
from decimal import Decimal

import jedi
import numpy as np
import pandas as pd
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem import fields

from ..samples import DATA, ROOT, presses, python, shop
from . import typed_program

PROMISE = lsp.Service(target=0.95)
FILES = [
    *sorted(DATA.glob("version-*/instance.json")),
    ROOT / "instances" / "bicycles" / "bicycles.json",
    ROOT / "pyomo_lsp" / "data" / "plant.json",
]
CALLS = [
    ("Item", fields.ITEM_KEYS),
    ("Route", fields.ROUTE_KEYS),
    ("Use", fields.USE_KEYS),
    ("Resource", fields.RESOURCE_KEYS),
    ("Store", fields.STORE_KEYS),
    ("Service", fields.SERVICE_KEYS),
    ("Instance.build", ["items", *fields.TOP_KEYS]),
]


def cog(name="cog", **changes):
    usual = {"demand_mean": [90, 120, 100], "demand_std": 12, "holding_cost": 2, "setup_cost": 350}
    return lsp.Item(name, **(usual | changes))


def built(*items, **more):
    return lsp.Instance.build(items or [cog()], **({"service": PROMISE} | more))


def test_a_typed_program_builds_the_file_that_was_meant():
    assert typed_program.plant().to_dict() == {
        "format_version": 3,
        "name": "instance",
        "periods": ["2027-03-01", "2027-03-08"],
        "resources": [{"name": "press", "capacity": 2400, "overtime": None}],
        "service": {"measure": "beta", "target": 0.95},
        "stores": [{"name": "shed", "capacity": [800, 900]}],
        "items": [
            {
                "name": "lid",
                "demand_mean": [900, 700],
                "demand_std": [90, 70.5],
                "holding_cost": 0.02,
                "setup_cost": 150,
                "yield": 0.98,
                "space": {"shed": 1},
                "routes": [{"name": "mould", "uses": {"press": {"setup_time": 45, "unit_time": 0.5}}}],
            }
        ],
    }
    assert typed_program.changed(typed_program.plant()).holding_cost.tolist() == [[0.04, 0.04]]


@pytest.fixture(scope="module")
def in_an_editor(tmp_path_factory):
    """The signature that Jedi, which notebooks use, shows for a call that has just been opened."""

    def signature(call):
        source = f"import pyomo_lsp as lsp\nlsp.{call}("
        script = jedi.Script(source, project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment())
        return script.get_signatures()[0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jedi.settings, "cache_directory", str(tmp_path_factory.mktemp("jedi")))
        yield signature


def test_an_editor_follows_an_instance_to_its_items(in_an_editor):
    signature = in_an_editor("Instance.build([]).with_changes().item('cog').with_changes")
    assert "lead_time" in [parameter.name for parameter in signature.params]


@pytest.mark.parametrize(("call", "keys"), CALLS, ids=[call for call, _ in CALLS])
def test_an_editor_sees_each_key_with_its_type_and_meaning(call, keys, in_an_editor):
    signature = in_an_editor(call)
    names = ["yield_" if name == "yield" else name for name in keys]
    assert sorted(parameter.name for parameter in signature.params) == sorted(names)
    assert all(": " in parameter.to_string() for parameter in signature.params)
    assert [name for name in names if f"- `{name}`" not in signature.docstring()] == []


def test_with_changes_takes_each_argument_of_the_constructor():
    for part in (lsp.Item, lsp.Route, lsp.Use, lsp.Resource, lsp.Store, lsp.Service):
        assert {*inspect.signature(part.with_changes).parameters} == {
            "self",
            *inspect.signature(part).parameters,
        }


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.parent.name)
def test_an_instance_is_built_again_from_its_parts(path):
    instance = lsp.read_instance(path)
    names = fields.TOP_KEYS.keys() - (fields.MACHINE_KEYS if instance.resources else ())
    top = {name: getattr(instance, name) for name in names}
    assert lsp.Instance.build(instance.items, **top) == instance
    resources = [instance.resource(resource.name) for resource in instance.resources]
    stores = [instance.store(store.name) for store in instance.stores]
    assert instance.with_changes(*instance.items, *resources, *stores) == instance
    for part in (*instance.items, *resources, *stores):
        assert eval(repr(part), {name: getattr(lsp, name) for name, _ in CALLS[:-1]}) == part


@pytest.mark.parametrize(
    "demand",
    [
        (1, 2, 3),
        range(1, 4),
        np.array([1, 2, 3], np.uint8),
        np.array([1, 2, 3], np.float32),
        [np.int64(1), np.float32(2), Decimal(3)],
        pd.Series([1, 2, 3], index=[7, 5, 6]),
        pd.Series([1, 2, 3], dtype="Int64"),
        pd.Series([1, 2.0, np.int8(3)], dtype=object),
        {"a": 1, "b": 2, "c": 3}.values(),
        pd.DataFrame({"sales": [1, 2, 3]}),
        pd.DataFrame([[1, 2, 3]], columns=[7, 8, 9]),
        np.array([[1], [2], [3]]),
    ],
    ids=lambda demand: type(demand).__name__,
)
def test_numbers_by_period_may_come_in_any_ordered_container(demand):
    assert built(cog(demand_mean=demand)).demand_mean.tolist() == [[1, 2, 3]]


def test_numpy_scalars_and_series_by_name_are_taken():
    gear = cog(
        np.str_("gear"),
        holding_cost=np.array(2),
        lead_time=np.int64(1),
        yield_=np.float32(0.95),
        components=pd.Series({100: 4}),
    )
    instance = built(gear, cog(np.int64(100)), cover_demand=np.True_, frozen_periods=np.int8(1))
    data = instance.to_dict()
    assert (data["cover_demand"], data["frozen_periods"]) == (True, 1)
    assert instance.item_names == ("gear", "100")
    written = data["items"][0]
    assert (written["lead_time"], written["yield"], written["components"]) == (1, 0.95, {"100": 4})


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA])
def test_a_blank_cell_sets_nothing(blank):
    item = cog(max_lot=blank, description=blank, group=blank, firm_lots=[blank, 5, blank])
    assert item == cog(firm_lots=[None, 5, None])
    assert cog(lead_time=blank, min_lot=blank, yield_=blank, unit_time=blank, routes=blank) == cog()
    assert cog(lead_time=2).with_changes(lead_time=blank).lead_time == 0
    assert lsp.Resource("press", overtime=blank, carry_over=blank) == lsp.Resource("press")
    assert lsp.Service(measure=blank, target=0.95, scope=blank, groups=blank) == PROMISE
    assert built(capacity=blank, overtime=blank, frozen_periods=blank, periods=blank, stores=blank) == built()
    with pytest.raises(lsp.InputError, match="item 'cog': holding_cost: must be a"):
        cog(holding_cost=blank)
    with pytest.raises(lsp.InputError, match="name: must be text"):
        cog(blank)


def test_infinity_is_no_limit():
    assert built(cog(max_lot=np.inf), capacity=np.full(3, np.inf)) == built()
    assert built(capacity=300, overtime=np.inf).to_dict()["overtime"] is None
    press = lsp.Resource("press", overtime=np.inf)
    assert press.with_changes(capacity=5).overtime == np.inf
    assert repr(press) == "Resource('press', overtime=float('inf'))"


def test_a_whole_number_is_a_name_as_a_spreadsheet_shows_it():
    gear = cog(np.float64(102), group=7.0, components=pd.Series({103.0: 2}))
    instance = built(gear, cog(103.0), cog(1.5), periods=np.array([1.0, 2, 3]))
    assert (instance.item_names, instance.periods) == (("102", "103", "1.5"), ("1", "2", "3"))
    assert (gear.group, gear.components) == ("7", {"103": 2})


MONDAYS = ("2027-03-01", "2027-03-08", "2027-03-15")


@pytest.mark.parametrize(
    ("periods", "labels"),
    [
        ([date(2027, 3, day) for day in (1, 8, 15)], MONDAYS),
        (pd.date_range("2027-03-01", periods=3, freq="7D"), MONDAYS),
        (pd.date_range("2027-03-01", periods=3, freq="7D", tz="Asia/Tokyo"), MONDAYS),
        (pd.Series(pd.to_datetime(MONDAYS)), MONDAYS),
        (np.array(MONDAYS, "datetime64[ns]"), MONDAYS),
        (pd.period_range("2027-03-01", periods=3, freq="W"), MONDAYS),
        (pd.period_range("2027-11", periods=3, freq="M"), ("2027-11", "2027-12", "2028-01")),
        (np.arange("2027-11", "2028-02", dtype="datetime64[M]"), ("2027-11", "2027-12", "2028-01")),
        (
            [datetime(2027, 3, 1, hour) for hour in (6, 14, 22)],
            [f"2027-03-01 {h}:00" for h in ("06", 14, 22)],
        ),
        (np.arange(11, 14), ("11", "12", "13")),
    ],
)
def test_dates_become_labels(periods, labels):
    assert built(periods=periods).periods == tuple(labels)


def test_a_part_keeps_its_own_values_and_cannot_be_changed():
    demand = np.array([1.0, 2, 3])
    item = cog(demand_mean=demand)
    demand[0] = 9
    assert item.demand_mean.tolist() == [1, 2, 3]
    with pytest.raises(dataclasses.FrozenInstanceError):
        item.lead_time = 1
    with pytest.raises(ValueError, match="read-only"):
        item.demand_mean[0] = 9
    assert item == pickle.loads(pickle.dumps(item)) == copy.deepcopy(item) != cog()
    assert len({item, copy.copy(item)}) == 1


def test_what_a_part_holds_by_name_cannot_be_changed():
    route = lsp.Route("mould", uses={"press": lsp.Use()}, components={"pin": 2})
    item = cog(components=pd.DataFrame({"quantity": {"pin": 2}}), space={"shed": 1}, routes=[route])
    groups = lsp.Service(groups={"A": 0.9}).groups
    for held in (item.components, item.space, route.uses, route.components, lsp.Route("buy").uses, groups):
        with pytest.raises(TypeError):
            held["other"] = 1
    assert item.with_changes(components={**item.components, "nut": 1}).components == {"pin": 2, "nut": 1}
    assert item == pickle.loads(pickle.dumps(item)) == copy.deepcopy(item)


def test_an_instances_own_records_are_taken_for_parts():
    instance = lsp.Instance.from_dict(presses())
    slower = instance.with_changes(instance.resource(instance.resources[0].name).with_changes(capacity=7))
    assert instance.with_changes(slower.resources[0]) == slower
    assert built(service=built().with_service(target=0.9).service) == built(service=lsp.Service(target=0.9))


def test_one_item_is_changed_and_the_rest_stays():
    instance = lsp.Instance.from_dict(shop())
    bolt = instance.item("bolt")
    expected = shop()
    expected["items"][0]["demand_mean"] = [150, 120, 210, 180]
    busier = instance.with_changes(bolt.with_changes(demand_mean=bolt.demand_mean * 1.5))
    assert busier == lsp.Instance.from_dict(expected)
    assert instance == lsp.Instance.from_dict(shop())
    assert dataclasses.replace(bolt, lead_time=1) == bolt.with_changes(lead_time=1)


def test_a_part_with_a_new_name_is_added():
    assert built().with_changes(cog("gear")).item_names == ("cog", "gear")


def test_a_resource_and_a_top_key_are_changed():
    instance = lsp.Instance.from_dict(presses())
    expected = presses(frozen_periods=1)
    expected["resources"][0]["capacity"] = 7
    press = instance.resource(expected["resources"][0]["name"]).with_changes(capacity=7)
    assert instance.with_changes(press, frozen_periods=1) == lsp.Instance.from_dict(expected)


def test_none_is_a_change_too():
    assert built(capacity=300).with_changes(capacity=None) == built()
    assert cog(max_lot=200).with_changes(max_lot=None) == cog()


def test_a_route_that_takes_nothing_differs_from_one_that_has_its_items_components():
    routes = [lsp.Route("make"), lsp.Route("buy", components={})]
    instance = built(
        cog(components={"pin": 1}, routes=routes),
        cog("pin", routes=[lsp.Route("buy")]),
        resources=[lsp.Resource("press")],
    )
    assert [route.components for route in instance.routes[0]] == [None, {}]
    assert instance.item("cog").routes == tuple(routes)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cog(holding_cost=-1), "item 'cog': holding_cost: must be 0 or more, not the negative -1"),
        (lambda: cog(yield_=98), "item 'cog': yield_: 98 is above 1; if it is in per cent, write 0.98"),
        (lambda: cog(demand_mean=np.array([1, np.nan])), "demand_mean, period 2: must be a finite number"),
        (lambda: cog(demand_mean=100), "item 'cog': demand_mean: must be a list, an array or a Series"),
        (lambda: cog(demand_mean={1, 2, 3}), "demand_mean: must be a list"),
        (lambda: cog(demand_mean=pd.DataFrame(np.eye(2))), "item 'cog': demand_mean: a table of the shape"),
        (lambda: cog(setup_time=np.timedelta64(5, "ns")), "setup_time: must be a number"),
        (lambda: cog(components=["pin"]), "components: must be a dict or a Series, by name"),
        (lambda: cog(components=pd.Series([1, 2], ["pin", "pin"])), "components: 'pin' is repeated"),
        (lambda: cog(routes=lsp.Route("buy")), "item 'cog': routes: must be a list, as in [Route(…)]"),
        (lambda: cog(routes=[{"name": "buy"}]), "item 'cog': routes: expected lsp.Route(…), not {"),
        (lambda: lsp.Route("mould", uses={"press": 4}), "route 'mould': uses: expected lsp.Use(…), not 4"),
        (lambda: lsp.Route("mould", uses=[lsp.Use()]), "uses: must be a dict by name"),
        (lambda: lsp.Resource("press", carry_over=1), "resource 'press': carry_over: must be True or False"),
        (
            lambda: lsp.Service(measure="betta"),
            "service: measure: 'betta' is not known; did you mean 'beta'?",
        ),
        (lambda: built(cog(demand_std=None)), "item 'cog': the argument 'demand_std' is missing; add it"),
        (lambda: built(cog(receipts=[1, 2])), "item 'cog': receipts has 2 values"),
        (lambda: built(cog(components={"cogg": 1})), "there is no item 'cogg'; did you mean 'cog'?"),
        (lambda: built(cog(), cog()), "item name 'cog' is repeated"),
        (lambda: built(service=0.95), "service: expected lsp.Service(…), not 0.95"),
        (lambda: built(service=None), "give service=Service(target=…) or cover_demand"),
        (lambda: built(periods=pd.to_datetime(["2027-03-01", None, None])), "period 2: must be text"),
        (lambda: built(carry_over=False, initial_setup="cog"), "needs carry_over; set that to True"),
        (lambda: lsp.Instance.build([], service=PROMISE), "items: must not be empty"),
        (
            lambda: built(cog(components={"pin": 1e-13}), cog(name="pin")),
            "1e-13 of 'pin' is below the limit of 1e-12",
        ),
        (lambda: cog(max_cover=10**9), "max_cover: must be at most 52,000 periods"),
        (lambda: built().item("cogg"), "there is no item 'cogg'; did you mean 'cog'?"),
        (lambda: built().resource("press"), "there is no resource 'press'; the instance lists no resources"),
        (lambda: built().with_changes(PROMISE), "give an Item, a Resource or a Store by position"),
    ],
)
def test_a_fault_names_its_place_in_pythons_words(make, message):
    with pytest.raises(lsp.InputError) as fault:
        make()
    assert message in str(fault.value)


def test_a_misspelt_argument_names_the_nearest():
    with pytest.raises(TypeError, match=r"Item\(\) has no argument 'yield'; did you mean 'yield_'\?"):
        cog(**{"yield": 0.9})
    with pytest.raises(TypeError, match=r"Instance.build\(\) has no argument 'capcity'; did you mean 'capa"):
        built(capcity=3)


@pytest.mark.parametrize(
    ("make", "fix"),
    [
        (lambda: built(target=0.95), "it belongs to Service"),
        (lambda: cog(capacity=5), "it belongs to Instance.build, Resource or Store"),
        (lambda: cog(demand=[1]), "did you mean 'demand_mean' or 'demand_std'?"),
        (lambda: cog(mean_demand=[1]), "did you mean 'demand_mean'?"),
        (lambda: cog(groups="A"), "did you mean 'group'?"),
        (lambda: cog(colour="red"), "help(pyomo_lsp.Item) lists those that it has"),
        (lambda: lsp.Instance([cog()]), "call Instance.build(items, …) or Instance.from_dict"),
        (lambda: lsp.Instance(items=[cog()]), "call Instance.build(items, …) or Instance.from_dict"),
    ],
)
def test_a_call_that_does_not_fit_is_told_what_was_meant(make, fix):
    with pytest.raises(TypeError) as fault:
        make()
    assert str(fault.value).endswith(fix)


def test_a_file_is_told_where_a_key_belongs():
    with pytest.raises(lsp.InputError, match="unknown key 'target'; it belongs to 'service'"):
        lsp.Instance.from_dict(shop() | {"target": 0.9})


def test_a_users_text_stays_as_it_is_in_a_message():
    name = "the key 'a': yield: must be true or false"
    with pytest.raises(lsp.InputError) as fault:
        built(cog(name, demand_std=None))
    assert str(fault.value).startswith(f"item {name!r}: the argument 'demand_std' is missing")
    with pytest.raises(lsp.InputError, match="carry_over: must be true or false"):
        lsp.Instance.from_dict(shop() | {"carry_over": 1})


def test_building_and_printing_load_no_heavy_library():
    code = """
import sys, pyomo_lsp as lsp
item = lsp.Item("a", demand_mean=[1], demand_std=0, holding_cost=1, setup_cost=1)
instance = lsp.Instance.build([item], cover_demand=True)
repr(instance), instance._repr_html_()
print({"pandas", "matplotlib", "jinja2", "numba", "IPython"} & set(sys.modules))
"""
    assert python(code).stdout.strip() == "set()"
