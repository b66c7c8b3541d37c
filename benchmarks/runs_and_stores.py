"""Carry-over, groups, cover and stores beside the plain plant: `python -m benchmarks.runs_and_stores`."""

from collections.abc import Callable
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import click

import pyomo_lsp as lsp

from . import command
from .groups import only_option, resumed
from .record import Row, markdown, output_option
from .shops import with_a_full_store, with_carry_over, with_promises


class _Variant(NamedTuple):
    family: str
    measures: tuple[str, ...]
    change: Callable[[lsp.Instance], lsp.Instance]
    gap: float
    repeats: int


_VARIANTS = {
    "carry-over": _Variant("hall100x26", ("beta",), with_carry_over, gap=0.02, repeats=1),
    "groups, cover and a store": _Variant(
        "shop1000x52",
        ("beta", "gamma"),
        lambda shop: with_a_full_store(with_promises(shop)),
        0.005,
        repeats=2,
    ),
}


def _measured(variant: _Variant, case: str, checker: str | None) -> Row:
    """The fastest of each one's runs, which take turns."""
    plain = command.case_file(case)
    changed = plain.with_stem(f"{case}-changed")
    lsp.write_instance(variant.change(lsp.read_instance(plain)), changed)
    flags = ("--gap", variant.gap, "--time-limit", 60)
    runs = [
        [command.solve(path, *flags, checker=checker) for path in (changed, plain)]
        for _ in range(variant.repeats)
    ]
    row, of_plain = (min(own, key=itemgetter("seconds")) for own in zip(*runs, strict=True))
    return row | {"case": case, "plain_cost": of_plain["cost"], "plain_seconds": of_plain["seconds"]}


def _line(name: str, rows: list[Row]) -> list[str]:
    def spread(figure: Callable[[Row], float], form: str) -> str:
        return " to ".join(f"{end(map(figure, rows)):{form}}" for end in (min, max))

    return [
        f"`{_VARIANTS[name].family}` with {name}",
        spread(lambda row: row["cost"] / row["plain_cost"] - 1, "+.1%"),
        spread(itemgetter("gap"), ".2%"),
        spread(itemgetter("seconds"), ".1f"),
        spread(lambda row: row["seconds"] / row["plain_seconds"], ".1f"),
        f"{max(row['megabytes'] for row in rows):,.0f}",
    ]


@click.command(help=__doc__)
@click.option("--seeds", default="41,42,43", show_default=True)
@only_option
@output_option("runs-and-stores")
@command.checker_option
def main(seeds: str, only: str, output: Path, checker: str | None) -> None:
    cases = {
        name: [f"{own.family}-{measure}-{seed}" for measure in own.measures for seed in seeds.split(",")]
        for name, own in _VARIANTS.items()
    }
    command.fill_the_cache()
    rows = resumed(cases, lambda name, case: _measured(_VARIANTS[name], case, checker), only, output)
    header = [
        "Cases",
        "Cost against the plain plant's",
        "Proven gap",
        "Run, s",
        "Times the plain plant's",
        "MB",
    ]
    click.echo(markdown(header, [_line(name, own) for name, own in rows.items() if own]))


if __name__ == "__main__":
    main()
