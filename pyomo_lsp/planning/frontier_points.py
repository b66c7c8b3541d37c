"""What `frontier` returns."""

from typing import TYPE_CHECKING

from ..problem.errors import quoted
from ..problem.formatting import amount, counted, gap_percent, percent
from ..problem.frames import data_frame, numbers, texts
from ..problem.result import Result
from ..problem.summary import Summarised, Summary, Table

if TYPE_CHECKING:
    import pandas as pd

_MOST_POINTS = 30
_FIGURES = ("cost", "lower_bound", "gap", "service_level")


class Frontier(Summarised, list[Result]):
    """A list with a `Result` for each target, which prints as a table."""

    def to_dataframe(self) -> "pd.DataFrame":
        """Give each point's `target`, `scope`, `status`, `cost`, `lower_bound`, `gap` and `service_level`.

        A figure that a point does not have is NaN.
        """
        columns = {
            "target": numbers([point.instance.service.target for point in self]),
            "scope": texts([point.instance.service.scope for point in self]),
            "status": texts([point.status for point in self]),
            **{name: numbers([getattr(point, name) for point in self]) for name in _FIGURES},
        }
        return data_frame(columns)

    def _summary(self) -> Summary:
        of_what = f" of {quoted(self[0].instance.name)}" if self else ""
        header = ["Target", "Scope", "Status", "Cost", "Gap", "Service"]
        rows = [_row(point) for point in self[:_MOST_POINTS]]
        table = Table(header, rows, labels=3, more=len(self) - len(rows))
        return Summary(f"Frontier{of_what}: {counted(len(self), 'point')}", tables=[table])


def _row(point: Result) -> list[str]:
    service = point.instance.service
    return [
        percent(service.target or 0),
        service.scope,
        point.status,
        "" if point.cost is None else amount(point.cost),
        "" if point.gap is None else gap_percent(point.gap),
        "" if point.service_level is None else percent(point.service_level),
    ]
