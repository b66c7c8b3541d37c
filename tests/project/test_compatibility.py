"""What was released keeps working. Files in data/version-* are added to, and never changed."""

import json

import pytest

import pyomo_lsp as lsp

from ..interface import interface
from ..samples import DATA, assert_truthful


@pytest.fixture(params=[1, 2, 3, "3-runs", "3-typed"])
def folder(request):
    return DATA / f"version-{request.param}"


def saved(folder, name):
    return json.loads((folder / f"{name}.json").read_text("utf-8"))


def test_names_flags_and_signatures_stay(folder):
    released, now = saved(folder, "interface"), interface()
    for owner, names in released["names"].items():
        assert set(names) <= set(now["names"][owner]), owner
    for function, parameters in released["functions"].items():
        current = now["functions"][function]
        for name, (position, default) in parameters.items():
            assert current[name][0] == position and default in (current[name][1], "required"), (
                function,
                name,
            )
        assert all(current[name][1] != "required" for name in current.keys() - parameters.keys()), function


def test_a_parts_arguments_stay_its_attributes():
    folder = DATA / "version-3-typed"
    instance = lsp.read_instance(folder / "instance.json")
    bike = instance.item("bike")
    route = bike.routes[0]
    for part in (bike, route, route.uses["line"], instance.resource("line"), instance.store("hall")):
        arguments = saved(folder, "interface")["functions"][type(part).__name__]
        assert [name for name in arguments if not hasattr(part, name)] == []


def test_data_frames_keep_their_columns():
    folder = DATA / "version-3-typed"
    instance = lsp.read_instance(folder / "instance.json")
    owners = {"Instance": instance, "Result": lsp.read_result(folder / "result-decomposition.json", instance)}
    for owner, tables in saved(folder, "columns").items():
        for table, columns in tables.items():
            frame = owners[owner].to_dataframe(table)
            assert set(columns) <= {*frame.index.names, *frame.columns}, (owner, table)


def test_exit_codes_stay(cli):
    cli("generate", "--family", "tight60x30", "-o", "large.json")
    for code, arguments in {
        0: "shop.json",
        2: "missing.json",
        3: "shop.json --target 1",
        4: "large.json --time-limit 0.001",
        5: "shop.json --solver nonesuch",
    }.items():
        assert cli("solve", *arguments.split()).code == code


def test_a_saved_instance_opens_whole(folder):
    assert lsp.read_instance(folder / "instance.json").to_dict() == saved(folder, "instance")


def assert_holds(now, before):
    """Later releases may add keys."""
    if isinstance(before, dict):
        for key, value in before.items():
            assert_holds(now[key], value)
    elif isinstance(before, list):
        for pair in zip(now, before, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(before, abs=1e-9, rel=1e-6) if isinstance(before, float) else before)


@pytest.mark.parametrize(
    "path", sorted(DATA.glob("version-*/result-*.json")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_a_saved_result_opens_whole(path):
    now = lsp.read_result(path, lsp.read_instance(path.parent / "instance.json")).to_dict()
    assert_holds(now, saved(path.parent, path.stem))


@pytest.mark.parametrize("plan", ["result-decomposition.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_evaluates_as_it_did(folder, plan, cli):
    result = cli("evaluate", folder / "instance.json", folder / plan, "--json").json
    assert result["cost"] == pytest.approx(saved(folder, "result-decomposition")["cost"])
    assert_truthful(saved(folder, "instance"), result)
