"""Read an instance from a plant workbook, and say how it was understood."""

import warnings
from collections.abc import Callable, Iterator, Mapping

from ...io.doubts import WorkbookWarning
from ...io.files import PathLike, read_bytes
from ...io.instance_file import checked_for, name_from
from ...problem.errors import InputError, blaming, suggestion
from ...problem.instance import Instance
from ...problem.warning_kinds import WarningKind, warning_of
from ..cells.workbook import Workbook, is_workbook
from ..layout.coverage import coverage
from ..summary import describe_instance
from .doubts import warn_of_doubts, warn_of_no_target
from .entries import naming_cells
from .excerpt import with_settings_for_flags
from .listings import read_listings
from .open_orders import read_open_orders
from .plant_sheet import PlantSheet
from .recognition import Marker, marker_of, not_a_plant
from .series import complete_demand, complete_holding_costs, read_by_period, read_demand
from .settings import check_stated_version
from .sheet_cells import SheetCells, Spot
from .sheet_formats import DEMAND, FORMATS, SETTINGS, SheetFormat, is_for_notes
from .workbook_entries import WorkbookEntries


class PlantWorkbook:
    """`instance` is as the workbook has it. With `is_promised`, it need not make a promise of its own.

    `saved` is the workbook at `path`, if it is open already.
    """

    def __init__(self, path: PathLike, saved: Workbook | None = None, *, is_promised: bool = False) -> None:
        self._path = path
        self._unused: list[str] = []
        with blaming(path):
            sheets = self._sheets(saved or _opened(path))
            self._book = book = WorkbookEntries(sheets, self._unused)
            read_demand(book)
            read_by_period(book)
            read_open_orders(book)
            read_listings(book)
            warn_of_doubts(book)
            complete_demand(book)
            complete_holding_costs(book)
            data = {"name": name_from(path)} | book.top.data
            book.top.data = data
            with naming_cells(data, book.entries):
                self.instance = checked_for(data, is_promised=is_promised)

    def _sheets(self, saved: Workbook) -> Mapping[SheetFormat, PlantSheet]:
        marker = marker_of(saved)
        if marker is None:
            raise not_a_plant(saved.titles)
        _check_version(marker)
        sheets = {SETTINGS: PlantSheet(SETTINGS, marker.sheet)}
        for form in FORMATS:
            if form not in sheets:
                title = _title_for(form, saved.titles)
                sheets[form] = PlantSheet(form, saved.sheet(title) if title else None)
        used = {sheet.title for sheet in sheets.values()}
        self._unused = [
            title for title in saved.titles if title not in used and any(map(any, saved.sheet(title).rows))
        ]
        return sheets

    def report(self, instance: Instance, log: Callable[[str], None] | None) -> None:
        """Give `log` the summary of `instance`, as flags have left it. Without it, warn of each doubt."""
        warn_of_no_target(self._book, instance)
        doubts = [f"{self._path}: {doubt}" for doubt in self._doubts()]
        if log is None:
            for doubt in doubts:
                warnings.warn(doubt, WorkbookWarning, stacklevel=3)
            return
        for line in self._summary(instance):
            log(line)
        for doubt in doubts:
            log(warning_of(WarningKind.TABLE, f"Warning: {doubt}"))

    def _summary(self, instance: Instance) -> Iterator[str]:
        book = self._book
        yield f"Plant workbook: {self._path}"
        for form, sheet in book.sheets.items():
            if sheet.rows:
                yield from sheet.describe()
            if form is DEMAND and book.periods.calendar and (days := coverage(book.periods.calendar)):
                yield f"  {with_settings_for_flags(days)}"
        yield from (f"Sheet {title!r}: ignored" for title in self._unused)
        yield from describe_instance(instance, "as the workbook gives it")
        yield from (f"Default: {assumption}" for assumption in book.key_reader.assumptions)

    def _doubts(self) -> Iterator[str]:
        sheets = self._book.sheets
        for sheet in sheets.values():
            yield from sheet.doubts()
        for title in self._unused:
            if not is_for_notes(title):
                missing = [form.title for form, sheet in sheets.items() if not sheet.cells]
                near = suggestion(title, missing)
                fix = near if near.endswith("?") else "if it is only for you, begin its name with 'notes'."
                yield f"sheet {title!r} is ignored; {fix}"


def _opened(path: PathLike) -> Workbook:
    content = read_bytes(path)
    if not is_workbook(content):
        raise not_a_plant(())
    return Workbook(content)


def _check_version(marker: Marker) -> None:
    """The version is the number beside the marker, on whichever side."""
    sheet = SheetCells(marker.sheet)
    row = sheet.cells[marker.row]
    numbers = (c for c, cell in enumerate(row) if isinstance(cell, float) or cell.isdigit())
    check_stated_version(Spot(sheet, marker.row, next(numbers, marker.column + 1)))


def _title_for(form: SheetFormat, titles: list[str]) -> str | None:
    """Our own title comes first, so that a planner's sheet "orders" beside "open orders" is left alone."""
    own = [title for title in titles if title.strip().lower() == form.title]
    called = own or list(filter(form.is_called, titles))
    if len(called) > 1:
        raise InputError(
            f"the sheets {called[0]!r} and {called[1]!r} could both be {form.title!r}; rename one"
        )
    return called[0] if called else None
