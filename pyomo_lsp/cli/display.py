"""Results as readable text."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from rich.cells import cell_len

from ..io.verdict import verdict
from ..problem.levels import amount, percent
from ..problem.result import Result

_MOST_ITEMS = 40
_MOST_WARNINGS = 30


def _width() -> int:
    return max(shutil.get_terminal_size((100, 24)).columns, 40)


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _width(), subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def table(rows: Sequence[Sequence[str]]) -> str:
    """Right-aligned columns after the first, in as many blocks as the terminal's width needs."""
    rows = [[_clipped(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    blocks: list[list[int]] = [[]]
    for column in range(1, len(widths)):
        if blocks[-1] and widths[0] + sum(widths[c] + 2 for c in [*blocks[-1], column]) > _width():
            blocks.append([])
        blocks[-1].append(column)

    def line(row: Sequence[str], block: list[int]) -> str:
        cells = (" " * (widths[c] + 2 - cell_len(row[c])) + row[c] for c in block)
        return (row[0] + " " * (widths[0] - cell_len(row[0])) + "".join(cells)).rstrip()

    return "\n\n".join("\n".join(line(row, block) for row in rows) for block in blocks)


def _clipped(text: str) -> str:
    text = text.replace("\n", " ")
    return text if len(text) <= 32 else f"{text[:24]}…{text[-7:]}"


def _quantity(value: float) -> str:
    return "-" if value == 0 else f"{value:,.1f}" if 10 <= value < 1e5 else amount(value)


def describe_result(result: Result, more: Sequence[str] = ()) -> str:
    ran = f" ({result.method} on {result.solver}, {result.seconds:.1f} s)" if result.solver else ""
    status = (
        "breaks constraints"
        if result.plan and result.status == "no_solution"
        else result.status.replace("_", " ")
    )
    parts = [
        "\n".join([f"{result.instance.name}: {status}{ran}", *map(paragraph, [*verdict(result), *more])])
    ]
    if result.plan:
        parts += _plan(result)
    if result.warnings:
        lines = [paragraph(f"Warning: {warning}", "  ") for warning in result.warnings[:_MOST_WARNINGS]]
        left = len(result.warnings) - _MOST_WARNINGS
        parts.append(
            "\n".join(lines + [f"There are {left:,} more warnings; --json has them all."] * (left > 0))
        )
    return "\n\n".join(parts)


def _plan(result: Result) -> Iterator[str]:
    instance, plan, figures, marginal = result.instance, result.plan, result.evaluation, result.marginal_costs
    assert plan and figures
    names, items = instance.item_names, np.sort(np.argsort(-figures.item_cost, kind="stable")[:_MOST_ITEMS])
    rows = [["Lots", *instance.periods], *([names[k], *map(_quantity, plan.production[k])] for k in items)]
    rows += [[""] * len(rows[0]), ["Load", *map(_quantity, figures.load)]]
    if np.isfinite(instance.capacity).all():
        rows.append(["Capacity", *map(_quantity, instance.capacity)])
    if marginal and any(marginal.capacity):
        rows.append(["Worth of +1 (estimate)", *map(_quantity, marginal.capacity)])
    yield table(rows)
    by_item = [
        [
            names[k],
            percent(figures.item_service_level[k]),
            str(plan.setup[k].sum()),
            _quantity(figures.item_cost[k]),
        ]
        for k in items
    ]
    yield table([["Item", "Service", "Setups", "Cost"], *by_item])
    closing = [f"Setups cost {amount(figures.setup_cost)} and holding stock {amount(figures.holding_cost)}."]
    if marginal and marginal.service_point:
        closing.append(f"One more point of service costs an estimated {amount(marginal.service_point)}.")
    if len(items) < len(names):
        closing.append(
            f"These are the {len(items)} costliest of {len(names):,} items; -o plan.xlsx saves them all."
        )
    yield paragraph(" ".join(closing))
