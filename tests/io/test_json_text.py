import json

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.io.json_text import format_json, parse_json


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{\r\n  "a": 1,\r\n  "b": oops}', "line 3, column 8: not valid JSON"),
        (b'{"a": [1, 2', "the JSON ends too early"),
        (b"item,1,2", "if this is a table"),
        (b"9" * 5000, "thousands of digits"),
        (b"[" * 21 + b"]" * 21, "nested deeper than the limit of 20"),
    ],
    ids=["place", "cut off", "table", "digits", "depth"],
)
def test_faults_are_named(content, message):
    with pytest.raises(lsp.InputError, match=message):
        parse_json(content)


@pytest.mark.parametrize("text", ["[" * 20 + "]" * 20, "7", "null"])
def test_what_is_within_the_limits_is_read(text):
    assert parse_json(text.encode()) == json.loads(text)


def test_each_key_and_each_object_in_a_list_gets_a_line():
    text = format_json({"a": [1, 2], "items": [{"name": "ä"}, {}]})
    assert text == '{\n  "a": [1, 2],\n  "items": [\n    {"name": "ä"},\n    {}\n  ]\n}\n'
