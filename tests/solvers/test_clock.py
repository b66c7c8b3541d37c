"""The clock, on a time that the tests set, and the ways to wait for a thread."""

import math
import threading
from types import SimpleNamespace

import pytest

from pyomo_lsp.solvers import clock as module
from pyomo_lsp.solvers.clock import Clock, in_thread, run_interruptibly, run_until


@pytest.fixture
def now(monkeypatch):
    now = SimpleNamespace(seconds=100.0)
    monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now.seconds))
    return now


def test_running_out_is_remembered_only_once_someone_has_stopped_for_it(now):
    clock = Clock(deadline=110, started=100)
    now.seconds = 104
    assert (clock.elapsed, clock.left, clock.expired()) == (4, 6, False)
    now.seconds = 111
    assert clock.left == 0 and not clock.signals.ran_out
    assert clock.expired() and clock.signals.ran_out


def test_a_share_is_of_what_is_left_and_tells_the_whole_when_it_runs_out(now):
    clock = Clock.after(10)
    now.seconds += 2
    share = clock.share(0.25)
    assert share.left == 2
    now.seconds += 3
    assert share.expired() and clock.signals.ran_out and not clock.expired()


def test_a_clock_that_is_called_off_ends_with_its_shares_and_is_not_cut_short(now):
    called_off = threading.Event()
    clock = Clock(deadline=110, called_off=called_off)
    share = clock.share(0.5)
    assert share.left == 5
    called_off.set()
    assert share.expired() and clock.expired() and not clock.signals.ran_out


def test_ctrl_c_ends_every_share_but_not_a_grace(now):
    clock = Clock.after(10)
    share = clock.share(0.5)
    assert clock.grace(1).left == 11
    clock.signals.interrupted = True
    assert (clock.left, share.left, clock.grace(1).left) == (0, 0, 1)


def test_a_thread_hands_back_its_result_or_its_error():
    assert in_thread(threading.get_ident).result() != threading.get_ident()
    with pytest.raises(ZeroDivisionError):
        in_thread(lambda: 1 / 0).result()


def test_work_is_waited_for_while_there_is_time_and_patience():
    assert run_until(Clock.after(math.inf), lambda: 7) == 7
    release = threading.Event()
    told_late = SimpleNamespace(expired=lambda: release.set() or True)
    assert run_until(told_late, release.wait, patience=60) is True


def test_work_that_outlasts_both_is_left():
    release = threading.Event()
    try:
        assert run_until(Clock.after(0), release.wait, patience=0) is None
    finally:
        release.set()


def test_ctrl_c_stops_the_clock_and_the_result_is_still_waited_for(monkeypatch):
    clock = Clock.after(math.inf)
    finishes = module._finishes

    def pressed_once(future, seconds):
        monkeypatch.setattr(module, "_finishes", finishes)
        raise KeyboardInterrupt

    def work():
        while not clock.expired():
            pass
        return "the plan so far"

    monkeypatch.setattr(module, "_finishes", pressed_once)
    assert run_interruptibly(work, clock) == "the plan so far" and clock.signals.interrupted


@pytest.mark.parametrize("error", [KeyboardInterrupt, TimeoutError, ValueError])
def test_an_error_of_the_works_own_is_passed_on(error):
    def work():
        raise error

    with pytest.raises(error):
        run_interruptibly(work, Clock.after(math.inf))


@pytest.mark.parametrize(("seconds_a_step", "steps_taken", "is_hurried"), [(0.5, 100, False), (4, 25, True)])
def test_a_schedule_that_would_outlast_the_clock_skips_steps(
    seconds_a_step, steps_taken, is_hurried, monkeypatch
):
    now = [0.0]
    monkeypatch.setattr("pyomo_lsp.solvers.clock.time", SimpleNamespace(monotonic=lambda: now[0]))
    clock = Clock(deadline=100)
    reached = []
    for progress in clock.paced(100):
        reached.append(progress)
        now[0] += seconds_a_step
    assert (len(reached), clock.signals.ran_out) == (steps_taken, is_hurried)
    assert reached[-1] >= 0.95
