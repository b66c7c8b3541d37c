"""An instance from or to a file of either kind: JSON, or a plant workbook. The name's ending says which."""

from collections.abc import Mapping
from typing import Any

from .io.file_kinds import INSTANCE_SUFFIXES, IS_A_TABLE, WORKBOOK, WORKBOOK_SUFFIXES, suffix_of
from .io.files import PathLike
from .io.instance_file import SERVICE_KEYWORDS, read_json_instance, write_json_instance
from .problem.arguments import check_class, check_path
from .problem.errors import InputError
from .problem.instance import Instance

_TEXT_TABLES = (".csv", ".tsv")


def read_instance(path: PathLike) -> Instance:
    """Give the checked `Instance` in a JSON file or a plant workbook. A `path` of "-" is standard input.

    Raises `InputError`, which names the file, the place and the fix. What may have been misunderstood in a
    workbook is a `UserWarning`.
    """
    check_path("path", path)
    return read_promised(path, {})


def read_promised(path: PathLike, settings: Mapping[str, Any]) -> Instance:
    """Read an instance with the promise in `settings`, which may be all that makes its plan produce."""
    service = {key: settings.get(key) for key in SERVICE_KEYWORDS}
    is_promised = bool(service["target"] or service["cover_demand"])
    if _names_a_table(path):
        raise InputError(f"{path}: {IS_A_TABLE}")
    if suffix_of(path) not in WORKBOOK_SUFFIXES:
        return read_json_instance(path, is_promised=is_promised).with_service(**service)
    from .tables.plant_workbook.reader import PlantWorkbook  # JSON can spare the importer's imports

    book = PlantWorkbook(path, is_promised=is_promised)
    instance = book.instance.with_service(**service)
    book.report(instance, log=None)
    return instance


def _names_a_table(path: PathLike) -> bool:
    """That is a text table, or one sheet as in book.xlsx#demand."""
    suffix, names_a_sheet, _ = suffix_of(path).partition("#")
    return suffix in (WORKBOOK_SUFFIXES if names_a_sheet else _TEXT_TABLES)


def write_instance(instance: Instance, path: PathLike) -> None:
    """Save a plant workbook if the name ends in .xlsx, and JSON otherwise.

    Raises `InputError` if the file cannot be written, or if the instance is too large for a workbook. An old
    file is then left as it was.
    """
    check_class("instance", instance, Instance)
    check_path("path", path)
    suffix = suffix_of(path)
    if suffix == WORKBOOK:
        from .tables.plant_workbook.writer import write_workbook

        write_workbook(instance, path)
    elif suffix in WORKBOOK_SUFFIXES:
        raise InputError(f"{path}: the output's name must end in {' or '.join(INSTANCE_SUFFIXES)}")
    else:
        write_json_instance(instance, path)
