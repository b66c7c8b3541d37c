"""`import` with a plant workbook: the promise and the name may be overridden, and nothing else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from typing import Any

from ...problem.errors import InputError, blaming
from ...problem.instance import Instance
from ..cells.workbook import Workbook
from ..options import ImportOptions, flag
from ..reading import Reading
from .reader import PlantWorkbook
from .recognition import PUT_BACK, has_lost_its_marker

_FLAGS_IN_THE_SINGULAR = {"columns": "column", "ignore_columns": "ignore_column"}


class Usual(str):
    """A keyword's default, which gives way to the workbook's setting. A caller's own word does not.

    The released signature has "beta" and "aggregate" as defaults, so None cannot mark them.
    """


def import_workbook(
    options: ImportOptions, log: Callable[[str], None] | None, saved: Workbook | None = None
) -> Instance:
    """`saved` is the workbook of the forecast's path, if it is open already."""
    path = options.sources.forecast
    if refused := [flag(_FLAGS_IN_THE_SINGULAR.get(keyword, keyword)) for keyword in _others_given(options)]:
        raise InputError(
            f"{path}: a plant workbook holds all of its data, so it does not go with {', '.join(refused)}; "
            f"edit the workbook instead, or read one sheet as a table with {path}#demand"
        )
    service = options.service
    book = PlantWorkbook(
        path, saved, is_promised=bool(service.target or service.cover_demand or service.group_target)
    )
    instance = book.instance.with_service(
        measure=None if isinstance(service.measure, Usual) else service.measure,
        target=service.target,
        scope=None if isinstance(service.scope, Usual) else service.scope,
        cover_demand=service.cover_demand or None,
    )
    if service.group_target:
        given = instance.with_service(groups=service.group_target).service.groups or {}
        instance = instance.with_service(groups={**(instance.service.groups or {}), **given})
    if options.name:
        with blaming("--name"):
            instance = Instance.from_dict(instance.to_dict() | {"name": options.name})
    book.report(instance, log)
    return instance


@contextmanager
def minding_a_lost_marker(options: ImportOptions) -> Iterator[None]:
    """A plant workbook without its settings is read as a table, whose faults would then mislead."""
    try:
        yield
    except InputError as error:
        if not _may_have_lost_its_marker(options):
            raise
        raise InputError(
            f"{options.sources.forecast}: if this was a plant workbook, {PUT_BACK}. Read as a table: {error}"
        ) from None


def warn_of_a_lost_marker(reading: Reading) -> None:
    if _may_have_lost_its_marker(reading.options):
        reading.tables["forecast"].warnings.append(
            f"only this sheet is read; if the file was a plant workbook, {PUT_BACK}; if not, name the sheet, "
            f'as in "{reading.options.sources.forecast}#{reading.tables["forecast"].sheet}".'
        )


def _may_have_lost_its_marker(options: ImportOptions) -> bool:
    """Who names a table of items means to read tables."""
    return options.sources.items is None and has_lost_its_marker(options.sources.forecast)


def _others_given(options: ImportOptions) -> Iterator[str]:
    for group in fields(options):
        given = getattr(options, group.name)
        if is_dataclass(given) and given is not options.service:
            keywords = (keyword.name for keyword in fields(given) if keyword.name != "forecast")
            yield from (keyword for keyword in keywords if _is_given(getattr(given, keyword)))


def _is_given(value: Any) -> bool:
    """A number counts even if it is 0."""
    return bool(value) if isinstance(value, bool | tuple | list | dict) else value is not None
