"""Read what a heading counts space in, such as pallets or cubic metres."""

import re
from typing import NamedTuple

from ..cells.units import plain
from ..cells.units_of_measure import PIECES, is_unit, kind_and_size

_PALLET = re.compile(r"pallets?|plts?|paletten?|palettes|palets?|palettenplatze|stellplatze")
_CUBIC = {"cbm": ("volume", 1e3), "dm3": ("volume", 1.0), "mm3": ("volume", 1e-6)} | dict.fromkeys(
    ("ft3", "cuft", "cbf"), ("volume", 28.316846592)
)
"""In litres, like the volumes of a bill."""
_PHRASES = {
    r"cubic (metre|meter)s?|kubikmeter": "m3",
    r"square (metre|meter)s?|quadratmeter": "m2",
    r"cubic (feet|foot)|cu\.? ft": "ft3",
    r"square (feet|foot)|sq\.? ft": "ft2",
    r"\^": "",
}
_PER = ("per", "pro", "je", "par", "por", "/")
_PIECES = ("qty", "quantity", "menge", "item", "items")
_FILLERS = ("in", "im", "en", "of", "a", "at", "to")  # some are units too
_COUNTS = ("100", "1000")


class SpaceUnit(NamedTuple):
    """Units of one `kind` can be converted by their `size`."""

    name: str
    kind: str
    size: float


class SpaceHeading(NamedTuple):
    """This is the `rest` of a heading as one word, and the `unit` that so many `pieces` take.

    One that `is_inverse` gives the pieces that fit into a unit, as "Units per pallet" does.
    """

    rest: str
    unit: SpaceUnit | None
    pieces: float
    is_inverse: bool


def words_of(text: str) -> list[str]:
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    for phrase, meaning in _PHRASES.items():
        text = re.sub(phrase, meaning, text)
    return re.findall(r"[^\W_]+|/", text)


def space_heading(words: list[str]) -> SpaceHeading:
    rest = []
    unit = None
    pieces = 1.0
    is_divisor = False
    is_inverse = False
    for n, own in enumerate(words):
        if own in _PER:
            is_divisor = True
        elif own in _COUNTS and is_divisor:
            pieces = float(own)
        elif found := _unit(own):
            unit = found
            is_pallet_quantity = words[n + 1 : n + 2] in (["qty"], ["quantity"])
            is_inverse = is_divisor or is_pallet_quantity
        elif own not in (*_FILLERS, *_PIECES) and not is_unit(own):
            rest.append(own)
    return SpaceHeading("".join(rest), unit, pieces, is_inverse)


def unit_in(text: str) -> SpaceUnit | None:
    return space_heading(words_of(text)).unit


def _unit(word: str) -> SpaceUnit | None:
    if _PALLET.fullmatch(word):
        return SpaceUnit("pallets", "pallets", 1.0)
    kind, size = _CUBIC.get(word) or kind_and_size(word)
    is_known = word in _CUBIC or (is_unit(word) and word not in _FILLERS)
    return SpaceUnit(word, kind, size) if is_known and kind != PIECES else None
