"""`solve`: a plan, or the diagnosis of why there is none."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

from ..diagnosis.nearest import nearest_plan, plan_if_in_reach
from ..diagnosis.remedies import diagnose
from ..io.instance_file import SERVICE_KEYWORDS
from ..methods.gate import result_of, stop_reason
from ..methods.options import Options, Progress
from ..methods.run import Run
from ..models.formulations import THESIS
from ..problem.arguments import check_class
from ..problem.errors import check_options
from ..problem.fields import Service
from ..problem.formatting import percent
from ..problem.instance import Instance
from ..problem.result import Interrupted, Result
from ..problem.warning_kinds import WarningKind, kind_of
from ..replanning.adjustments import Adjustments, adjusted
from ..replanning.previous_plan import PreviousPlan
from ..replanning.stability import stable_plan
from ..solvers.clock import run_interruptibly

_FORMULATION_IS_UNUSED = (
    "The decomposition has no use for --formulation. That is for --method milp or fix-and-optimize."
)


def solve(
    instance: Instance,
    *,
    method: str = "decomposition",
    solver: str = "highs",
    time_limit: float = 60,
    gap: float | str = 0.001,
    formulation: str = THESIS,
    segments: int = 40,
    window: int = 6,
    improve: bool = True,
    polish: bool = True,
    measure: str | None = None,
    target: float | str | None = None,
    scope: str | None = None,
    cover_demand: bool | None = None,
    best_effort: bool = False,
    threads: int | None = None,
    seed: int = 0,
    solver_options: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
    log: Callable[[str], None] | None = None,
    previous: Result | Mapping[str, Any] | str | os.PathLike[str] | None = None,
    freeze: int | None = None,
    achieved: float | str | None = None,
    achieved_periods: int | None = None,
    achieved_groups: Mapping[str, float | str] | None = None,
) -> Result:
    """Find the cheapest plan that keeps the instance's promises, and give it as a `Result`.

    - `method`: `decomposition`, which proves a bound; or `milp` or `fix-and-optimize`, on a piecewise model.
    - `solver`: `highs`, `gurobi`, or any MILP solver that Pyomo knows. `solver_options` are handed to it.
    - `time_limit`: in seconds, for the whole solve.
    - `gap`: stop once the plan is proven to be this close to optimal, as in 0.01 or "1%".
    - `formulation`, `segments`: the piecewise model's form, `thesis` or `cycles`, and how fine it is.
    - `window`, `improve`: the periods that fix-and-optimize frees at once, and whether it goes on after its
      first pass.
    - `polish`: whether a piecewise model's lots are sized again for the exact problem.
    - `measure`, `target`, `scope`, `cover_demand`: in place of the instance's own.
    - `best_effort`: if no plan keeps every promise, give the one that comes nearest.
    - `threads`, `seed`: how many threads to use, and the seed of the random choices.
    - `previous`: last time's `Result` or its file. Its setups are kept if they still come within `gap`, and
      its lots in the first `freeze` periods are firm.
    - `achieved`, `achieved_groups`, `achieved_periods`: the levels delivered so far, and over how many
      periods. The plan aims higher or lower to keep the promise over time.
    - `progress`, `log`: called from another thread, as the search advances and with the MILP solver's output.

    An instance without a plan is no error, but a result with that `status`. Raises `InputError` for a wrong
    option, and `SolverError` if the solver is missing or fails. Ctrl-C raises `Interrupted`, whose `result`
    holds the best plan so far.
    """
    options = Options(
        method=method,
        solver=solver,
        time_limit=time_limit,
        gap=gap,  # type: ignore[arg-type]
        formulation=formulation,
        segments=segments,
        window=window,
        improve=improve,
        polish=polish,
        best_effort=best_effort,
        threads=threads,
        seed=seed,
        solver_options=solver_options or {},
        log=log,
        progress=progress,
    )
    promised = checked(instance).with_service(
        measure=measure, target=target, scope=scope, cover_demand=cover_demand
    )
    aimed, adjustments = adjusted(
        promised,
        previous=previous,
        freeze=freeze,
        achieved=achieved,
        achieved_periods=achieved_periods,
        achieved_groups=achieved_groups,
    )
    return solve_with(aimed, options, adjustments=adjustments)


def checked(instance: Instance) -> Instance:
    check_class("instance", instance, Instance)
    return instance


def solve_with(
    instance: Instance,
    options: Options,
    *,
    explain: bool = True,
    adjustments: Adjustments | None = None,
    patience: float = math.inf,
) -> Result:
    """`patience` ends a fruitless search after so much work, which unlike time is the same on every run."""

    def work() -> Result:
        if options.method == "decomposition" and options.formulation != THESIS:
            run.notes.warn(_FORMULATION_IS_UNUSED)
        result = _aimed_or_promised(instance, run, adjustments or Adjustments())
        if explain and result.status == "infeasible":
            result = replace(result, diagnosis=diagnose(result.instance, run))
        return result

    with Run.start(options, patience) as run:
        result = run_interruptibly(work, run.clock)
    result = replace(result, seconds=run.clock.elapsed, stop_reason=stop_reason(run))
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result


def _aimed_or_promised(instance: Instance, run: Run, adjustments: Adjustments) -> Result:
    """If no plan reaches an aim above the promise, plan for the promise."""
    result = _planned(instance, run, adjustments.previous)
    warnings = adjustments.warnings
    promised = adjustments.promised
    if (
        result.plan is None
        and promised
        and _asks_more(instance.service, promised)
        and not run.clock.expired()
    ):
        result = _planned(replace(instance, service=promised), run, adjustments.previous)
        warnings = [warning for warning in warnings if kind_of(warning) is not WarningKind.AIM]
        level = percent(promised.target) if promised.target and not promised.groups else "what was promised"
        warnings.append(f"No plan makes up for the service missed so far, so this one aims at {level}.")
    return replace(result, warnings=[*warnings, *result.warnings])


def _asks_more(aimed: Service, promised: Service) -> bool:
    """Whether any of its targets is higher. The two have the same targets, at other levels."""
    pairs = [(aimed.target or 0, promised.target or 0)]
    pairs += zip((aimed.groups or {}).values(), (promised.groups or {}).values(), strict=True)
    return any(aim > promise for aim, promise in pairs)


def _planned(instance: Instance, run: Run, previous: PreviousPlan | None) -> Result:
    method = nearest_plan if run.options.best_effort else plan_if_in_reach
    if previous is None:
        return result_of(instance, method(instance, run), run)
    result = result_of(instance, stable_plan(instance, run, previous, method), run)
    return replace(result, changes=previous.changes(result.plan) if result.plan else None)


def split_options(instance: Instance, keywords: Mapping[str, Any]) -> tuple[Instance, Options]:
    """Apply the keywords of `solve` that override the service, and check the rest."""
    service = {key: keywords.get(key) for key in SERVICE_KEYWORDS}
    return instance.with_service(**service), options_from(keywords)


def options_from(keywords: Mapping[str, Any]) -> Options:
    """The options among the keywords of `solve`. None leaves an option at its default."""
    options = [field.name for field in fields(Options)]
    check_options(keywords, [*options, *SERVICE_KEYWORDS])
    return Options(**{key: keywords[key] for key in options if keywords.get(key) is not None})
