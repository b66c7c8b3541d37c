"""A plan as a CSV table or a workbook."""

import csv
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...problem.result import Result
from ..verdict import verdict
from .plan_reader import as_text

_MOST_FORMATTED_CELLS = 50_000  # formats triple the time to write


def write_csv(result: Result, path: Path) -> None:
    """One row per item and period. The byte-order mark tells Excel that the text is UTF-8."""
    instance, plan, figures = result.instance, result.plan, result.evaluation
    assert plan and figures
    tables = (
        plan.production,
        plan.setup,
        instance.demand_mean,
        figures.expected_inventory,
        figures.expected_backlog,
    )
    periods = list(map(as_text, instance.periods))
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["item", "period", "production", "setup", "demand_mean", "expected_inventory", "expected_backlog"]
        )
        for k, name in enumerate(instance.item_names):
            columns = [[f"{value:.12g}" for value in table[k].tolist()] for table in tables]
            writer.writerows(zip([as_text(name)] * len(periods), periods, *columns, strict=True))


def write_workbook(result: Result, path: Path) -> None:
    from openpyxl import Workbook

    instance, plan, figures = result.instance, result.plan, result.evaluation
    assert plan and figures
    book, names, header = Workbook(write_only=True), instance.item_names, ["item", *instance.periods]
    formatted = plan.production.size <= _MOST_FORMATTED_CELLS
    _add_sheet(book, "summary", list(_summary(result)), True, 24)
    width = min(max(map(len, names)) + 3, 50)
    for title, table in (("plan", plan.production), ("stock", figures.expected_inventory)):
        rows = ([name, *values.tolist()] for name, values in zip(names, table, strict=True))
        _add_sheet(book, title, [header, *rows], formatted, max(width, 12))
    _add_sheet(book, "capacity", list(_capacity(result)), True, 14)
    with path.open("wb") as file:
        book.save(file)


class _Share(float):
    """A number that is shown as a percentage."""


def _summary(result: Result) -> Iterator[list[Any]]:
    instance, figures, plan = result.instance, result.evaluation, result.plan
    assert figures and plan
    yield ["instance", instance.name]
    yield ["verdict", " ".join(verdict(result))]
    for key in ("status", "cost", "setup_cost", "holding_cost", "lower_bound", "method", "solver"):
        yield [key.replace("_", " "), getattr(result, key)]
    yield ["gap", None if result.gap is None else _Share(result.gap)]
    yield [f"service level ({instance.service.measure})", _Share(figures.service_level)]
    yield [f"target ({instance.service.scope})", _Share(instance.service.target)]
    yield from (["warning", warning] for warning in result.warnings)
    yield []
    yield ["item", "service level", "cost", "setups", "production", "mean demand"]
    for k, name in enumerate(instance.item_names):
        totals = (float(plan.production[k].sum()), float(instance.demand_mean[k].sum()))
        yield [
            name,
            _Share(figures.item_service_level[k]),
            float(figures.item_cost[k]),
            int(plan.setup[k].sum()),
            *totals,
        ]


def _capacity(result: Result) -> Iterator[list[Any]]:
    figures = result.evaluation
    assert figures
    yield ["period", "capacity", "load", "setup time", "run time", "utilisation"]
    columns = (values.tolist() for values in (result.instance.capacity, figures.load, figures.setup_load))
    for period, capacity, load, setups in zip(result.instance.periods, *columns, strict=True):
        share = _Share(load / capacity) if 0 < capacity < np.inf else None
        yield [period, capacity if capacity < np.inf else "unlimited", load, setups, load - setups, share]


def _add_sheet(book: Any, title: str, rows: list[list[Any]], formatted: bool, first_width: int) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet, bold = book.create_sheet(title), Font(bold=True)
    sheet.freeze_panes = "B2"
    for column in range(max(map(len, rows))):
        sheet.column_dimensions[get_column_letter(column + 1)].width = 14 if column else first_width

    def cells(row: list[Any], is_header: bool) -> Iterable[Any]:
        for value in row:
            if isinstance(value, str):
                cell = WriteOnlyCell(sheet, _escaped(value))
                cell.data_type, cell.number_format = (
                    "s",
                    "@" if len(value) < 255 else "General",
                )  # never a formula
                cell.quotePrefix = as_text(value or " ") != (value or " ")
                if is_header:
                    cell.font = bold
            elif (
                formatted
                and isinstance(value, float)
                and (value == 0 or abs(value) >= 0.1 or isinstance(value, _Share))
            ):
                cell = WriteOnlyCell(sheet, float(value))
                cell.number_format = "0.00%" if isinstance(value, _Share) else "#,##0.00;-#,##0.00;0"
            else:
                cell = value
            yield cell

    for number, row in enumerate(rows):
        sheet.append(list(cells(row, number == 0 or not rows[number - 1])))


def _escaped(text: str) -> str:
    """XML cannot hold control characters; workbooks spell them as _x0001_."""
    return re.sub(
        r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]",
        lambda found: f"_x{ord(found[0]):04X}_",
        text,
    )
