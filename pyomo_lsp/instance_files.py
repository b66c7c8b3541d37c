"""An instance from or to a file of either kind: JSON, or a plant workbook. The name's ending says which."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .io.files import PathLike
from .io.instance_file import IS_A_TABLE, SERVICE_KEYWORDS, WORKBOOK_SUFFIXES, read_json_instance
from .io.instance_file import write_instance as write_json_instance
from .problem.errors import InputError
from .problem.instance import Instance

WORKBOOK = ".xlsx"
SUFFIXES = (".json", WORKBOOK)
"""Those that an instance can be saved as."""

_TABLE = re.compile(r".*\.(csv|tsv)|.*\.(xls[xmb]?|ods)#[^.]*", re.IGNORECASE)


def read_instance(path: PathLike) -> Instance:
    """Read and validate an instance file or a plant workbook; raises `InputError`.

    What may have been misunderstood in a workbook is a `UserWarning`.
    """
    return read_promised(path, {})


def read_promised(path: PathLike, settings: Mapping[str, Any]) -> Instance:
    """Read an instance with the promise in `settings`, which may be all that makes its plan produce."""
    service = {key: settings.get(key) for key in SERVICE_KEYWORDS}
    is_promised = bool(service["target"] or service["cover_demand"])
    if _TABLE.fullmatch(Path(path).name):
        raise InputError(f"{path}: {IS_A_TABLE}")
    if Path(path).suffix.lower() not in WORKBOOK_SUFFIXES:
        return read_json_instance(path, is_promised=is_promised).with_service(**service)
    from .tables.plant_workbook.reader import PlantWorkbook  # JSON can spare the importer's imports

    book = PlantWorkbook(path, is_promised=is_promised)
    instance = book.instance.with_service(**service)
    book.report(instance, log=None)
    return instance


def write_instance(instance: Instance, path: PathLike) -> None:
    """Save a plant workbook if the name ends in .xlsx, and JSON otherwise."""
    suffix = Path(path).suffix.lower()
    if suffix == WORKBOOK:
        from .tables.plant_workbook.writer import write_workbook

        write_workbook(instance, path)
    elif suffix in WORKBOOK_SUFFIXES:
        raise InputError(f"{path}: the output's name must end in {' or '.join(SUFFIXES)}")
    else:
        write_json_instance(instance, path)
