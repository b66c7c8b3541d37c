"""`solve`: a plan, or the diagnosis of why there is none."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

from ..diagnosis.nearest import nearest_plan
from ..diagnosis.remedies import diagnose
from ..methods.gate import result_of, stop_reason
from ..methods.options import Options, Progress
from ..methods.run import Run
from ..methods.solve import find_plan
from ..problem.errors import InputError, suggestion
from ..problem.instance import Instance
from ..problem.result import Interrupted, Result
from ..solvers.clock import run_interruptibly

SERVICE_KEYWORDS = ("measure", "target", "scope", "cover_demand")


def solve(
    instance: Instance,
    *,
    method: str = "decomposition",
    solver: str = "highs",
    time_limit: float = 60,
    gap: float | str = 0.001,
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
) -> Result:
    """Find the cheapest plan that meets the service target. The options are those of the command line.

    `progress` is called as the search advances and `log` with the MILP solver's output, both from
    another thread. Ctrl-C raises `Interrupted`, whose `result` holds the best plan so far.
    """
    options = Options(
        method=method,
        solver=solver,
        time_limit=time_limit,
        gap=gap,  # type: ignore[arg-type]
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
    return solve_with(checked(instance).with_service(measure, target, scope, cover_demand), options)


def checked(instance: object) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; use read_instance or from_dict"
        )
    return instance


def solve_with(instance: Instance, options: Options, *, explain: bool = True) -> Result:
    def work() -> Result:
        result = result_of(instance, (nearest_plan if options.best_effort else find_plan)(instance, run), run)
        if explain and result.status == "infeasible":
            return replace(result, diagnosis=diagnose(instance, run))
        return result

    with Run.start(options) as run:
        result = run_interruptibly(work, run.clock)
    result = replace(result, seconds=run.clock.elapsed, stop_reason=stop_reason(run))
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result


def split_options(instance: Instance, keywords: Mapping[str, Any]) -> tuple[Instance, Options]:
    """Apply the keywords of `solve` that override the service, and check the rest."""
    service = {key: keywords.get(key) for key in SERVICE_KEYWORDS}
    return instance.with_service(**service), options_from(keywords)


def options_from(keywords: Mapping[str, Any]) -> Options:
    known = [field.name for field in fields(Options)]
    for key in keywords.keys() - {*known, *SERVICE_KEYWORDS}:
        raise InputError(f"unknown option {key!r}; {suggestion(key, [*known, *SERVICE_KEYWORDS])}")
    return Options(**{key: value for key, value in keywords.items() if key in known and value is not None})
