"""The progress line, on a clock that the tests set."""

import pytest
from rich.progress import Progress as Display
from rich.progress import TextColumn

from pyomo_lsp.cli.progress import ProgressLine
from pyomo_lsp.methods.options import Progress

STALLED = "gap 1.900%, hardly closing. Ctrl-C keeps the plan at 1,000"


def line_at(seconds, *steps):
    """Each step is a time and the gap then."""
    now = 0.0
    line = ProgressLine(lambda: False, lambda: now)
    for now, gap in steps:
        line.update(Progress(now, "searching", 1000.0, gap and 1000 * (1 - gap), gap))
    now = seconds
    return line


def test_it_gives_the_figures_while_the_gap_closes():
    assert str(line_at(0)) == "starting"
    closing = line_at(9, (1, 0.04), (3, 0.03), (6, 0.02))
    assert str(closing) == "cost 1,000  bound 980  gap 2.000%  searching"


@pytest.mark.parametrize(("seconds", "has_stalled"), [(4.9, False), (5.1, True)])
def test_a_gap_that_hardly_closes_is_named_with_what_ctrl_c_keeps_even_without_a_report(seconds, has_stalled):
    assert (str(line_at(seconds, (1, 0.02), (3, 0.019))) == STALLED) == has_stalled


def test_a_long_solve_gets_as_long_again():
    assert not line_at(39, (1, 0.05), (20, 0.019)).has_stalled
    assert line_at(41, (1, 0.05), (20, 0.019)).has_stalled


def test_it_is_taken_back_when_the_gap_closes_again_and_never_said_without_a_gap():
    assert not line_at(11, (1, 0.02), (10, 0.01)).has_stalled
    assert not line_at(50, (1, None)).has_stalled


def test_the_time_that_compiling_takes_is_no_stall():
    now = 1.0
    line = ProgressLine(lambda: now <= 25, lambda: now)
    line.update(Progress(now, "searching", 1000.0, 981.0, 0.019))
    now = 25
    assert str(line) == "cost 1,000  bound 981  gap 1.900%  compiling, this once"
    now = 30
    assert str(line) == "cost 1,000  bound 981  gap 1.900%  searching"
    now = 60
    assert str(line) == STALLED


def test_the_next_solve_of_a_frontier_begins_afresh():
    line = line_at(30, (1, 0.02), (29, 0.019))
    line.update(Progress(0.5, "searching", 900.0, 855.0, 0.05))
    assert not line.has_stalled


def test_rich_shows_it_as_it_stands_when_it_draws():
    display = Display(disable=True)
    display.add_task(line_at(9, (1, 0.019)))
    assert str(TextColumn("{task.description}", markup=False).render(display.tasks[0])) == STALLED
