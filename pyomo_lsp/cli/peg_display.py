"""What an item's lots are for, as readable text."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from ..problem.errors import quoted
from ..problem.formatting import amount
from ..reporting.pegging.pegs import Peg
from ..reporting.pegging.queues import Use
from .layout import paragraph, table

_MOST_ROWS = 12  # of each part of a lot's table
_HEADER = ["", "Use", "Item", "Period", "Quantity", "Covers"]
_TEXT_COLUMNS = 4


def describe_pegs(item: str, pegs: Sequence[Peg]) -> str:
    if not pegs:
        return f"Item {quoted(item)} has no lots in this plan."
    by_lot = [list(own) for _, own in groupby(pegs, attrgetter("route", "start", "due", "lot"))]
    parts = [
        paragraph(
            f"What the lots of {quoted(item)} are for, first in, first out, by the mean forecast. Quantity "
            "is the part of the lot, and it covers so much of that other lot or demand."
        ),
        *map(_lot, by_lot),
    ]
    if any(len(own) > _MOST_ROWS for lot in by_lot for own in _stages(lot).values()):
        parts.append("Long lists show their largest quantities; -o pegs.xlsx saves them all.")
    return "\n\n".join(parts)


def _lot(pegs: list[Peg]) -> str:
    lot = pegs[0]
    route = f" on {quoted(lot.route)}" if lot.route else ""
    title = (
        f"{'Firm lot' if lot.firm else 'Lot'} of {amount(lot.lot)}{route}, start {lot.start}, due {lot.due}"
    )
    rows = [_HEADER]
    for stage, own in _stages(pegs).items():
        rows += [["" if number else stage, *cells] for number, cells in enumerate(_rows(own))]
    return f"{paragraph(title)}:\n{table(rows, texts=_TEXT_COLUMNS)}"


def _stages(pegs: list[Peg]) -> dict[str, list[Peg]]:
    """The first and the last each add up to the lot. Where they are the same, only the first is given."""
    stages = {"Goes to": [peg for peg in pegs if peg.direct]}
    if not all(peg.direct for peg in pegs):
        stages["Then to"] = [peg for peg in pegs if peg.use == Use.LOT and not peg.direct]
        stages["In the end"] = [peg for peg in pegs if peg.use != Use.LOT]
    return stages


def _rows(pegs: list[Peg]) -> Iterator[list[str]]:
    """The largest in their own order, and then the others in one row."""
    largest_first = sorted(range(len(pegs)), key=lambda number: -pegs[number].quantity)
    for number in sorted(largest_first[:_MOST_ROWS]):
        peg = pegs[number]
        name = f"{peg.for_item}: {peg.for_route}" if peg.for_route else peg.for_item
        yield [peg.use, name, peg.period, amount(peg.quantity), amount(peg.for_quantity)]
    if others := largest_first[_MOST_ROWS:]:
        total = sum(pegs[number].quantity for number in others)
        passes_levels = pegs[0].use == Use.LOT and not pegs[0].direct  # each would count the same units again
        yield [f"{len(others):,} more", "", "", "" if passes_levels else amount(total), ""]
