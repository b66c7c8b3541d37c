import json

import jsonschema
import pytest

import pyomo_lsp as lsp

from ..samples import ANSWERS, case, shop

TEXT = json.dumps(shop(name="x"), indent=1).replace("bolt", "Dübel é")


def read(tmp_path, content):
    (tmp_path / "i.json").write_bytes(content.encode() if isinstance(content, str) else content)
    return lsp.read_instance(tmp_path / "i.json")


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(
            TEXT.replace(*change)
            for change in [("\n", "\r\n"), ("\n", "\r"), ("beta", "Beta"), ("beta", "β"), ("0.95", '"95%"')]
        ),
    ],
    ids=range(10),
)
def test_json_as_people_save_it(tmp_path, content):
    assert read(tmp_path, content) == lsp.Instance.from_dict(json.loads(TEXT))


@pytest.mark.parametrize("name", ["7", "1.10", "1E5", '"007"'])
def test_numeric_names_keep_their_spelling(tmp_path, name):
    assert read(tmp_path, TEXT.replace('"nut"', name)).item_names[1] == name.strip('"')


@pytest.mark.parametrize(
    ("old", "new", "phrases"),
    [
        *(
            ("150", bad, ["'nut'", "demand_mean", "period 2"])
            for bad in ("NaN", "Infinity", "-1", "true", '"x"', "null", "1e999")
        ),
        ("150,", "", ["'nut'", "demand_mean", "3 values"]),
        ('"setup_time": 15', '"setup_time": 15, "setup_time": 1', ["'nut'", "setup_time", "repeated"]),
        ('"setup_time": 15', '"setuptime": 15', ["'nut'", "did you mean 'setup_time'"]),
        ('"demand_std": 20,', "", ["'nut'", "demand_std", "missing"]),
        ("Dübel é", "nut", ["'nut'", "repeated"]),
        ("0.95", "95", ["target", "0.95"]),
        ("0.95", "0", ["target", "above 0"]),
        ("beta", "betta", ["measure", "did you mean 'beta'"]),
        ('"name": "x"', '"format_version": 99', ["format_version 99", "newer"]),
        (TEXT, "", ["empty"]),
        (TEXT, TEXT[:200], ["line", "cut off"]),
        (TEXT, "[" * 5000, ["nested"]),
    ],
    ids=range(19),
)
def test_bad_input_exits_2_with_the_place_and_the_cause(cli, tmp_path, old, new, phrases):
    (tmp_path / "bad.json").write_text(TEXT.replace(old, new), "utf-8")
    ran = cli("solve", "bad.json", "-o", "out.json")
    assert (ran.code, ran.out) == (2, "") and not (tmp_path / "out.json").exists()
    assert all(phrase in ran.err for phrase in ["bad.json", *phrases]), ran.err


@pytest.mark.parametrize("name", ANSWERS["optimum"])
def test_instances_round_trip_and_fit_the_schema(cli, name):
    instance, schema = lsp.Instance.from_dict(case(name)), cli("example", "--schema").json
    lsp.write_instance(instance, "copy.json")
    assert lsp.read_instance("copy.json") == instance
    jsonschema.validate(case(name), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**case(name), "capacity": -1}, schema)
