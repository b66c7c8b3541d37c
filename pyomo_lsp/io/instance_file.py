"""Instance files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..problem.errors import InputError, blaming
from ..problem.instance import Instance
from .files import PathLike, read_bytes, write_text
from .json_text import format_json, parse_json

SERVICE_KEYWORDS = ("measure", "target", "scope", "cover_demand")
"""The keywords of `solve` that override an instance's promise."""

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def read_instance(path: PathLike) -> Instance:
    """Read and validate an instance file; raises `InputError`."""
    return read_promised(path, {})


def read_promised(path: PathLike, settings: Mapping[str, Any]) -> Instance:
    """Read an instance with the promise in `settings`, which may be all that makes its plan produce."""
    service = {key: settings.get(key) for key in SERVICE_KEYWORDS}
    with blaming(path):
        if Path(path).suffix.lower() in _TABLE_SUFFIXES:
            raise InputError("this is a table; build an instance from it with pyomo-lsp import")
        data = parse_json(read_bytes(path))
        if isinstance(data, dict) and "status" in data and "service_level" in data:
            raise InputError("this is a result file; give the instance that it was solved from")
        if isinstance(data, dict) and data.get("name") is None:
            data["name"] = name_from(path)
        if isinstance(data, dict) and (service["target"] or service["cover_demand"]):
            # A file that promises nothing would be refused, so it gets a promise until it has been checked.
            checked = Instance.from_dict({**data, "cover_demand": True})
            instance = checked.with_service(cover_demand=data.get("cover_demand") is True)
        else:
            instance = Instance.from_dict(data)
    return instance.with_service(**service)


def name_from(path: PathLike) -> str:
    stem = Path(path).stem.encode(errors="replace").decode()
    return stem if stem.strip(" -") else "instance"


def write_instance(instance: Instance, path: PathLike) -> None:
    write_text(path, format_json(instance.to_dict()))
