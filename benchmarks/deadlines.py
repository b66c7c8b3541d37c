"""Do time limits hold, and does Ctrl-C stop a solve? `python -m benchmarks.deadlines`"""

import signal
import subprocess
import time
from pathlib import Path

import click

from . import command
from .record import append_row, markdown, output_option, write_machine

SOLVES = (
    ("decomposition", "tight10x20-beta-1"),
    ("decomposition", "tight100x52-beta-1"),
    ("decomposition", "tight1000x52-beta-1"),
    ("decomposition", "tight10000x52-beta-1"),
    ("milp", "a90-beta-1"),
    ("milp", "tight100x52-beta-1"),
    ("fix-and-optimize", "a90-beta-1"),
    ("fix-and-optimize", "tight100x52-beta-1"),
)


def _seconds_to_stop(path: Path, method: str, after: float) -> float:
    with subprocess.Popen(
        [*command.PROGRAM, "solve", path, "--method", method, "--gap", "0"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs ignore it
    ) as process:
        time.sleep(after)
        process.send_signal(signal.SIGINT)
        sent = time.perf_counter()
        if (code := process.wait()) != 130:
            raise click.ClickException(f"{path.name}, {method}: exit code {code} after Ctrl-C")
        return time.perf_counter() - sent


@click.command(help=__doc__)
@click.option("--limits", default="0.01,1,4,12", show_default=True, help="Time limits in seconds.")
@output_option("deadlines")
def main(limits: str, output: Path) -> None:
    command.fill_the_cache()
    write_machine(output)
    (output / "runs.csv").unlink(missing_ok=True)
    lines = []
    for method, case in SOLVES:
        path, flags = command.case_file(case), ("--method", method, "--gap", "0", "--time-limit")
        seconds = {f"{limit} s": command.solve(path, *flags, limit)["seconds"] for limit in limits.split(",")}
        seconds["Ctrl-C"] = _seconds_to_stop(path, method, after=5)
        append_row(output / "runs.csv", {"method": method, "case": case, **seconds})
        lines.append([f"{method}, {case}", *(f"{value:.1f}" for value in seconds.values())])
    click.echo(markdown(["Seconds taken at a limit of", *seconds], lines))


if __name__ == "__main__":
    main()
