"""One wall-clock limit and one stop button for everything in a solve."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")

_POLL = 0.02


class OutOfTime(Exception):
    """Raised deep in a search; what was proven or found before it stays valid."""


@dataclass
class _Signals:
    interrupted: bool = False
    ran_out: bool = False


@dataclass(frozen=True)
class Clock:
    deadline: float
    started: float = field(default_factory=time.monotonic)
    signals: _Signals = field(default_factory=_Signals)

    @classmethod
    def after(cls, seconds: float) -> "Clock":
        return cls(time.monotonic() + seconds)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return 0.0 if self.signals.interrupted else max(self.deadline - time.monotonic(), 0.0)

    def expired(self) -> bool:
        """Whether to stop now. A yes is remembered, as the outcome then depends on the machine's speed."""
        if self.left > 0:
            return False
        self.signals.ran_out = True
        return True

    def share(self, fraction: float) -> "Clock":
        """A clock for one step, with a part of the time that is left."""
        return Clock(time.monotonic() + fraction * self.left, self.started, self.signals)

    def grace(self, seconds: float) -> "Clock":
        """A clock for finishing a plan: it runs a little past this one, and past Ctrl-C."""
        return Clock(time.monotonic() + self.left + seconds, self.started)


def in_thread(work: Callable[[], T]) -> "Future[T]":
    """Start `work` in a thread of its own.

    HiGHS keeps one scheduler for each calling thread and fails quietly if asked for another thread
    count there. A new thread gets a new scheduler, and leaves the caller's alone.
    """
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="pyomo_lsp").start()
    return future


def _finishes(future: "Future[T]", seconds: float) -> bool:
    try:
        future.exception(seconds)
    except TimeoutError:
        return False
    return True


def run_interruptibly(work: Callable[[], T], clock: Clock) -> T:
    """Run `work`, turning Ctrl-C into an expired clock. No signal handler is needed for that."""
    future = in_thread(work)
    while True:
        try:
            if _finishes(future, 5 * _POLL):
                return future.result()
        except KeyboardInterrupt:
            if future.done() and isinstance(future.exception(), KeyboardInterrupt):
                raise
            clock.signals.interrupted = True
        except BaseException:
            clock.signals.interrupted = True
            raise


def run_until(clock: Clock, work: Callable[[], T], patience: float = 0.1) -> T | None:
    """Stop waiting for work that cannot heed the clock, such as a solver's presolve."""
    future = in_thread(work)
    while not _finishes(future, _POLL):
        if clock.expired():
            return future.result() if _finishes(future, patience) else None
    return future.result()
