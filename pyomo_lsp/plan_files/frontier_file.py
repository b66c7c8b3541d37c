"""A frontier as JSON, a table or a plot."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..io.files import write_text
from ..io.json_text import format_json
from ..problem.result import Result

SUFFIXES = (".json", ".csv", ".png", ".svg", ".pdf")


def frontier_rows(points: Sequence[Result]) -> list[dict[str, Any]]:
    keys = ("status", "cost", "lower_bound", "gap", "service_level", "stop_reason")
    return [
        {"target": point.instance.service.target, "scope": point.instance.service.scope}
        | {key: getattr(point, key) for key in keys}
        for point in points
    ]


def write_frontier(points: Sequence[Result], path: Path) -> None:
    rows = frontier_rows(points)
    if path.suffix.lower() == ".json":
        write_text(path, format_json(rows))
    elif path.suffix.lower() == ".csv":
        lines = [",".join(rows[0])]
        for row in rows:
            lines.append(",".join("" if value is None else str(value) for value in row.values()))
        write_text(path, "\n".join(lines) + "\n")
    else:
        from ..reporting.report.plots import plot_frontier
        from ..reporting.report.rendering import save_figure

        save_figure(partial(plot_frontier, points), path)
