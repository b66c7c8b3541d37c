"""Strict JSON in, with the place of each fault; readable JSON out."""

import json
from collections import Counter
from typing import Any

from ..problem.errors import InputError, quoted
from ..problem.size_caps import MAX_ITEM_PERIODS, MAX_ITEMS, MAX_NESTING
from .decoding import decode

# What a file within the size caps is taken to hold at most.
_SERIES_PER_ITEM = 6
_KEYS_PER_ITEM = 20
_MOST_VALUES = _SERIES_PER_ITEM * MAX_ITEM_PERIODS + _KEYS_PER_ITEM * MAX_ITEMS
_MOST_CONTAINERS = _KEYS_PER_ITEM * MAX_ITEMS

_LETTERS_QUOTED = 30


def parse_json(content: bytes) -> Any:
    text, _ = decode(content)
    text = text.rstrip("\x1a\x00")  # old Windows tools end files with these
    if not text or text.isspace():
        raise InputError("the file is empty")
    _check_bulk(text)
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
        if _has_decimal_labels(data):
            _restore_labels(data, json.loads(text, parse_float=str))
    except json.JSONDecodeError as error:
        raise InputError(_describe(error)) from None
    except RecursionError:
        raise _too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits; check the file") from None
    _check_depth(data)
    return data


def _check_bulk(text: str) -> None:
    """Refuse what is past the limits for certain, before parsing multiplies its size in memory."""
    if text.count(",") > _MOST_VALUES:
        raise InputError(
            f"the file holds more numbers than the limit of {MAX_ITEM_PERIODS:,} item-periods allows"
        )
    if text.count("{") + text.count("[") > _MOST_CONTAINERS:
        raise InputError(
            f"the file holds more lists and objects than the limit of {MAX_ITEMS:,} items allows"
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f"item {quoted(data['name'])}: " if "name" in data and "items" not in data else ""
        raise InputError(f"{owner}the key {quoted(key)} is repeated; keep one")
    return data


def _labelled(data: Any) -> list[tuple[Any, Any]]:
    """Each place that holds an item's name or a period's label, as (container, key)."""
    if not isinstance(data, dict):
        return []
    places: list[tuple[Any, Any]] = []
    if isinstance(items := data.get("items"), list):
        places += [(item, "name") for item in items if isinstance(item, dict) and "name" in item]
    if isinstance(periods := data.get("periods"), list):
        places += [(periods, position) for position in range(len(periods))]
    return places


def _has_decimal_labels(data: Any) -> bool:
    return any(isinstance(owner[key], float) for owner, key in _labelled(data))


def _restore_labels(data: Any, as_typed: Any) -> None:
    """An item named 1.10 or 1E5 without quotes keeps its spelling."""
    for (owner, key), (typed, _) in zip(_labelled(data), _labelled(as_typed), strict=True):
        owner[key] = typed[key]


def _check_depth(data: Any) -> None:
    containers = [data] if isinstance(data, list | dict) else []
    for _ in range(MAX_NESTING):
        inner: list[Any] = []
        for container in containers:
            children = container.values() if isinstance(container, dict) else container
            if not {list, dict}.isdisjoint(map(type, children)):  # passes quickly over lists of numbers
                inner += [child for child in children if isinstance(child, list | dict)]
        if not inner:
            return
        containers = inner
    raise _too_deep()


def _too_deep() -> InputError:
    return InputError(f"brackets are nested deeper than the limit of {MAX_NESTING}")


def _describe(error: json.JSONDecodeError) -> str:
    before = error.doc[: error.pos].replace("\r\n", "\n").replace("\r", "\n")
    lines = before.split("\n")
    place = f"line {len(lines)}, column {len(lines[-1]) + 1}"
    rest = error.doc[error.pos : error.pos + _LETTERS_QUOTED].strip()
    is_left_open = before.lstrip().startswith("{") and not error.doc.rstrip().endswith(("}", "]"))
    if not rest or is_left_open or error.msg.startswith("Unterminated"):
        return f"{place}: the JSON ends too early; the file is cut off, or a bracket or quote is not closed"
    if before.rstrip().endswith(",") and rest[0] in "]}":
        return f"{place}: not valid JSON; remove the comma before {rest[0]}"
    hint = "; if this is a table, use pyomo-lsp import" if not before.strip() else ""
    return f"{place}: not valid JSON ({error.msg.lower()}) at {quoted(rest)}{hint}"


def format_json(data: Any) -> str:
    """One line for each key, and for each object in a list."""

    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def block(value: Any, indent: str) -> str:
        if not (isinstance(value, list) and value and isinstance(value[0], dict)):
            return line(value)
        return "[\n" + ",\n".join(f"{indent}  {line(entry)}" for entry in value) + f"\n{indent}]"

    if not isinstance(data, dict):
        return block(data, "") + "\n"
    entries = [f"  {line(key)}: {block(value, '  ')}" for key, value in data.items()]
    return "{\n" + ",\n".join(entries) + "\n}\n"
