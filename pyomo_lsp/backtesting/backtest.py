"""`backtest`: before each period, forecast from the earlier ones, plan ahead, and carry out the first."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..forecasting.candidates import library
from ..methods.options import Options
from ..planning.solving import solve_with
from ..problem.arrays import Floats
from ..problem.errors import InputError, SolverError, blaming, listed, suggestion
from ..problem.instance import Instance, shop_of
from ..problem.parsing import parse_fraction, whole_number
from ..problem.result import Result
from ..replanning.adjustments import adjusted
from ..tables.importer import import_tables
from ..tables.options import ImportOptions
from ..tables.reading import Reading
from ..tables.summary import report
from .mrp import mrp_lots, time_fence
from .outcome import Backtest, BacktestInterrupted, Policy
from .setting import Setting, read_setting
from .stock_keeping import Books

_PATIENCE = 180  # a fruitless search ends after so much work, and not by the clock, so that a replay repeats
_NOT_ALL = "no plan can promise 100% of uncertain demand; give a lower level"
_ONLY_FOR_FORECASTS = {"forecast", "std", "cumulative_std", "std_column", "cv", "interval", "start"}


def backtest(
    history: Any,
    *,
    target: float | str | None = None,
    periods: int,
    horizon: int,
    season: int | None = None,
    gap: float | str = 0.005,
    time_limit: float = 60,
    solver: str = "highs",
    threads: int | None = None,
    seed: int = 0,
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **tables: Any,
) -> Backtest:
    """Replay the last `periods` of a history. `tables` are the keywords of `import_tables`.

    `gap` and `time_limit` are for each solve. `progress` is called with the number of periods done, and of
    all. Ctrl-C raises a `KeyboardInterrupt` whose `result` holds the periods so far.
    """
    library()  # if it is missing, say so before any table is read
    known = [key for key in inspect.signature(import_tables).parameters if key not in _ONLY_FOR_FORECASTS]
    for key in tables:
        if key not in known:
            raise InputError(f"unknown option {key!r}; {suggestion(key, known)}")
    if target is None and not tables.get("group_target"):
        raise InputError("a replay needs a promise to keep; give --target or --group-target")
    with blaming("--target"):
        if target is not None and parse_fraction(target) == 1:
            raise InputError(_NOT_ALL)
    periods = whole_number("--periods", periods, 1)
    horizon = whole_number("--horizon", horizon, 1)
    options = Options(
        solver=solver,
        time_limit=time_limit,
        gap=gap,  # type: ignore[arg-type]
        best_effort=True,
        threads=threads,
        seed=seed,
    )
    reading = Reading(ImportOptions.from_keywords(history=history, target=target, **tables))
    setting = read_setting(reading, periods, horizon, season)
    if 1 in (setting.instance.service.groups or {}).values():
        raise InputError(f"--group-target: {_NOT_ALL}")
    report(reading, setting.history.layout.calendar, [], log)
    replay = _Replay(setting, options, periods, horizon)
    try:
        for done in range(periods):
            if progress:
                progress(done, periods)
            replay.step()
    except KeyboardInterrupt:
        raise BacktestInterrupted(replay.outcome("interrupted")) from None
    return replay.outcome("time_limit" if replay.late else "finished")


class _State(NamedTuple):
    """All that a period changes. It is replaced as one, so that Ctrl-C cannot leave one policy ahead."""

    optimised: Books
    mrp: Books
    aims: tuple[float, ...] = ()
    last_result: Result | None = None


def _achieved(books: Books) -> dict[str, Any]:
    """What was delivered so far against each promise, as the keywords of `solve`."""
    service = books.instance.service
    by_group = books.service_by_group()
    return {
        "achieved": max(float(books.service_so_far()[-1]), 0) if service.target else None,
        "achieved_groups": {name: max(by_group[name], 0) for name in service.groups or ()},
        "achieved_periods": books.now,
    }


class _Replay:
    """`late` and `missed` are the periods whose solve ran out of time, or could not keep every promise."""

    def __init__(self, setting: Setting, options: Options, periods: int, horizon: int) -> None:
        self.setting = setting
        self.options = options
        self.horizon = horizon
        self.periods_before = setting.history.demand.shape[1] - periods
        books = Books.opened(setting.instance)
        self.state = _State(optimised=books, mrp=books)
        self.mrp_fence = time_fence(books.shop)
        self.late: list[str] = []
        self.missed: list[str] = []

    def step(self) -> None:
        state = self.state
        known = self.periods_before + state.optimised.now
        prediction = self.setting.prediction(known, self.horizon)
        result = self._solve(state.optimised.instance_for(prediction))
        assert result.plan is not None
        textbook_lots = mrp_lots(shop_of(state.mrp.instance_for(prediction, self.mrp_fence)))
        demand = self.setting.demand(known)
        self.state = _State(
            optimised=state.optimised.after(result.plan.route_production, demand),
            mrp=state.mrp.after(textbook_lots, demand),
            aims=(*state.aims, result.instance.service.target or 0),
            last_result=result,
        )

    def _solve(self, instance: Instance) -> Result:
        books = self.state.optimised
        overlaps_last_plan = self.horizon > 1
        instance, adjustments = adjusted(
            instance,
            previous=self.state.last_result if overlaps_last_plan else None,
            setups_are_known=True,
            **(_achieved(books) if books.now else {}),
        )
        result = solve_with(
            instance, self.options, explain=False, adjustments=adjustments, patience=_PATIENCE
        )
        period = instance.periods[0]
        if result.status == "infeasible":  # a best effort gives up every promise, but not the material rule
            within_stores = " within the stores' space" if books.shop.storage.is_hard.any() else ""
            raise InputError(
                f"no plan from period {period} on gives the firm lots their components{within_stores}; "
                "reduce those lots, or add stock, open orders or capacity"
            )
        if result.plan is None:
            raise SolverError(f"no plan was found for period {period}; try a longer --time-limit")
        if result.stop_reason == "time_limit":
            self.late.append(period)
        if result.status == "best_effort":
            self.missed.append(period)
        return result

    def outcome(self, stop_reason: str) -> Backtest:
        setting = self.setting
        state = self.state
        done = state.optimised.now
        replayed = setting.history.demand[:, self.periods_before : self.periods_before + done]
        return Backtest(
            instance=setting.instance,
            periods=setting.instance.periods[:done],
            policies=(
                Policy.of("optimised", state.optimised, setting.backlog_cost),
                Policy.of("mrp", state.mrp, setting.backlog_cost),
            ),
            aims=list(state.aims),
            demand=state.optimised.demand[:, :done],
            stop_reason=stop_reason,
            warnings=list(self._warnings(replayed)),
        )

    def _warnings(self, replayed_demand: Floats) -> Iterator[str]:
        if self.missed:
            yield f"In {listed(self.missed)} no plan kept every promise, so the nearest was carried out."
        if self.late:
            yield f"In {listed(self.late)} the solve reached its time limit, so another run may differ."
        if negative := np.count_nonzero(replayed_demand < 0):
            yield f"{negative:,} replayed demands are negative, and count as 0."
        if blank := np.count_nonzero(np.isnan(replayed_demand)):
            yield f"{blank:,} replayed demands are blank or missing, and count as 0."
