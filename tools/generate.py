"""Write what follows from the declared keys: the JSON Schema, the typed classes and `formats.md`'s tables.

Run `python tools/generate.py` after a change in `pyomo_lsp/problem/keys`. A test fails until then.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from typed_classes import typed_sources

from pyomo_lsp.problem.declaration import REQUIRED, Key, Keys, Kind
from pyomo_lsp.problem.fields import (
    FORMAT_VERSION,
    ITEM_KEYS,
    RESOURCE_KEYS,
    ROUTE_KEYS,
    SERVICE_KEYS,
    STORE_KEYS,
    TOP_KEYS,
    USE_KEYS,
)
from pyomo_lsp.problem.schema import InstanceData

ROOT = Path(__file__).parents[1]
SCHEMA = ROOT / "pyomo_lsp" / "data" / "instance.schema.json"
TYPED = ROOT / "pyomo_lsp" / "problem" / "parts" / "generated"
PAGE = ROOT / "docs" / "formats.md"

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FILE_KEYS = {
    "format_version": Key(
        kind=Kind.WHOLE_PERIODS, meaning=f"from 1 to {FORMAT_VERSION}", version=1, default=1
    ),
    "items": Key(kind=Kind.SECTION, meaning="a list of objects with the keys of the next table", version=1),
}
"""No field of an instance holds these."""


def generated_files() -> dict[Path, str]:
    typed = {TYPED / name: source for name, source in typed_sources().items()}
    return {SCHEMA: _schema(), PAGE: _page(PAGE.read_text("utf-8")), **typed}


def _schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **InstanceData.model_json_schema()}
    return json.dumps(schema, indent=2) + "\n"


def _page(text: str) -> str:
    """Fill in what stands between `<!-- generated: NAME -->` and `<!-- end -->`."""
    parts = {
        "top keys": _key_table("Key", _top_keys()),
        "item keys": _key_table("Item key", ITEM_KEYS),
        "store keys": _key_table("Store key", STORE_KEYS),
        "routing keys": _routing_table(),
    }
    return re.sub(
        r"<!-- generated: (.*?) -->.*?<!-- end -->",
        lambda found: f"<!-- generated: {found[1]} -->\n\n{parts[found[1]]}\n\n<!-- end -->",
        text,
        flags=re.DOTALL,
    )


def _top_keys() -> Keys:
    keys = dict(_FILE_KEYS)
    for name, key in TOP_KEYS.items():
        if name == "service":
            keys |= {f"service.{inner}": own for inner, own in SERVICE_KEYS.items()}
        else:
            keys[name] = key
    return keys


def _key_table(heading: str, keys: Keys) -> str:
    rows = [
        (_marked(name, key), _value(key), key.meaning, key.unit.value if key.unit else "", _default(key))
        for name, key in keys.items()
    ]
    return _table((heading, "Value", "Meaning", "Unit", "Default"), rows)


def _routing_table() -> str:
    oldest = TOP_KEYS["resources"].version
    sections = {"a resource": RESOURCE_KEYS, "a route": ROUTE_KEYS, "each of a route's `uses`": USE_KEYS}
    rows = [
        (section, ", ".join(_marked(name, key, oldest) for name, key in keys.items()))
        for section, keys in sections.items()
    ]
    return _table(("In", "Keys"), rows)


def _table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    rule = ["---" for _ in headings]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, rule, *rows))


def _marked(name: str, key: Key, oldest: int = 1) -> str:
    """A key that is newer than `oldest` is marked with its version."""
    if key.version <= oldest:
        return f"`{name}`"
    return f"`{name}` {str(key.version).translate(_SUPERSCRIPTS)}"


def _value(key: Key) -> str:
    if key.kind in (Kind.NAME, Kind.MEASURE, Kind.SCOPE, Kind.DISTRIBUTION):
        return Kind.TEXT.value
    return key.kind.value


def _default(key: Key) -> str:
    if key.default_in_words:
        return key.default_in_words
    if key.default is REQUIRED:
        return "required"
    if key.default is None:
        return "none"
    return f"`{key.default}`" if isinstance(key.default, str) else json.dumps(key.default)


if __name__ == "__main__":
    for path, content in generated_files().items():
        if not path.exists() or path.read_text("utf-8") != content:
            path.write_text(content, "utf-8", newline="\n")
