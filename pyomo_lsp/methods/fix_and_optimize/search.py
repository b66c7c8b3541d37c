"""The whole heuristic, on a model's arrays. The plugin and `--method fix-and-optimize` both run this."""

from dataclasses import replace

from ...problem.arrays import Floats
from ...problem.instance import Instance
from ...solvers.linear import Outcome, Request
from ..piecewise import Piecewise, finish
from ..run import Finding, Run
from .improvement import Improver
from .parameters import FixAndOptimizeParameters
from .rolling import rolling_pass
from .rounding import completed, is_fractional, item_by_item, relaxation, rounded_up
from .setups import Setups
from .views import MergedView, View, ViewWithoutThresholds, coarse_breakpoints, may_merge


def find_plan(instance: Instance, run: Run) -> Finding:
    finding = Finding("fix-and-optimize", run.solver.name)
    piecewise = Piecewise.build(instance, run)
    if piecewise is None:
        return finding
    outcome = fix_and_optimize(piecewise, Setups.of(piecewise), run)
    if outcome.values is not None:
        finish(instance, piecewise, outcome.values, finding, run)
    return finding


def fix_and_optimize(
    piecewise: Piecewise,
    setups: Setups,
    run: Run,
    start: Floats | None = None,
    parameters: FixAndOptimizeParameters | None = None,
) -> Outcome:
    """Find a first solution, and improve it a few setups at a time (Helber and Sahling 2010).

    A usable `start`, which is by column, takes the place of the rolling pass. "finished" does not mean
    optimal.
    """
    parameters = parameters or FixAndOptimizeParameters()
    coarse, fine = _views(piecewise, setups, run, parameters)
    if run.clock.expired():
        return Outcome("stopped")
    improver = Improver(coarse, fine, run, parameters)

    if start is not None:
        improver.size_and_keep(start)
    relaxed = None
    if improver.best is None:
        relaxed = _tight_relaxation(coarse, run, parameters)
        _offer_first_solutions(improver, coarse, relaxed, run, parameters)
    if improver.best is None:
        # Only the whole model can tell whether there is no solution at all.
        request = Request(gap=parameters.fallback_gap)
        outcome = run.solver.solve(improver.fine_problem, fine.unit, run.clock, request)
        if outcome.values is None:
            return outcome
        improver.keep(fine.expand(outcome.values))

    if run.options.improve:
        improver.improve(in_doubt=None if relaxed is None else is_fractional(relaxed, setups))
    return Outcome("stopped" if run.clock.signals.ran_out else "finished", improver.best)


def _offer_first_solutions(
    improver: Improver, view: View, relaxed: Floats | None, run: Run, parameters: FixAndOptimizeParameters
) -> None:
    """A tight relaxation is a better guide than the rolling pass, and on a large bill a faster one."""
    if relaxed is not None:
        is_kept = improver.offer(_first_for_cycles(relaxed, view, run, parameters))
        if is_kept:
            return
    if run.options.improve and view.setups.bill:
        is_kept = improver.offer(_first_for_a_bill(view, run, parameters))
        if is_kept:
            parameters = replace(parameters, rolling_share=parameters.rolling_share_as_a_rival)
    improver.offer(rolling_pass(view, run, parameters))


def _tight_relaxation(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    if not (run.options.improve and view.piecewise.is_tight):
        return None
    return relaxation(view, run.share(parameters.relaxation_share), parameters)


def _first_for_cycles(
    relaxed: Floats, view: View, run: Run, parameters: FixAndOptimizeParameters
) -> Floats | None:
    values = completed(relaxed, view, run.share(parameters.completion_share), parameters)
    if values is None:
        values = rounded_up(relaxed, view, run.share(parameters.rounding_share), parameters)
    return values


def _first_for_a_bill(view: View, run: Run, parameters: FixAndOptimizeParameters) -> Floats | None:
    rounding = run.share(parameters.rounding_share)
    relaxed = relaxation(view, rounding, parameters)
    values = None if relaxed is None else rounded_up(relaxed, view, rounding, parameters)
    if values is None:
        values = item_by_item(view, run.share(parameters.item_by_item_share), parameters)
    return values


def _views(
    piecewise: Piecewise, setups: Setups, run: Run, parameters: FixAndOptimizeParameters
) -> tuple[View, View]:
    """Choose the coarse view to search on, and the fine one that has the model's optimum.

    Without improvement passes the method is the thesis's, on the model as it is.
    """
    whole = View(piecewise, setups)
    if run.options.improve and piecewise.is_tight and piecewise.has_any("LEVEL_THRESHOLDS"):
        return ViewWithoutThresholds(piecewise, setups), whole
    if run.options.improve and may_merge(piecewise) and not run.clock.expired():
        coarse = MergedView(piecewise, setups, coarse_breakpoints(piecewise, parameters))
        return coarse, MergedView(piecewise, setups)
    return whole, whole
