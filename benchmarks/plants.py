"""Shop rules, skewed demand, several machines and items' own levels: `python -m benchmarks.plants`."""

from collections.abc import Callable, Iterator
from pathlib import Path

import click

import pyomo_lsp as lsp

from . import command
from .groups import SEEDS, Group, cases, in_folder, only_option, run
from .record import output_option

_TARGETS = {  # gap, seconds
    "shop30x26": (0.01, 60),
    "shop100x26": (0.005, 60),
    "shop1000x52": (0.002, 60),
    "lumpy300x26": (0.005, 60),
    "lumpy3000x26": (0.002, 120),
    "hall30x12": (0.02, 60),
    "hall100x26": (0.02, 60),
    "hall1000x26": (0.005, 120),
}
_WITH_OWN_LEVELS = cases("tight140x12", "tight160x12", "tight330x26", "tight1000x26", seeds=SEEDS[:1])


def _changed(scope: str, floors: tuple[float, ...] = ()) -> Callable[[str], Path]:
    def file(name: str) -> Path:
        data = lsp.read_instance(path := command.case_file(name)).with_service(scope=scope).to_dict()
        for k, item in enumerate(data["items"] if floors else ()):
            item["min_service"] = floors[k % len(floors)]
        lsp.write_instance(lsp.Instance.from_dict(data), path := path.with_stem(f"{name}-{scope}"))
        return path

    return file


def _groups(miplib: Path | None) -> Iterator[Group]:
    for family, (gap, seconds) in _TARGETS.items():
        yield Group(f"`{family}`", cases(family, seeds=SEEDS[:2]), gap, seconds)
    yield Group("separate scope", _WITH_OWN_LEVELS, 0.005, file=_changed("separate"))
    yield Group(
        "a floor on each item", _WITH_OWN_LEVELS, 0.005, file=_changed("aggregate", (0.9, 0.93, 0.95))
    )
    if miplib:
        yield Group("MIPLIB", list(command.MIPLIB_OPTIMA), 0.001, file=in_folder(miplib))


@click.command(help=__doc__)
@only_option
@output_option("plants")
@click.option("--miplib", type=command.folder, help="A folder with pp08a.json and set1ch.json.")
@command.checker_option
def main(only: str, output: Path, miplib: Path | None, checker: str | None) -> None:
    run(list(_groups(miplib)), only, output, checker)


if __name__ == "__main__":
    main()
