"""The solving options, checked once for the command line, Python and batches."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from ..models.formulations import THESIS, formulation_named
from ..problem.errors import InputError, quoted, suggestion
from ..problem.parsing import parse_fraction, whole_number

METHODS = ("decomposition", "milp", "fix-and-optimize")


@dataclass(frozen=True)
class Progress:
    """Where a running solve stands. Costs are exact; a MILP under way reports `model_objective`."""

    seconds: float
    stage: str
    cost: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    model_objective: float | None = None


@dataclass
class Options:
    method: str = "decomposition"
    solver: str = "highs"
    time_limit: float = 60
    gap: float = 0.001
    segments: int = 40
    window: int = 6
    improve: bool = True
    polish: bool = True
    best_effort: bool = False
    threads: int | None = None
    seed: int = 0
    solver_options: Mapping[str, Any] = field(default_factory=dict)
    log: Callable[[str], None] | None = None
    progress: Callable[[Progress], None] | None = None
    formulation: str = THESIS

    def __post_init__(self) -> None:
        self.method = str(self.method).strip().lower().replace("_", "-")
        self.solver = str(self.solver).strip().lower()
        if self.method not in METHODS:
            raise InputError(f"method {quoted(self.method)} is not known; {suggestion(self.method, METHODS)}")
        self.formulation = formulation_named(self.formulation)
        limit: Any = math.inf if self.time_limit is None else self.time_limit
        if isinstance(limit, bool) or not isinstance(limit, Real) or not float(limit) > 0:
            raise InputError(f"the time limit must be a number of seconds above 0, not {quoted(limit)}")
        self.time_limit = float(limit)
        try:
            self.gap = parse_fraction(self.gap, zero=True)
        except InputError as error:
            raise InputError(f"gap: {error}") from None
        self.segments = whole_number("segments", self.segments, 2)
        self.window = whole_number("window", self.window, 1)
        self.seed = whole_number("seed", self.seed, 0)
        if self.threads is not None:
            self.threads = whole_number("threads", self.threads, 0, 1024) or None
        if not isinstance(self.solver_options, Mapping):
            raise InputError(f"solver_options must map names to values, not {quoted(self.solver_options)}")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
