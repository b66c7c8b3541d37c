"""The periods of a backtest, one at a time. Each does what a planner does with the weekly commands."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..forecasting.prediction import Prediction
from ..methods.options import Options
from ..planning.solving import solve_with
from ..problem.arrays import Floats
from ..problem.errors import InputError, SolverError, listed
from ..problem.instance import Instance, shop_of
from ..problem.result import Result
from ..replanning.achieved import Achieved
from ..replanning.adjustments import adjusted
from ..steering.bisection import Calibration, calibration
from ..steering.prices import Prices, aim_of, corrected_prices, priced
from ..steering.standard_cost import standard_cost
from .cause import cause_of_a_miss
from .figures import Policy
from .mrp import mrp_lots, time_fence
from .outcome import Backtest
from .same_service import Trial, cost_at
from .setting import Setting
from .stock_keeping import Books

_PATIENCE = 180  # a fruitless search ends after so much work, and not by the clock, so that a replay repeats


class _State(NamedTuple):
    """All that a period changes. It is replaced as one, so that Ctrl-C cannot leave one policy ahead."""

    optimised: Books
    mrp: Books
    aims: tuple[float, ...] = ()
    prices: tuple[Prices, ...] = ()
    last_result: Result | None = None


def _achieved(books: Books) -> Achieved:
    """What was delivered so far, by the plant and by each group."""
    if not books.now:
        return Achieved({}, 0)
    levels = [(None, float(books.service_so_far()[-1])), *books.service_by_group().items()]
    return Achieved({group: max(level, 0) for group, level in levels}, books.now)


def _by_group(prices: tuple[Prices, ...]) -> dict[str, list[float]]:
    groups = [group for group in prices[0] if group is not None] if prices else []
    return {group: [of_period[group] for of_period in prices] for group in groups}


class Replay:
    """`late` and `missed` are the periods whose solve ran out of time, or could not keep every promise."""

    def __init__(self, setting: Setting, options: Options, periods: int, horizon: int) -> None:
        self.setting = setting
        self.options = options
        self.horizon = horizon
        self.periods_before = setting.history.demand.shape[1] - periods
        self.opening = Books.opened(setting.instance)
        self.state = _State(optimised=self.opening, mrp=self.opening)
        self.mrp_fence = time_fence(self.opening.shop)
        self.predictions: list[Prediction] = []
        self.late: list[str] = []
        self.missed: list[str] = []

    @cached_property
    def calibrated(self) -> Calibration:
        """With the first period's instance, on the periods before it."""
        instance = self.opening.instance_for(self.predictions[0])
        return calibration(instance, self.setting.past(self.periods_before))

    def step(self) -> None:
        state = self.state
        known = self.periods_before + state.optimised.now
        prediction = self.setting.prediction(known, self.horizon)
        self.predictions.append(prediction)
        instance = state.optimised.instance_for(prediction)
        so_far = _achieved(state.optimised)
        prices = corrected_prices(instance.service, self.calibrated.prices, so_far)
        result = self._solve(priced(instance, prices) if prices else instance, so_far)
        assert result.plan is not None
        self.state = _State(
            optimised=state.optimised.after(result.plan.route_production, self.setting.demand(known)),
            mrp=self._after_mrp(state.mrp),
            aims=(*state.aims, self._aim(result, prices)),
            prices=(*state.prices, prices),
            last_result=result,
        )

    def _aim(self, result: Result, prices: Prices) -> float:
        promised = self.setting.instance.service.target
        if promised and None in prices:
            return aim_of(promised, self.calibrated.prices[None], prices[None])
        return result.instance.service.target or 0

    def _after_mrp(self, books: Books, extra_safety: float = 0.0) -> Books:
        shop = shop_of(books.instance_for(self.predictions[books.now], self.mrp_fence))
        return books.after(mrp_lots(shop, extra_safety), self.setting.demand(self.periods_before + books.now))

    def _solve(self, instance: Instance, so_far: Achieved) -> Result:
        """A target that no price stands for is aimed higher or lower instead."""
        books = self.state.optimised
        achieved = so_far.levels.get(None) if instance.service.target else None
        overlaps_last_plan = self.horizon > 1
        instance, adjustments = adjusted(
            instance,
            previous=self.state.last_result if overlaps_last_plan else None,
            setups_are_known=True,
            achieved=achieved,
            achieved_periods=None if achieved is None else so_far.periods,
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

    def conclusion(self) -> Backtest:
        """The outcome after the last period, with what only hindsight can tell."""
        outcome = self.outcome("time_limit" if self.late else "finished")
        cause = cause_of_a_miss(self.state.optimised, self.options)
        if cause and cause.is_proven:  # the level is then set by the plant, and says nothing of the plans
            return replace(outcome, cause=cause)
        level = outcome.policies[0].service_level
        mrp_cost = cost_at(level, self._as_trial(0.0, self.state.mrp), self._mrp_trial)
        return replace(outcome, cause=cause, mrp_cost_at_same_service=mrp_cost)

    def _mrp_trial(self, extra_safety: float) -> Trial:
        books = self.opening
        for _ in self.predictions:
            books = self._after_mrp(books, extra_safety)
        return self._as_trial(extra_safety, books)

    def _as_trial(self, extra_safety: float, books: Books) -> Trial:
        """MRP is charged for making what the plans end with beyond its own stock, or credited the reverse."""
        mrp = Policy.of("mrp", books, self.setting.backlog_cost)
        still_to_make = self.state.optimised.position - books.position
        return Trial(
            extra_safety, mrp.service_level, mrp.cost + float(standard_cost(books.shop) @ still_to_make)
        )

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
            prices=[prices.get(None) for prices in state.prices],
            group_prices=_by_group(state.prices),
            demand=state.optimised.demand[:, :done],
            stop_reason=stop_reason,
            warnings=list(self._warnings(replayed)),
        )

    def _warnings(self, replayed_demand: Floats) -> Iterator[str]:
        if self.state.prices:
            yield from self.calibrated.doubts
        if self.missed:
            yield f"In {listed(self.missed)} no plan kept every promise, so the nearest was carried out."
        if self.late:
            yield f"In {listed(self.late)} the solve reached its time limit, so another run may differ."
        if negative := np.count_nonzero(replayed_demand < 0):
            yield f"{negative:,} replayed demands are negative, and count as 0."
        if blank := np.count_nonzero(np.isnan(replayed_demand)):
            yield f"{blank:,} replayed demands are blank or missing, and count as 0."
