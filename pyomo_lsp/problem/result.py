"""What a solve returns, and version 1 of the result format."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .evaluation import Evaluation
from .instance import Instance
from .plan import Plan
from .schema import FORMAT_VERSION

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "no_solution"]
StopReason = Literal["finished", "time_limit", "interrupted"]


@dataclass(frozen=True)
class Diagnosis:
    """What to do about an infeasible instance. A figure is None if no plan was found to back it."""

    message: str
    reachable_service_level: float | None = None
    extra_capacity: list[float] | None = None


@dataclass(frozen=True)
class MarginalCosts:
    """Estimates: the saving from one more unit of capacity by period, and the cost of one more point."""

    capacity: list[float]
    service_point: float | None


@dataclass(frozen=True, eq=False)
class Result:
    """A plan with its exact figures, or the reason why there is none."""

    instance: Instance
    method: str
    solver: str | None
    status: Status
    stop_reason: StopReason = "finished"
    seconds: float = 0.0
    plan: Plan | None = None
    evaluation: Evaluation | None = None
    lower_bound: float | None = None
    model_objective: float | None = None
    model_bound: float | None = None
    marginal_costs: MarginalCosts | None = None
    diagnosis: Diagnosis | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def cost(self) -> float | None:
        return self.evaluation.cost if self.evaluation else None

    @property
    def setup_cost(self) -> float | None:
        return self.evaluation.setup_cost if self.evaluation else None

    @property
    def holding_cost(self) -> float | None:
        return self.evaluation.holding_cost if self.evaluation else None

    @property
    def service_level(self) -> float | None:
        return self.evaluation.service_level if self.evaluation else None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The result file's content."""
        figures = (
            *("method", "solver", "seconds", "status", "stop_reason", "cost", "setup_cost", "holding_cost"),
            *("service_level", "lower_bound", "gap", "model_objective", "model_bound"),
        )
        return {
            "format_version": FORMAT_VERSION,
            "instance": self.instance.name,
            **{key: getattr(self, key) for key in figures},
            "service": asdict(self.instance.service),
            "periods": list(self.instance.periods),
            "items": self._items(),
            "marginal_costs": self.marginal_costs and {"estimate": True, **asdict(self.marginal_costs)},
            "warnings": list(self.warnings),
            "diagnosis": self.diagnosis and asdict(self.diagnosis),
        }

    def to_dataframe(self) -> "pd.DataFrame":
        """One row per item and period; no rows without a plan."""
        import pandas as pd

        keys = [
            "item",
            "period",
            "production",
            "setup",
            "demand_mean",
            "expected_inventory",
            "expected_backlog",
        ]
        if self.plan is None or self.evaluation is None:
            return pd.DataFrame(columns=keys)
        names, periods = self.instance.item_names, self.instance.periods
        columns = (
            np.repeat(np.array(names, object), len(periods)),
            np.tile(np.array(periods, object), len(names)),
            self.plan.production,
            self.plan.setup,
            self.instance.demand_mean,
            self.evaluation.expected_inventory,
            self.evaluation.expected_backlog,
        )
        return pd.DataFrame({key: column.ravel() for key, column in zip(keys, columns, strict=True)})

    def _items(self) -> list[dict[str, Any]]:
        if self.plan is None or self.evaluation is None:
            return []
        return [
            {
                "name": name,
                "production": self.plan.production[k].tolist(),
                "setup": self.plan.setup[k].tolist(),
                "service_level": float(self.evaluation.item_service_level[k]),
                "expected_inventory": self.evaluation.expected_inventory[k].tolist(),
                "expected_backlog": self.evaluation.expected_backlog[k].tolist(),
            }
            for k, name in enumerate(self.instance.item_names)
        ]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the best plan so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    return max(cost - bound, 0.0) / cost if cost else 0.0
