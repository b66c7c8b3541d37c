"""Whatever an argument of a typed class holds, it means what a file would, or is refused by name."""

import itertools
import re
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.problem import fields

from ...samples import shop
from .mutations import VALUES, trials
from .plants import bikes

NESTED = {"items": lsp.Item, "routes": lsp.Route, "resources": lsp.Resource, "stores": lsp.Store}
# The keys of each class, and where one of its kind stands in a file.
PLACES = {
    "Item": (fields.ITEM_KEYS, bikes, ("items", 0)),
    "Route": (fields.ROUTE_KEYS, bikes, ("items", 1, "routes", 0)),
    "Use": (fields.USE_KEYS, bikes, ("items", 0, "routes", 0, "uses", "line")),
    "Resource": (fields.RESOURCE_KEYS, bikes, ("resources", 0)),
    "Store": (fields.STORE_KEYS, bikes, ("stores", 0)),
    "Service": (fields.SERVICE_KEYS, bikes, ("service",)),
    "Instance": (fields.TOP_KEYS, shop, ()),
}
ARGUMENTS = [(part, key) for part, (keys, _, _) in PLACES.items() for key in keys] + [("Instance", "items")]
SECTIONS = {*NESTED, "service", "uses"}
OF_PYTHON = re.compile(r"pydantic|Input should|\[key\]|Exceeds the limit|ambiguous")

# No argument takes any of these.
NEVER_RIGHT = [
    object(),
    len,
    dict,
    np.ndarray,
    pd.Series,
    lsp.Item,
    lsp.Instance.from_dict(shop()),
    1j,
    10**5000,
    [10**5000] * 3,
    {"hall": 10**5000},
    b"abc",
    bytearray(b"abc"),
    "\ud800",
    {1, 2, 3},
    [[1], [2], [3]],
    [np.ones(2)] * 3,
    [True] * 3,
    {None: 1},
    {np.nan: 1},
    {"": lsp.Use()},
    {"hall": np.ones(2)},
    {7: 1, "7": 1},
    {7: lsp.Use(), "7": lsp.Use()},
    np.ones((3, 2)),
    np.ones((3, 1, 1)),
    np.ones(3, bool),
    np.ones(3, complex),
    np.ones(3, "i4,i4"),
    pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6]}),
    pd.MultiIndex.from_tuples([(1, 2)] * 3),
    timedelta(days=1),
    itertools.repeat(1),
    range(10**20),
]
# Each means the same as the plain value beside it.
DISGUISED = [
    (np.False_, False),
    (np.int8(0), 0),
    (np.array(2), 2),
    (np.float32(0.9), 0.9),
    (Decimal("0.5"), 0.5),
    (Fraction(1, 2), 0.5),
    (np.str_("bike"), "bike"),
    (np.ones(2), [1.0, 1.0]),
    (np.ones(0), []),
    (pd.Series([3, 2, 1], dtype="Int64"), [3, 2, 1]),
    (pd.Series([4, 3, 2, 1], dtype="category"), [4, 3, 2, 1]),
]
BLANKS = [np.nan, pd.NA, pd.NaT, np.datetime64("NaT"), np.ma.masked, Decimal("sNaN")]


def spelt(key):
    return "yield_" if key == "yield" else key


def arguments_of(section):
    """Turn a section of a file into keywords. What is no section goes in as it is."""
    arguments = {spelt(key): value for key, value in section.items() if key != "format_version"}
    for key, value in section.items():
        if key in NESTED and type(value) is list and all(type(own) is dict for own in value):
            arguments[key] = [NESTED[key](**arguments_of(own)) for own in value]
        elif key == "service" and type(value) is dict and "measure" in value:
            arguments[key] = lsp.Service(**value)
        elif key == "uses" and type(value) is dict and all(type(own) is dict for own in value.values()):
            arguments[key] = {name: lsp.Use(**own) for name, own in value.items()}
    return arguments


def built(data):
    return lsp.Instance.build(**arguments_of(data))


def with_value(part, key, value):
    _, sample, path = PLACES[part]
    data = section = sample()
    for step in path:
        section = section[step]
    section[key] = value
    return data


def changed(part, key, value):
    """The same by `with_changes`, from the part outwards."""
    change = {spelt(key): value}
    if part == "Instance":
        return lsp.Instance.from_dict(shop()).with_changes(**change)
    instance = lsp.Instance.from_dict(bikes())
    parts = arguments_of(bikes())
    bike, wheel, rim = parts["items"]
    if part == "Item":
        bike = bike.with_changes(**change)
    elif part == "Route":
        wheel = wheel.with_changes(routes=[wheel.routes[0].with_changes(**change)])
    elif part == "Use":
        use = bike.routes[0].uses["line"].with_changes(**change)
        bike = bike.with_changes(routes=[bike.routes[0].with_changes(uses={"line": use})])
    elif part == "Service":
        return instance.with_changes(service=parts["service"].with_changes(**change))
    else:
        plural = f"{part.lower()}s"
        first, *others = parts[plural]
        return instance.with_changes(**{plural: [first.with_changes(**change), *others]})
    return instance.with_changes(items=[bike, wheel, rim])


def outcome(make, *arguments):
    """The instance, or None if it is refused."""
    try:
        return make(*arguments)
    except lsp.InputError as error:
        assert not OF_PYTHON.search(str(error)), str(error)
        return None


@pytest.mark.parametrize(("part", "key"), ARGUMENTS)
def test_what_is_never_right_is_refused_by_the_arguments_name(part, key):
    for number, value in enumerate(NEVER_RIGHT):
        with pytest.raises(lsp.InputError) as by_building:
            built(with_value(part, key, value))
        with pytest.raises(lsp.InputError) as by_changing:
            changed(part, key, value)
        for message in (str(by_building.value), str(by_changing.value)):
            assert spelt(key) in message and not OF_PYTHON.search(message), (number, message)


@pytest.mark.parametrize(("part", "key"), [pair for pair in ARGUMENTS if pair[1] not in SECTIONS])
def test_a_value_means_what_it_does_in_a_file(part, key):
    plain = [value for value in VALUES if value is not None and value == value]
    for given, in_a_file in [*zip(plain, plain, strict=True), *DISGUISED]:
        if isinstance(given, pd.Series | np.ndarray) and key in ("components", "space", "groups"):
            continue  # there a Series is by name
        if key in ("name", "description") and isinstance(in_a_file, float) and in_a_file == 1e9:
            in_a_file = 10**9  # in a call, a whole number as text has no ".0"
        data = with_value(part, key, in_a_file)
        if part == "Item" and (key, repr(in_a_file)) in [("setup_time", "0"), ("unit_time", "1")]:
            del data["items"][0][key]  # a file may not have these beside routes, but a call has its defaults
        expected = outcome(lsp.Instance.from_dict, data)
        assert outcome(built, with_value(part, key, given)) == expected, given
        assert outcome(changed, part, key, given) == expected, given


@pytest.mark.parametrize(("part", "key"), [pair for pair in ARGUMENTS if pair[1] not in SECTIONS])
def test_a_blank_is_what_none_is(part, key):
    without = outcome(changed, part, key, None)
    for blank in BLANKS:
        assert outcome(changed, part, key, blank) == without, blank


def disguised(value, random):
    """The same content, in containers and numbers of other types."""
    if isinstance(value, dict):
        own = {key: disguised(entry, random) for key, entry in value.items()}
        is_by_name = own.keys() <= {"hall", "yard", "wheel", "rim", "A"}
        return random.choice([dict, pd.Series])(own) if is_by_name else own
    if isinstance(value, list) and isinstance(value[0], dict):
        return [disguised(entry, random) for entry in value]
    if isinstance(value, list):
        containers = [tuple, iter, np.array, pd.Index, pd.Series, lambda own: np.array(own, object)]
        if value == [7, 8, 9]:
            return range(7, 10)
        return random.choice(containers)(value)
    scalars = {
        bool: [np.bool_],
        int: [np.int64, np.uint8, np.float32, Decimal, Fraction],
        float: [np.float64, np.float32],
        str: [np.str_],
    }
    return random.choice([np.array, type(value), *scalars[type(value)]])(value)


@trials(20)
def test_arrays_series_tuples_and_ranges_build_what_lists_do(random):
    data = bikes(frozen_periods=1)
    data["items"][0] |= {"receipts": [7, 8, 9], "holding_cost": [1.5, 2, 2.5]}
    data["items"][0]["routes"][0]["firm_lots"] = [None, 20, None]
    data["resources"][0] |= {"capacity": [100, 90, 80], "overtime": [7, 8, 9]}
    arguments = arguments_of(disguised(data, random))
    arguments["items"] = random.choice([tuple, iter, np.array, pd.Series])(arguments["items"])
    assert lsp.Instance.build(**arguments) == lsp.Instance.from_dict(data)


def test_a_number_and_its_text_are_one_name():
    assert lsp.Route("made", uses={np.int64(7): lsp.Use()}) == lsp.Route("made", uses={"7": lsp.Use()})


@pytest.mark.parametrize("what", ["item", "resource", "store"])
def test_a_part_is_not_found_by_what_is_no_name(what):
    with pytest.raises(lsp.InputError, match=f"there is no {what}"):
        getattr(lsp.Instance.from_dict(bikes()), what)(np.array(["bike", "line"]))
