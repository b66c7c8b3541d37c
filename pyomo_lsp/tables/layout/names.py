"""Tell when two names are the same item."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import InputError, listed, quoted
from ..cells.table import Table
from ..cells.total_words import has_word_for_total

CODE_AND_NAME = re.compile(r"\[([^\]]+)\] (.*)")
"""Odoo writes a product as "[A1] Pot"."""


def name_key(name: str) -> str:
    """Programs differ in how they store an accented letter or a space."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ")


def case_key(name: str) -> str:
    """Typists differ in case and spacing, and a spreadsheet may put an apostrophe in front."""
    return " ".join(name_key(name).casefold().split()).lstrip("'")


def loose_key(name: str) -> str:
    """Give what is left of a name after a spreadsheet has taken it for a number."""
    return case_key(name).lstrip("'0")


def near_miss(name: str, others: Iterable[str]) -> str:
    """Give the words for a message that point to a name that is nearly this one, if there is any."""
    alike = [other for other in others if loose_key(other) == loose_key(name)]
    return f" (it has {quoted(alike[0])}, but names must match exactly)" if alike else ""


def numbered(names: list[str]) -> tuple[list[str], Indices]:
    """Give the distinct names as first spelt, and each one's position among them."""
    position: dict[str, int] = {}
    number = {name: position.setdefault(name_key(name), len(position)) for name in dict.fromkeys(names)}
    spelt = {k: name for name, k in reversed(number.items())}
    return [spelt[k] for k in range(len(position))], np.array([number[name] for name in names], int)


def positions(typed: Sequence[str], names: Sequence[str]) -> Indices:
    """Find each of `typed` in `names`, or give −1. Case counts only where it tells two names apart."""
    alike = Counter(map(case_key, names))
    exact = {name_key(name): k for k, name in enumerate(names)}
    loose = {case_key(name): k for k, name in enumerate(names) if alike[case_key(name)] == 1}
    found = {name: exact.get(name_key(name), loose.get(case_key(name), -1)) for name in set(typed)}
    return np.array([found[name] for name in typed], int)


def owners(table: Table, column: int | None, names: Sequence[str]) -> Indices:
    """Give each row's item, or −1. The table warns of the rows that match none."""
    typed = table.texts(column)
    if column is not None and len(names) > 1 and set(typed) == {""}:
        raise InputError(f"{table.place(0, column)}: the item is blank; fill it in")
    if len(set(typed)) == 1 and "" in (typed[0], names[0]):  # one series needs no name
        return np.zeros(len(typed), int)
    found = positions(typed, names)
    strays = [
        name for name in dict.fromkeys(np.array(typed, object)[found < 0]) if not has_word_for_total(name)
    ]
    if strays and names[0]:
        which = "rows that match no item are"
        if (found < 0).all():
            which = "no row matches an item, so the table is"
        table.warnings.append(f"{which} ignored: {listed(strays)}.{_hint(strays, names)}")
    return found


def _hint(strays: list[str], names: Sequence[str]) -> str:
    planned = {loose_key(name): name for name in names}
    for stray in strays:
        if loose_key(stray) in planned:
            return f" Is {quoted(stray)} meant to be {quoted(planned[loose_key(stray)])}?"
    return ""
