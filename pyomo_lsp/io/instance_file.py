"""Instances as JSON files."""

from pathlib import Path
from typing import Any

from ..problem.errors import InputError, blaming
from ..problem.instance import Instance
from .files import PathLike, read_bytes, write_text
from .json_text import format_json, parse_json

SERVICE_KEYWORDS = ("measure", "target", "scope", "cover_demand")
"""The keywords of `solve` that override an instance's promise."""


def read_json_instance(path: PathLike, *, is_promised: bool = False) -> Instance:
    with blaming(path):
        data = parse_json(read_bytes(path))
        if isinstance(data, dict) and "status" in data and "service_level" in data:
            raise InputError("this is a result file; give the instance that it was solved from")
        if isinstance(data, dict) and data.get("name") is None:
            data["name"] = name_from(path)
        return checked_for(data, is_promised=is_promised)


def checked_for(data: Any, *, is_promised: bool) -> Instance:
    """Data that promises nothing is refused, unless the caller `is_promised` something by a flag."""
    if not (is_promised and isinstance(data, dict)):
        return Instance.from_dict(data)
    checked = Instance.from_dict({**data, "cover_demand": True})
    return checked.with_service(cover_demand=data.get("cover_demand") is True)


def name_from(path: PathLike) -> str:
    stem = Path(path).stem.encode(errors="replace").decode()
    return stem if stem.strip(" -") else "instance"


def write_json_instance(instance: Instance, path: PathLike) -> None:
    write_text(path, format_json(instance.to_dict()))
