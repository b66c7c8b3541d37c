"""`backtest`: before each period, forecast from the earlier ones, plan ahead, and carry out the first."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from ..forecasting.candidates import library
from ..forecasting.prediction import predict
from ..methods.options import Options
from ..planning.solving import solve_with
from ..problem.errors import InputError, SolverError, blaming, listed, suggestion
from ..problem.instance import Instance
from ..problem.parsing import parse_fraction, whole_number
from ..problem.result import Result
from ..replanning.adjustments import adjusted
from ..tables.importer import import_tables
from ..tables.options import ImportOptions
from ..tables.reading import Reading
from ..tables.summary import report
from .floor import Floor
from .mrp import mrp_lots
from .outcome import Backtest, BacktestInterrupted, Policy
from .setting import Setting, read_setting

_PATIENCE = 180
_ONLY_FOR_FORECASTS = {"forecast", "std", "cumulative_std", "std_column", "cv", "interval", "start"}


def backtest(
    history: Any,
    *,
    target: float | str,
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
    all.
    Ctrl-C raises a `KeyboardInterrupt` whose `result` holds the periods so far.
    """
    library()
    known = [key for key in inspect.signature(import_tables).parameters if key not in _ONLY_FOR_FORECASTS]
    for key in tables.keys() - set(known):
        raise InputError(f"unknown option {key!r}; {suggestion(key, known)}")
    with blaming("--target"):
        if parse_fraction(target) == 1:
            raise InputError("no plan can promise 100% of uncertain demand; give a lower level")
    periods, horizon = whole_number("--periods", periods, 1), whole_number("--horizon", horizon, 1)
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


class _Replay:
    def __init__(self, setting: Setting, options: Options, periods: int, horizon: int) -> None:
        self.setting, self.options, self.horizon = setting, options, horizon
        self.first = setting.history.demand.shape[1] - periods
        self.floors = Floor(setting.plant), Floor(setting.plant)
        self.aims: list[float] = []
        self.late: list[str] = []
        self.missed: list[str] = []
        self._previous: Result | None = None

    def step(self) -> None:
        history, (ours, theirs) = self.setting.history.demand, self.floors
        known = self.first + ours.now
        prediction = predict(history[:, :known], self.horizon, self.setting.season)
        result = self._solve(ours.instance(prediction), ours)
        assert result.plan is not None
        lots, demand = mrp_lots(theirs.instance(prediction)), np.nan_to_num(history[:, known]).clip(0)
        # Copies, so that Ctrl-C cannot leave one policy a period ahead.
        floors = ours.after(result.plan.route_production, demand), theirs.after(lots, demand)
        self.floors, self._previous, self.aims = (
            floors,
            result,
            [*self.aims, result.instance.service.target or 0],
        )

    def _solve(self, instance: Instance, floor: Floor) -> Result:
        instance, adjustments = adjusted(
            instance,
            previous=self._previous if self.horizon > 1 else None,
            achieved=max(float(floor.levels()[0][-1]), 0) if floor.now else None,
            achieved_periods=floor.now or None,
        )
        result = solve_with(
            instance, self.options, explain=False, adjustments=adjustments, patience=_PATIENCE
        )
        if result.plan is None:
            raise SolverError(
                f"no plan was found for period {instance.periods[0]}; try a longer --time-limit"
            )
        self.late += [instance.periods[0]] * (result.stop_reason == "time_limit")
        self.missed += [instance.periods[0]] * (result.status == "best_effort")
        return result

    def outcome(self, stop_reason: str) -> Backtest:
        setting, (ours, theirs), warnings = self.setting, self.floors, []
        policies = (
            Policy.of("optimised", ours, setting.backlog_cost),
            Policy.of("mrp", theirs, setting.backlog_cost),
        )
        replayed = setting.history.demand[:, self.first : self.first + ours.now]
        if self.missed:
            warnings.append(
                f"In {listed(self.missed)} no plan kept every promise, so the nearest was carried out."
            )
        if self.late:
            warnings.append(
                f"In {listed(self.late)} the solve reached its time limit, so another run may differ."
            )
        if odd := np.count_nonzero(replayed < 0):
            warnings.append(f"{odd:,} replayed demands are negative, and count as 0.")
        if blank := np.count_nonzero(np.isnan(replayed)):
            warnings.append(f"{blank:,} replayed demands are blank or missing, and count as 0.")
        periods = setting.plant.periods[: ours.now]
        return Backtest(
            setting.plant,
            periods,
            policies,
            self.aims[: ours.now],
            ours.demand[:, : ours.now],
            stop_reason,
            warnings,
        )
