"""The words with which spreadsheets and reports label their totals, in many languages."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Mask
from ..cells.table import Table
from ..cells.units import plain
from ..cells.vocabulary import is_total, mentions_total, word

_SURE = plain(
    "zwischensumme|teilsumme|teilergebnis|zwischenergebnis|zwischentotal|endsumme|ergebnis|insgesamt"
    "|sous.?total|total.?g[ée]n[ée]ral|total.?geral|total.?parcial|gran.?total|suma.?total|totales"
    "|subtotale|totale.?(complessivo|parziale|generale)|subtotaal|eindtotaal|overall.?result"
    "|totalt|delsumma|totalsumma|delsum|totalsum|hovedtotal|yhteensä|välisumma|razem|ogółem|suma.?końcowa"
    "|celkem|mezisoučet|celkový.?součet|összesen|végösszeg|részösszeg|(ara.?|genel.?)?toplam"
    "|итого|всего|общий.?итог|σύνολο"
)
_MAY_BE_NAMES = plain("result|resultat|résultat|resultado|somme|somma|suma|summa|soma|i alt|итог")
"""Brands have these names too, so such a row must add up."""
_UNSPACED = plain("合計|小計|総計|集計|總計|合计|小计|总计|汇总|합계|소계|총합계|요약")
_IS_TOTAL = re.compile(rf"\W*({_SURE}|{_UNSPACED})\W*")
_MENTION = re.compile(rf"\b({_SURE}|{_MAY_BE_NAMES})\b|{_UNSPACED}")
PIVOT_HEADINGS = (
    "rowlabels", "zeilenbeschriftungen", "etiquettesdelignes", "etiquetasdefila", "etichettediriga",
    "rijlabels", "rotulosdelinha", "radetiketter", "etykietywierszy",
)  # fmt: skip
_ROWS_SAMPLED = 1000  # at each end: subtotals come up again and again, and a grand total is first or last


class Said(NamedTuple):
    """These tell by row whether a label is nothing but a word for a total, and whether it has one."""

    plainly: Mask
    in_part: Mask


def says_total(label: str) -> bool:
    """Tell whether a label is nothing but a word for a total."""
    return is_total(label) or bool(_IS_TOTAL.fullmatch(plain(label)))


def hints_at_total(label: str) -> bool:
    """This holds for Excel's "Pots Total", but also for an oil called "Total 5W-30"."""
    return mentions_total(label) or is_total(label) or bool(_MENTION.search(plain(label)))


def totalled_names(label: str) -> list[str]:
    """Give what may be totalled under a label of several words: all but its first word, or its last."""
    words = label.split()
    ends = ((words[0], words[1:]), (words[-1], words[:-1])) if len(words) > 1 else ()
    return [" ".join(rest).strip(":- ") for end, rest in ends if hints_at_total(end)]


def is_pivot(table: Table) -> bool:
    """A compact pivot table has its groups and their members in one column, under a heading of its own."""
    return any(word(heading) in PIVOT_HEADINGS for heading in table.headings)


def said_in(table: Table, columns: Iterable[int]) -> Said:
    """Find the rows that speak of a total in any of the `columns`."""
    plainly = np.zeros(len(table.cells), bool)
    in_part = np.zeros(len(table.cells), bool)
    for column in columns:
        cells = table.cells[:, column]
        if not _hinting({*cells[:_ROWS_SAMPLED], *cells[-_ROWS_SAMPLED:]}):
            continue
        hinting = _hinting(set(cells))
        saying = set(filter(says_total, hinting))
        in_part |= np.fromiter(map(hinting.__contains__, cells), bool)
        plainly |= np.fromiter(map(saying.__contains__, cells), bool)
    return Said(plainly, in_part)


def _hinting(cells: Iterable[object]) -> set[str]:
    return {cell for cell in cells if isinstance(cell, str) and hints_at_total(cell)}
