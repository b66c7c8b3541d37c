"""Instance files."""

from pathlib import Path

from ..problem.errors import InputError
from ..problem.instance import Instance
from .files import PathLike, blaming, read_bytes, write_text
from .json_text import format_json, parse_json


def read_instance(path: PathLike) -> Instance:
    """Read and validate an instance file; raises `InputError`."""
    with blaming(path):
        if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx"):
            raise InputError("this is a table; build an instance from it with pyomo-lsp import")
        data = parse_json(read_bytes(path))
        if isinstance(data, dict) and "status" in data and "service_level" in data:
            raise InputError("this is a result file; give the instance that it was solved from")
        if isinstance(data, dict) and data.get("name") is None:
            data["name"] = name_from(path)
        return Instance.from_dict(data)


def name_from(path: PathLike) -> str:
    stem = Path(path).stem.encode(errors="replace").decode()
    return stem if stem.strip(" -") else "instance"


def write_instance(instance: Instance, path: PathLike) -> None:
    write_text(path, format_json(instance.to_dict()))
