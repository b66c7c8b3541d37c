"""The `pyomo-lsp` program. Commands import what they need when they run, so that --help is quick."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from .. import __version__
from ..io.interrupts import stems_from_ctrl_c
from ..problem.errors import InputError, SolverError
from . import (
    backtest,
    batch,
    evaluate,
    forecast,
    frontier,
    import_tables,
    instances,
    orders,
    peg,
    solve,
    start_up,
    steering,
)
from .console import Exit, complain, workbook_warnings_shown


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 a plan, 2 bad input, 3 infeasible, 4 no plan found within the limits, "
    "5 solver missing or failed, 130 interrupted.",
)
@click.version_option(__version__, prog_name="pyomo-lsp")
def program() -> None:
    """Plan production on shared machines, so that a service level is met at least cost.

    \b
    Try:  pyomo-lsp example > shop.json
          pyomo-lsp solve shop.json
    Or:   pyomo-lsp example -o plant.xlsx
          pyomo-lsp solve plant.xlsx
    """


for _command in (
    solve.solve,
    orders.orders,
    peg.peg,
    evaluate.evaluate,
    instances.example,
    instances.generate,
    instances.export,
    import_tables.import_tables,
    forecast.forecast,
    steering.calibrate,
    steering.steer,
    backtest.backtest,
    frontier.frontier,
    batch.batch,
):
    program.add_command(_command)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with workbook_warnings_shown():
            return int(program.main(arguments, "pyomo-lsp", standalone_mode=False) or Exit.PLAN)
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except (InputError, SolverError) as error:
        complain(f"Error: {error}")
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.SOLVER_FAILED
    except (Exception, KeyboardInterrupt) as error:
        if not (isinstance(error, click.Abort) or stems_from_ctrl_c(error)):
            raise
        complain("Interrupted.")
        return Exit.INTERRUPTED


def run() -> NoReturn:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a background job ignores Ctrl-C
        signal.signal(signal.SIGINT, _interrupt_quietly)
    start_up.hurry()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    code = main()
    if _is_work_left_running():
        # Python would wait for work that ignores the time limit or Ctrl-C, and nothing bounds that wait.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    gc.freeze()  # collecting on the way out takes 0.03 s after a small solve, and seconds after a large model
    sys.exit(code)


def _interrupt_quietly(*_: object) -> NoReturn:
    """What Ctrl-C leaves half done, such as a workbook, would print a traceback when it is collected."""
    sys.unraisablehook = lambda _: None
    raise KeyboardInterrupt


def _is_work_left_running() -> bool:
    """Whether a thread would keep the program from ending, such as one that a solve has given up on."""
    others = [thread for thread in threading.enumerate() if thread is not threading.current_thread()]
    return any(not thread.daemon for thread in others)
