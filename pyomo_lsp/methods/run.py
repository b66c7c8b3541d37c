"""What a method is given, and what it hands back."""

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from ..problem.parsing import MOST_COUNTED
from ..problem.plan import Plan
from ..problem.result import MarginalCosts, relative_gap
from ..solvers.clock import Clock
from ..solvers.linear import Settings
from ..solvers.milp import MilpSolver
from .options import Options, Progress, available_cores
from .parameters import SearchParameters

_MOST_THREADS = 4  # unless asked for: beyond that they wait for the interpreter

A = TypeVar("A")
B = TypeVar("B")


class Notes:
    """What any step of a run has to tell the user. Each is said once, however often it comes up."""

    def __init__(self) -> None:
        self.warnings: dict[str, None] = {}
        self.delays: dict[str, None] = {}

    def warn(self, text: str) -> None:
        self.warnings[text] = None

    def held_up_by(self, text: str) -> None:
        """Worth a warning only if time runs out."""
        self.delays[text] = None


@dataclass(frozen=True)
class Run:
    options: Options
    clock: Clock
    solver: MilpSolver
    patience: float = math.inf
    """The work that a search may do without finding a clearly better plan."""
    notes: Notes = field(default_factory=Notes)
    parameters: SearchParameters = field(default_factory=SearchParameters)

    @classmethod
    @contextmanager
    def start(cls, options: Options, patience: float = math.inf) -> Iterator["Run"]:
        clock = Clock.after(options.time_limit)
        settings = Settings(options.threads, options.seed, options.solver_options, options.log)
        with closing(MilpSolver(options.solver, settings)) as solver:
            yield cls(options, clock, solver, patience)

    @property
    def warnings(self) -> list[str]:
        delays = self.notes.delays if self.clock.signals.ran_out else ()
        return [*self.solver.warnings, *self.notes.warnings, *delays]

    def share(self, fraction: float) -> "Run":
        return replace(self, clock=self.clock.share(fraction))

    def grace(self, seconds: float) -> "Run":
        return replace(self, clock=self.clock.grace(seconds))

    def aside(self, gap: float) -> "Run":
        """For solving another problem on the way, whose figures would only confuse the progress line."""
        return replace(self, options=replace(self.with_gap(gap).options, progress=None))

    def with_gap(self, gap: float) -> "Run":
        """A multiple of the user's gap may pass 100%, which any plan meets."""
        return replace(self, options=replace(self.options, gap=min(gap, 1)))

    def with_seed_from(self, rng: np.random.Generator) -> "Run":
        return replace(self, options=replace(self.options, seed=int(rng.integers(MOST_COUNTED))))

    def report(
        self,
        stage: str,
        cost: float | None = None,
        bound: float | None = None,
        model_objective: float | None = None,
    ) -> None:
        if self.options.progress:
            gap = relative_gap(cost, bound)
            self.options.progress(Progress(self.clock.elapsed, stage, cost, bound, gap, model_objective))

    def map(self, work: Callable[[A], B], parts: Iterable[A]) -> list[B]:
        """Work through `parts` on all threads; NumPy and HiGHS release the interpreter lock."""
        parts = list(parts)
        threads = min(self.options.threads or min(available_cores(), _MOST_THREADS), len(parts))
        if threads < 2:
            return [work(part) for part in parts]
        with ThreadPoolExecutor(threads, "pyomo_lsp") as pool:
            return list(pool.map(work, parts))


@dataclass
class Finding:
    """A method's answer, before exact evaluation."""

    method: str
    solver: str | None
    plan: Plan | None = None
    lower_bound: float | None = None
    is_infeasible: bool = False
    """Proven for the exact problem."""
    is_best_effort: bool = False
    model_objective: float | None = None
    model_bound: float | None = None
    marginal_costs: MarginalCosts | None = None
    warnings: list[str] = field(default_factory=list)
