"""Read what stands above a bill's header: the product, and how many of it the quantities are for."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ....problem.arrays import Indices
from ...cells.cell import filled_texts
from ...cells.table import Table
from ...cells.vocabulary import ROLES, word
from ...layout.names import case_key
from .measures import is_unit

_GAP = "  "  # between cells, or between the fields of a printed list
_REQUIRED = r"\b(?:(?:reqd|req|required)\.? ?(?:qty|quantity)|einsatzmenge|bedarfsmenge)"
_BASE = (
    r"\b(?:(?:base|batch|output) ?(?:qty|quantity)|batch size|basismenge|quantit[eé] de base|cantidad base)"
    r"|(?:^|(?<=  ))(?:quantity|qty|menge|quantit[eé]|cantidad)"
)
_AMOUNT = (
    r"\.?\s*(?:\(\s*(?P<unit>\w*)\s*\))?[\s:=]*"
    r"(?P<number>\d+(?:[.,]\d+|[ \xa0'’]\d{3})*)\s*(?P<next_word>\w*)"
)
_BATCHES = [re.compile(f"(?P<label>{label}){_AMOUNT}", re.IGNORECASE) for label in (_REQUIRED, _BASE)]
"""The first that fits counts: SAP states both, and lists what the required quantity takes."""
_RULE = re.compile(r"[-=_+:|]{3,}")


class Batch(NamedTuple):
    """The `number` is still text, since the table must settle the decimal mark."""

    label: str
    number: str
    unit: str


class Title(NamedTuple):
    """`rows` have the texts of the filled cells. `header_row` is that below them, as the file counts."""

    rows: list[list[str]]
    header_row: int

    def batch(self) -> Batch | None:
        for pattern in _BATCHES:
            for row in self.rows:
                if found := pattern.search(_GAP.join(row)):
                    unit = found["unit"] or found["next_word"]
                    return Batch(found["label"], found["number"], unit if is_unit(unit) else "")
        return None

    def mentioned(self, names: Iterable[str]) -> list[str]:
        """Give those of the `names` that stand in the title."""
        keys = {case_key(part) for field in self._texts() for part in (field, *field.split())}
        return [name for name in names if case_key(name) in keys]

    def product(self, products: Sequence[str], components: Iterable[str]) -> str:
        """Give the one of the `products` that the title mentions and that is no component, or else ""."""
        below = set(map(case_key, components))
        found = [name for name in self.mentioned(products) if case_key(name) not in below]
        return found[0] if len(found) == 1 else ""

    def labelled_item(self) -> str:
        """Give what follows a label such as "Material", or else ""."""
        fields = self._texts()
        return next(
            (fields[n + 1] for n, label in enumerate(fields[:-1]) if word(label) in ROLES["item"]), ""
        )

    def _texts(self) -> list[str]:
        """The batch is left out, since its number could pass for an item's."""
        text = _GAP.join(_GAP.join(row) for row in self.rows)
        for pattern in _BATCHES:
            text = pattern.sub(r"\g<next_word>", text)
        return [field for field in re.split(r":?\s\s+|: ", text) if field]


class Titles:
    """A file may hold several listings, each under a title and a header of its own.

    The later titles, and the ruled lines of a printed list, are taken out of the table.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        table.keep_rows(~np.array([_is_rule(row) for row in table.cells.tolist()], bool))
        self.all = [Title(table.title_rows, table.header_row)]
        is_title = np.zeros(len(table.cells), bool)
        for header_row in table.repeated_header_rows:
            start = end = int(np.searchsorted(table.row_numbers, header_row))
            while start > 0 and not is_title[start - 1] and self._is_title_row(start - 1):
                start -= 1
            if start < end:
                is_title[start:end] = True
                self.all.append(Title([filled_texts(row) for row in table.cells[start:end]], header_row))
        table.keep_rows(~is_title)

    def by_row(self) -> Indices:
        """Give the position in `all` of the title that each row of the table stands under."""
        return np.searchsorted([title.header_row for title in self.all], self._table.row_numbers) - 1

    def _is_title_row(self, row: int) -> bool:
        """A later title has the labels of the first, and may state a batch where that has none."""
        texts = filled_texts(self._table.cells[row])
        if any(pattern.match(_GAP.join(texts)) for pattern in _BATCHES):
            return True
        return any(
            _first_word(texts) == _first_word(first) and len(texts) <= len(first)
            for first in self._table.title_rows
        )


def _is_rule(row: list[str | float]) -> bool:
    return all(cell == "" or (isinstance(cell, str) and _RULE.fullmatch(cell)) for cell in row)


def _first_word(texts: list[str]) -> str:
    found = re.search(r"[^\W\d]+", " ".join(texts))
    return found[0] if found else ""
