"""What the program does to its own process."""

from ..samples import python


def test_a_thread_that_never_ends_does_not_hold_the_program():
    ran = python(
        "import threading; from pyomo_lsp.cli.main import run; "
        "threading.Thread(target=threading.Event().wait).start(); run()",
        "--version",
    )
    assert ran.returncode == 0 and "pyomo-lsp" in ran.stdout


def test_numpys_postponed_parts_are_not_loaded_but_still_work():
    ran = python(
        "import sys; from pyomo_lsp.cli.start_up import hurry; hurry(); import numpy, scipy.special; "
        "assert 'numpy.f2py' not in sys.modules; numpy.testing.assert_equal(1, 1)",
        "solve",
    )
    assert (ran.returncode, ran.stderr) == (0, "")
