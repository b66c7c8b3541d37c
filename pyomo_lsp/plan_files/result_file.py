"""Save a result in any of its forms, and open a saved one."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from ..io.files import PathLike, atomically, check_output, read_bytes, write_text
from ..io.json_text import format_json, parse_json
from ..problem.arguments import check_class, check_path
from ..problem.errors import InputError, blaming
from ..problem.evaluation import evaluate
from ..problem.instance import Instance, shop_of
from ..problem.result import Change, Diagnosis, MarginalCosts, Result, Status, StopReason
from ..problem.schema import ServiceData
from ..problem.simulation import Simulation
from ..problem.validation import check_version
from ..problem.warning_kinds import restored
from .reader import as_planned_again, plan_in
from .table_outputs import spare_plant_workbook

SUFFIXES = (".json", ".csv", ".xlsx", ".html")
"""The quickest to write come first."""
TABLE_SUFFIXES = (".csv", ".xlsx")

_SAME_COST = 1e-6  # the share by which a saved cost may differ from that of the saved lots


def write_result(result: Result, path: PathLike, *, simulation: Simulation | None = None) -> None:
    """Save as .json, .csv, .xlsx or .html, by the path's ending. A report shows `simulation` if given.

    Raises `InputError` if the file cannot be written or is a plant workbook, and for a table without a plan.
    """
    check_class("result", result, Result)
    if simulation is not None:
        check_class("simulation", simulation, Simulation)
    check_output(path, SUFFIXES)
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        write_text(path, format_json(result.to_dict()))
    elif suffix == ".html":
        from ..reporting.report.page import render_report

        write_text(path, render_report(result, simulation))
    elif result.plan is None:
        raise InputError(f"{path}: there is no plan to put in a table; save the result as .json or .html")
    else:
        from .table_writer import write_csv, write_workbook

        spare_plant_workbook(path)
        write = write_csv if suffix == ".csv" else write_workbook
        with atomically(path) as temporary:
            write(result, temporary)


class _Saved(BaseModel):
    """What a result file holds that cannot be computed from its plan."""

    method: str
    solver: str | None
    status: Status
    stop_reason: StopReason = "finished"
    seconds: float = 0.0
    lower_bound: float | None = None
    model_objective: float | None = None
    model_bound: float | None = None
    marginal_costs: MarginalCosts | None = None
    diagnosis: Diagnosis | None = None
    warnings: list[str] = []
    changes: list[Change] | None = None
    service: ServiceData | None = None
    cost: float | None = None


def read_result(path: PathLike, instance: Instance) -> Result:
    """Give the `Result` in a .json file. `instance` is the one that it was solved from.

    Raises `InputError` if the file is no result, or if its items or its cost do not fit the instance.
    """
    check_path("path", path)
    check_class("instance", instance, Instance)
    with blaming(path):
        content = parse_json(read_bytes(path))
        saved = _validated(content)
        if saved.service:
            instance = instance.with_service(**dict(saved.service))
        plan = plan_in(content, shop_of(instance)) if content.get("items") else None
        if plan:
            instance = as_planned_again(instance, content, plan)
        figures = evaluate(instance, plan) if plan else None
        if (
            figures
            and saved.cost is not None
            and abs(figures.cost - saved.cost) > _SAME_COST * abs(saved.cost)
        ):
            raise InputError(
                "its cost does not fit this instance, or its lots were edited; use read_plan and evaluate"
            )
    as_saved = {key: value for key, value in saved if key not in ("service", "cost", "warnings")}
    warnings = [restored(text) for text in saved.warnings]
    return Result(instance=instance, plan=plan, evaluation=figures, warnings=warnings, **as_saved)


def _validated(content: object) -> _Saved:
    if not isinstance(content, dict):
        raise InputError("this is not a result file")
    check_version(content)
    try:
        return _Saved.model_validate(content)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"this is not a result file: {fault['loc'][0]}: {fault['msg'].lower()}") from None
