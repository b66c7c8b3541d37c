"""`backtest`: before each period, forecast from the earlier ones, plan ahead, and carry out the first."""

import inspect
from collections.abc import Callable
from typing import Any

from ..forecasting.candidates import library
from ..methods.options import Options
from ..problem.errors import InputError, blaming, check_options
from ..problem.parsing import parse_fraction, whole_number
from ..tables.importer import import_tables
from ..tables.options import ImportOptions
from ..tables.reading import Reading
from ..tables.summary import report
from .outcome import Backtest, BacktestInterrupted
from .replay import Replay
from .setting import read_setting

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
    """Replay the last `periods` of a history, and compare what the plans and MRP would have delivered.

    Before each period it forecasts from the earlier ones alone, plans `horizon` periods ahead for the service
    `target`, and carries out the first.

    - `history`: past demand, as a path or a data frame.
    - `season`: the periods in a year, if the dates do not say.
    - `gap`, `time_limit`, `solver`, `threads`, `seed`: for each solve, as in `solve`.
    - `log`: called with each line of what was understood of the tables.
    - `progress`: called with the number of periods done, and of all.
    - `tables`: the keywords of `import_tables`, such as `items` and `capacity`.

    The result prints as a summary. It has the two `policies`, each with its `cost` and `service_level`;
    `mrp_cost_at_same_service`; `to_dict()`; and `to_dataframe(table)`, for `"policies"`, `"items"` or
    `"periods"`.

    It needs the extra `forecast`. Raises `InputError` for a wrong table or option. Ctrl-C raises a
    `KeyboardInterrupt` whose `result` holds the periods so far.
    """
    library()  # if it is missing, say so before any table is read
    known = [key for key in inspect.signature(import_tables).parameters if key not in _ONLY_FOR_FORECASTS]
    check_options(tables, known)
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
    replay = Replay(setting, options, periods, horizon)
    try:
        for done in range(periods):
            if progress:
                progress(done, periods)
            replay.step()
        return replay.conclusion()
    except KeyboardInterrupt:
        raise BacktestInterrupted(replay.outcome("interrupted")) from None
