"""The whole heuristic, on a model's arrays. The plugin and `--method fix-and-optimize` both run this."""

from ...problem.arrays import Array
from ...problem.instance import Instance
from ...solvers.linear import Outcome, Request
from ..piecewise import Piecewise, finish
from ..run import Finding, Run
from .improvement import Improver
from .rolling import rolling_pass
from .setups import Setups
from .views import MergedView, View, may_merge

_COARSE_SEGMENTS = 8


def find_plan(instance: Instance, run: Run) -> Finding:
    finding = Finding("fix-and-optimize", run.solver.name)
    if piecewise := Piecewise.build(instance, run):
        finish(
            instance, piecewise, fix_and_optimize(piecewise, Setups.of(piecewise), run).values, finding, run
        )
    return finding


def fix_and_optimize(piecewise: Piecewise, setups: Setups, run: Run, start: Array | None = None) -> Outcome:
    """A usable `start` takes the place of the rolling pass. "finished" does not mean optimal."""
    coarse = fine = View(piecewise, setups)
    if run.options.improve and may_merge(piecewise) and not run.clock.expired():
        coarse, fine = MergedView(piecewise, setups, _COARSE_SEGMENTS), MergedView(piecewise, setups, None)
    if run.clock.expired():
        return Outcome("stopped")
    improver = Improver(coarse, fine, run)
    if start is None or not improver.offer(start):
        values = rolling_pass(coarse, run.share(0.5) if run.options.improve else run)
        if values is not None:
            improver.keep(values) if coarse is fine else improver.offer(values)
    if improver.best is None:
        # Only the whole model can tell whether there is no solution at all.
        outcome = run.solver.solve(improver.problems[fine], fine.unit, run.clock, Request(gap=0.05))
        if outcome.values is None:
            return outcome
        improver.keep(fine.expand(outcome.values))
    if run.options.improve:
        improver.improve()
    return Outcome("stopped" if run.clock.signals.ran_out else "finished", improver.best)
