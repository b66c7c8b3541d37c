"""Results as readable text."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from rich.cells import cell_len

from ..problem.formatting import amount, percent
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Result
from ..reporting.exceptions import exceptions
from ..reporting.orders import Order, orders_in
from ..reporting.verdict import busiest_first, cost_parts, other_warnings, verdict

_MOST_ITEMS = 40
_MOST_RESOURCES = 8
_MOST_WARNINGS = 30
_MOST_EXCEPTIONS = 10


def _width() -> int:
    return max(shutil.get_terminal_size((100, 24)).columns, 40)


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _width(), subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def table(rows: Sequence[Sequence[str]], texts: int = 1) -> str:
    """Right-aligned columns after the first `texts`, in as many blocks as the terminal's width needs."""
    rows = [[_clipped(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    blocks: list[list[int]] = [[]]
    for column in range(1, len(widths)):
        if blocks[-1] and widths[0] + sum(widths[c] + 2 for c in [*blocks[-1], column]) > _width():
            blocks.append([])
        blocks[-1].append(column)

    def line(row: Sequence[str], block: list[int]) -> str:
        gaps = {c: " " * (widths[c] - cell_len(row[c])) for c in block}
        cells = (f"  {row[c]}{gap}" if c < texts else f"  {gap}{row[c]}" for c, gap in gaps.items())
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
        parts += [*_to_do(result), *_plan(result)]
    if warnings := other_warnings(result):
        lines = [paragraph(f"Warning: {warning}", "  ") for warning in warnings[:_MOST_WARNINGS]]
        left = len(warnings) - _MOST_WARNINGS
        parts.append(
            "\n".join(lines + [f"There are {left:,} more warnings; --json has them all."] * (left > 0))
        )
    return "\n\n".join(parts)


def order_table(orders: Sequence[Order]) -> str:
    """Without the columns that no order fills."""
    rows = [
        [
            o.item,
            o.description,
            o.route,
            o.start,
            o.due,
            f"{o.quantity:,.10g}" if o.quantity % 1 == 0 else amount(o.quantity),
            "firm" * o.firm,
        ]
        for o in orders
    ]
    header = ["Item", "Description", "Route", "Start", "Due", "Quantity", ""]
    shown = [c for c in range(len(header)) if any(row[c] for row in rows)]
    return table([[row[c] for c in shown] for row in (header, *rows)], texts=shown.index(5))


def _to_do(result: Result) -> Iterator[str]:
    instance, plan, figures = result.instance, result.plan, result.evaluation
    assert plan and figures
    if first := orders_in(instance, plan, 1):
        more = _more(len(first) - _MOST_ITEMS, "pyomo-lsp orders lists them all")
        yield "\n".join(
            [f"To start in period {instance.periods[0]}:", order_table(first[:_MOST_ITEMS]), *more]
        )
    else:
        yield f"Nothing starts in period {instance.periods[0]}."
    if changes := result.changes:
        rows = [
            [f"{c.item}: {c.route}" if c.route else c.item, c.period, _quantity(c.before), _quantity(c.after)]
            for c in changes
        ]
        more = _more(len(rows) - _MOST_ITEMS, "--json has them all")
        yield "\n".join(
            [table([["Changed", "Period", "Before", "After"], *rows[:_MOST_ITEMS]], texts=2), *more]
        )
    if notices := [notice for notice in exceptions(instance, plan, figures) if notice.subject]:
        # So that short items cannot crowd out the machines, each kind gets its turn.
        kinds = dict.fromkeys(notice.kind for notice in notices)
        shown = [
            n
            for kind in kinds
            for n in [n for n in notices if n.kind == kind][: _MOST_EXCEPTIONS // len(kinds)]
        ]
        lines = [paragraph(f"  {n.subject}: {n.kind}. {n.detail}", "    ") for n in shown]
        yield "\n".join(
            [
                "Exceptions, worst first:",
                *lines,
                *_more(len(notices) - len(shown), "-o plan.xlsx saves them all"),
            ]
        )


def _more(count: int, where: str) -> list[str]:
    return [f"There are {count:,} more; {where}."] * (count > 0)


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
