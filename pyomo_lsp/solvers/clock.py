"""One wall-clock limit and one stop button for everything in a solve."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import TypeVar

T = TypeVar("T")

# Seconds between two looks at a thread. Some platforms deliver Ctrl-C only when a wait ends.
_WAIT_FOR_THE_CLOCK = 0.02
_WAIT_FOR_CTRL_C = 0.1

_LAG_ALLOWED = 0.02  # of a schedule's time, before it is hurried


class OutOfTime(Exception):
    """This is raised deep in a search; what was proven or found before it stays valid."""


@dataclass
class _Signals:
    """A clock and all its shares have these in common."""

    interrupted: bool = False
    """Ctrl-C was pressed, so no time is left."""
    ran_out: bool = False
    """Some step was cut short, so the outcome depends on the machine's speed."""


@dataclass(frozen=True)
class Clock:
    """`deadline` and `started` are readings of `time.monotonic`. All other times are in seconds."""

    deadline: float
    started: float = field(default_factory=time.monotonic)
    signals: _Signals = field(default_factory=_Signals)
    called_off: threading.Event | None = None
    """Once it is set, no time is left on this clock and its shares, but nothing counts as cut short."""

    @classmethod
    def after(cls, seconds: float) -> "Clock":
        return cls(deadline=time.monotonic() + seconds)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        if self.signals.interrupted or self._is_called_off:
            return 0.0
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def _is_called_off(self) -> bool:
        return self.called_off is not None and self.called_off.is_set()

    def expired(self) -> bool:
        """Tell whether to stop now. A yes is remembered in `signals.ran_out`; `left` remembers nothing."""
        if self.left > 0:
            return False
        if not self._is_called_off:
            self.signals.ran_out = True
        return True

    def share(self, fraction: float) -> "Clock":
        """Make a clock for one step, with a part of the time that is left."""
        return replace(self, deadline=time.monotonic() + fraction * self.left)

    def paced(self, steps: int) -> Iterator[float]:
        """Yield how far a schedule of so many steps has come, from 0 towards 1.

        Where the steps would outlast this clock, some are skipped, so that the end is still reached.
        """
        begun = time.monotonic()
        seconds = self.left
        step = 0
        while step < steps and not self.expired():
            yield step / steps
            step += 1
            due = int(steps * ((time.monotonic() - begun) / seconds - _LAG_ALLOWED) / (1 - _LAG_ALLOWED))
            if due > step:
                self.signals.ran_out = True
                step = due

    def grace(self, seconds: float) -> "Clock":
        """Make a clock for finishing a plan: it runs a little past this one, and past Ctrl-C."""
        return Clock(deadline=time.monotonic() + self.left + seconds, started=self.started)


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
    """Wait that long at most. An error of the work's own is not raised here."""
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
            if _finishes(future, _WAIT_FOR_CTRL_C):
                return future.result()
        except KeyboardInterrupt:
            if future.done() and isinstance(future.exception(), KeyboardInterrupt):
                raise  # the work raised it itself
            clock.signals.interrupted = True
        except BaseException:  # the work must not go on for a caller who has left
            clock.signals.interrupted = True
            raise


def run_until(clock: Clock, work: Callable[[], T], patience: float = 0.1) -> T | None:
    """Run work that cannot heed the clock, such as a solver's presolve, and stop waiting when time is up.

    It then has `patience` seconds more. After that the answer is None, and the work is left to end by itself.
    """
    future = in_thread(work)
    while not _finishes(future, _WAIT_FOR_THE_CLOCK):
        if clock.expired():
            return future.result() if _finishes(future, patience) else None
    return future.result()
