"""What a solve returns, and the result format."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from .errors import quoted
from .evaluation import COST_PARTS, Evaluation
from .fields import Service
from .formatting import proven
from .frames import data_frame
from .instance import Instance, shop_of
from .plan import Plan
from .result_frames import ResultTable, result_columns
from .result_summary import (
    cost_sentence,
    costliest_items,
    diagnosis_lines,
    groups_with_targets,
    service_reached,
)
from .shop import Shop
from .summary import Summarised, Summary

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "best_effort", "infeasible", "no_solution"]
StopReason = Literal["finished", "time_limit", "interrupted"]

_FIGURES = (
    "method", "solver", "seconds", "status", "stop_reason", "cost", *COST_PARTS, "service_level",
    "lower_bound", "gap", "model_objective", "model_bound",
)  # fmt: skip
_STOPS = {"time_limit": ", stopped at the time limit", "interrupted": ", interrupted"}
_RARE_KEYS = ("extra_by_resource", "by_resource", "only_a_guide", "by_group", "by_store", "route", "groups")
"""A result file leaves these out where they do not apply; other keys are null there."""


@dataclass(frozen=True)
class Remedy:
    """One change that gives an instance a plan. `patch` is a JSON Patch (RFC 6902) on its `to_dict()`."""

    message: str
    patch: list[dict[str, Any]]


@dataclass(frozen=True)
class Diagnosis:
    """What to do about an infeasible instance. A figure is None if no plan was found to back it.

    With several resources, `extra_capacity` is the sum of `extra_by_resource`. Any one of the `remedies`
    is enough.
    """

    message: str
    reachable_service_level: float | None = None
    extra_capacity: list[float] | None = None
    extra_by_resource: dict[str, list[float]] | None = None
    remedies: list[Remedy] = field(default_factory=list, hash=False)


@dataclass(frozen=True)
class MarginalCosts:
    """Estimates: the saving from one more unit of capacity by period, and the cost of one more point.

    With several resources, `capacity` is the sum of `by_resource`. They are `only_a_guide` where a small
    change may call for other setups, so that solving again can show something quite different.

    `by_group` is the cost of one more point for each group that has a target, and `by_store` the saving from
    one more unit of space in each store, by period.
    """

    capacity: list[float]
    service_point: float | None
    by_resource: dict[str, list[float]] | None = None
    only_a_guide: bool | None = None
    by_group: dict[str, float | None] | None = None
    by_store: dict[str, list[float]] | None = None


@dataclass(frozen=True)
class Change:
    """A lot that differs from the previous plan's."""

    item: str
    period: str
    before: float
    after: float
    route: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summarised):
    """A plan with its exact figures, or the reason why there is none. It prints as a summary.

    Without a plan, `plan`, `evaluation`, the costs, `service_level` and `gap` are None.
    """

    instance: Instance
    """The one that was solved, with any promise that the options gave it."""
    method: str
    """The name of the method that ran."""
    solver: str | None
    """The name of the solver that it ran on, if any."""
    status: Status
    """`optimal` within the gap that was asked for, `feasible`, `best_effort`, `infeasible` if that is
    proven, or else `no_solution`."""
    stop_reason: StopReason = "finished"
    """`finished`, `time_limit` or `interrupted`."""
    seconds: float = 0.0
    """The wall-clock time of the solve."""
    plan: Plan | None = None
    """The lots and setups."""
    evaluation: Evaluation | None = None
    """What `evaluate` gives for the plan."""
    lower_bound: float | None = None
    """No plan costs less; None if the method proves no bound."""
    model_objective: float | None = None
    """The piecewise model's own cost, which is approximate."""
    model_bound: float | None = None
    """The piecewise model's own bound, which is approximate."""
    marginal_costs: MarginalCosts | None = None
    """Estimates of what more `capacity` saves by period, and of what a `service_point` costs. They also
    come `by_resource`, `by_store` and `by_group`. If they are `only_a_guide`, solve again to be sure."""
    diagnosis: Diagnosis | None = None
    """If it is infeasible: a `message`, and `remedies`, each with a `message` and a JSON `patch`. Where
    known, also the `reachable_service_level`, and the `extra_capacity` that is needed by period."""
    warnings: list[str] = field(default_factory=list)
    """Sentences for the planner."""
    changes: list[Change] | None = None
    """With `previous`, the lots that differ from that plan's. Each has an `item`, a `route`, a `period`,
    and its size `before` and `after`."""

    @property
    def cost(self) -> float | None:
        """The expected cost, which is the sum of the six parts that follow."""
        return self.evaluation.cost if self.evaluation else None

    @property
    def setup_cost(self) -> float | None:
        """Of the setups that are paid for."""
        return self.evaluation.setup_cost if self.evaluation else None

    @property
    def holding_cost(self) -> float | None:
        """Of expected stock."""
        return self.evaluation.holding_cost if self.evaluation else None

    @property
    def production_cost(self) -> float | None:
        """Of the units made, at their `unit_cost`."""
        return self.evaluation.production_cost if self.evaluation else None

    @property
    def backlog_cost(self) -> float | None:
        """Of expected backlog."""
        return self.evaluation.backlog_cost if self.evaluation else None

    @property
    def overtime_cost(self) -> float | None:
        """Of load above capacity."""
        return self.evaluation.overtime_cost if self.evaluation else None

    @property
    def storage_cost(self) -> float | None:
        """Of space above the stores' capacity."""
        return self.evaluation.storage_cost if self.evaluation else None

    @property
    def service_level(self) -> float | None:
        """That of all items together, in the instance's measure."""
        return self.evaluation.service_level if self.evaluation else None

    @property
    def gap(self) -> float | None:
        """(`cost` − `lower_bound`) / `cost`: how far the plan can be from optimal."""
        return relative_gap(self.cost, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """Give the result file's content."""
        shop = shop_of(self.instance)
        data = {
            "format_version": shop.format_version,
            "instance": self.instance.name,
            **{key: getattr(self, key) for key in _FIGURES},
            "service": _record(self.instance.service),
            "periods": list(self.instance.periods),
            "items": _items(shop, self.plan, self.evaluation) if self.plan and self.evaluation else [],
            "resources": _resources(shop, self.evaluation) if self.evaluation else [],
            "groups": _groups(self.evaluation) if self.evaluation else [],
            "stores": _stores(self.evaluation) if self.evaluation else [],
            "marginal_costs": self.marginal_costs and {"estimate": True, **_record(self.marginal_costs)},
            "warnings": list(self.warnings),
            "diagnosis": self.diagnosis and _record(self.diagnosis),
        }
        if self.changes is not None:
            data["changes"] = [_record(change) for change in self.changes]
        return data

    def to_dataframe(self, table: ResultTable = "plan") -> "pd.DataFrame":
        """Give one of the plan's tables as a pandas data frame. Without a plan it has no rows.

        - `"plan"`: by item and period, the lot, the setup, mean demand, and expected stock and backlog.
        - `"items"`: each item's production, setups, cost and service level, which is NaN for one that is
          only a component.
        - `"loads"`: by resource and period, the load, that of setups, overtime and capacity.
        - `"groups"`: each group's target and service level.
        - `"stores"`: by store and period, the space that is taken and the capacity.
        - `"costs"`: the six parts of the cost.
        """
        return data_frame(result_columns(table, shop_of(self.instance), self.plan, self.evaluation))

    def _summary(self) -> Summary:
        title = f"Result for {quoted(self.instance.name)}: {self.status}{_STOPS.get(self.stop_reason, '')}"
        if self.plan is None or self.evaluation is None:
            return _without_a_plan(title, self)
        shop = shop_of(self.instance)
        figures = self.evaluation
        sentences = [cost_sentence(figures), f"It reaches {service_reached(shop, figures)}."]
        if self.gap is not None and self.lower_bound is not None and figures.feasible:
            sentences.append(proven(self.gap, self.lower_bound))
        tables = [costliest_items(shop, self.plan, figures), groups_with_targets(shop, figures)]
        return Summary(title, sentences, tables, notes=self.warnings)


def _without_a_plan(title: str, result: Result) -> Summary:
    if result.diagnosis:
        message = result.diagnosis.message
        remedies = [remedy.message for remedy in result.diagnosis.remedies]
        unsaid = [remedy for remedy in remedies if remedy not in message]
        return Summary(title, diagnosis_lines(message, remedies), notes=[*unsaid, *result.warnings])
    is_proven = result.status == "infeasible"
    cause = "No plan keeps every constraint." if is_proven else "No plan was found. One may still exist."
    return Summary(title, [cause], notes=result.warnings)


def _items(shop: Shop, plan: Plan, figures: Evaluation) -> list[dict[str, Any]]:
    entries = []
    taken = shop.taken(plan)
    for item, name in enumerate(shop.instance.item_names):
        entry = {
            "name": name,
            "production": plan.production[item].tolist(),
            "setup": plan.setup[item].tolist(),
            "service_level": float(figures.item_service_level[item]),
            "expected_inventory": figures.expected_inventory[item].tolist(),
            "expected_backlog": figures.expected_backlog[item].tolist(),
        }
        if shop.carry_over.is_used:
            entry["carried"] = plan.carried[item].tolist()
        if shop.bill.is_component[item]:
            entry["taken"] = taken[item].tolist()
        if shop.is_routed:
            entry["routes"] = _routes(shop, plan, item)
        entries.append(entry)
    return entries


def _routes(shop: Shop, plan: Plan, item: int) -> list[dict[str, Any]]:
    tables = {"production": plan.route_production, "setup": plan.route_setup}
    if shop.carry_over.is_used:
        tables["carried"] = plan.route_carried
    return [
        {"name": name, **{key: table[item, route].tolist() for key, table in tables.items()}}
        for route, name in enumerate(shop.route_names(item))
    ]


def _resources(shop: Shop, figures: Evaluation) -> list[dict[str, Any]]:
    return [
        {
            "name": resource.name,
            "load": figures.resource_load[number].tolist(),
            "overtime": figures.resource_overtime[number].tolist(),
        }
        for number, resource in enumerate(shop.resources)
    ]


def _groups(figures: Evaluation) -> list[dict[str, Any]]:
    return [{"name": name, "service_level": level} for name, level in figures.group_service_level.items()]


def _stores(figures: Evaluation) -> list[dict[str, Any]]:
    return [{"name": name, "space": space.tolist()} for name, space in figures.store_space.items()]


def _record(part: Service | Diagnosis | MarginalCosts | Change) -> dict[str, Any]:
    return {key: value for key, value in asdict(part).items() if value is not None or key not in _RARE_KEYS}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve.

    `result` holds the best plan so far. From `frontier`, `results` also holds the points so far.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    return max(cost - bound, 0.0) / abs(cost) if cost else 0.0
