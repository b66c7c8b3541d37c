"""Results as readable text."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from rich.cells import cell_len

from ..io.verdict import busiest_first, cost_parts, other_warnings, verdict
from ..problem.instance import Instance
from ..problem.levels import amount, percent
from ..problem.plan import Plan
from ..problem.result import Result
from ..problem.shop import shop_of

_MOST_ITEMS = 40
_MOST_RESOURCES = 8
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
    return "-" if value == 0 else f"{value:,.1f}".removesuffix(".0") if 10 <= value < 1e5 else amount(value)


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
    if warnings := other_warnings(result):
        lines = [paragraph(f"Warning: {warning}", "  ") for warning in warnings[:_MOST_WARNINGS]]
        left = len(warnings) - _MOST_WARNINGS
        parts.append(
            "\n".join(lines + [f"There are {left:,} more warnings; --json has them all."] * (left > 0))
        )
    return "\n\n".join(parts)


def _plan(result: Result) -> Iterator[str]:
    instance, plan, figures, marginal = result.instance, result.plan, result.evaluation, result.marginal_costs
    assert plan and figures
    names, items = instance.item_names, np.sort(np.argsort(-figures.item_cost, kind="stable")[:_MOST_ITEMS])
    lots = [row for k in items for row in _lots(instance, plan, k)]
    loads = [row for r in busiest_first(instance, figures)[:_MOST_RESOURCES] for row in _load(result, r)]
    yield table([["Lots", *instance.periods], *lots, *loads])
    by_item = [
        [
            names[k],
            percent(figures.item_service_level[k]),
            str(plan.route_setup[k].sum()),
            _quantity(figures.item_cost[k]),
        ]
        for k in items
    ]
    yield table([["Item", "Service", "Setups", "Cost"], *by_item])
    _, *others = (f"{name.lower()} {amount(cost)}" for name, cost in cost_parts(figures).items())
    closing = [f"{', '.join([f'Setups cost {amount(figures.setup_cost)}', *others[:-1]])} and {others[-1]}."]
    if marginal and marginal.service_point:
        closing.append(f"One more point of service costs an estimated {amount(marginal.service_point)}.")
    if marginal and marginal.only_a_guide and (marginal.service_point or any(marginal.capacity)):
        closing.append("The estimates are only a guide here; solve again to price a change.")
    if len(items) < len(names):
        closing.append(
            f"These are the {len(items)} costliest of {len(names):,} items; -o plan.xlsx saves them all."
        )
    yield paragraph(" ".join(closing))


def _lots(instance: Instance, plan: Plan, k: int) -> list[list[str]]:
    name = instance.item_names[k]
    if not instance.routes or not plan.production[k].any():
        return [[name, *map(_quantity, plan.production[k])]]
    routes = zip(instance.routes[k], plan.route_production[k], strict=False)
    return [[f"{name}: {route.name}", *map(_quantity, lots)] for route, lots in routes if lots.any()]


def _load(result: Result, r: int) -> list[list[str]]:
    instance, figures, marginal = result.instance, result.evaluation, result.marginal_costs
    assert figures
    resource = shop_of(instance).resources[r]
    worth = (marginal.by_resource or {resource.name: marginal.capacity})[resource.name] if marginal else []
    rows = {
        "Capacity": resource.capacity[np.isfinite(resource.capacity)],
        "Overtime": figures.resource_overtime[r] * (resource.overtime > 0),
        "Worth of +1 (estimate)": worth,
    }
    return [
        [""] * (1 + len(instance.periods)),
        [
            f"Load: {resource.name}" if instance.resources else "Load",
            *map(_quantity, figures.resource_load[r]),
        ],
        *([name, *map(_quantity, values)] for name, values in rows.items() if any(values)),
    ]
