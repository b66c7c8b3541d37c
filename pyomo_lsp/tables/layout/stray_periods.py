"""Keep a period with a spoilt heading from being dropped as if it were a description."""

import re
from difflib import SequenceMatcher, get_close_matches

from ...problem.errors import InputError
from ..cells.header import period_groups
from ..cells.numbers import BLANKS
from ..cells.period_words import MONTH_OF
from ..cells.table import Table
from ..cells.total_words import has_word_for_total, is_summary
from ..cells.units import plain
from ..cells.vocabulary import KNOWN_WORDS

_SUBTOTAL = re.compile(r"(\d{4})?[qh]\d(\d\d|\d{4})?|\d{4}")  # of a quarter, a half or a year
_TOO_WIDE = re.compile("#{3,}")  # what a spreadsheet shows for a date that does not fit
_NEARLY_THE_SAME = 0.75  # the share of letters that a slip of the finger leaves
_NEARLY_A_MONTH = 0.6  # two letters of three
_SHORTEST_TELLING = 5  # characters; a shorter heading, such as A1, is like W1 by chance


def check_stray_periods(table: Table, columns: list[int]) -> None:
    """Refuse a column of numbers that is surely meant as one of the periods, and warn of one that may be."""
    shapes = {_without_digits(table.headings[c]) for c in columns} - {"0"}
    for c in table.spare_columns():
        heading = table.headings[c]
        if _is_no_period(table, c) or not table.is_numeric(c):
            continue
        neighbour = table.headings[columns[0] if c < columns[0] else columns[-1]]
        is_at_an_end = c in (columns[0] - 1, columns[-1] + 1)
        is_among = columns[0] < c < columns[-1] or _without_digits(heading) in shapes
        is_other_period = period_groups([heading]).keys() & {"date", "week", "month", "m", "w"}
        if is_among or is_other_period or (is_at_an_end and _is_spoilt(heading, neighbour)):
            raise InputError(
                f"{table.place(None, c)} is not a period like {table.title(columns[0])}; "
                "correct its heading, or leave it out with --ignore-column"
            )
        if is_at_an_end and _may_be_spoilt(heading, neighbour) and (heading or c > 0):
            or_ignore = ", or say so with --ignore-column" if heading else ""
            table.warnings.append(
                f"column {table.title(c)} is ignored, but stands next to the periods; if it is one, head it "
                f"like {neighbour!r}{or_ignore}."
            )


def _is_no_period(table: Table, column: int) -> bool:
    heading = table.headings[column]
    word = table.words[column]
    is_ignored = not word and (heading in table.dialect.ignored or bool(re.search(r"\w", heading)))
    is_total = is_summary(heading) or has_word_for_total(heading) or bool(_SUBTOTAL.fullmatch(word))
    return is_ignored or word in KNOWN_WORDS or is_total


def _is_spoilt(heading: str, neighbour: str) -> bool:
    if _TOO_WIDE.fullmatch(heading):
        return True
    if len(heading) < _SHORTEST_TELLING or not re.search(r"\d", heading):
        return False
    own, other = _without_digits(heading).lower(), _without_digits(neighbour).lower()
    has_same_form = re.sub(r"[^\W\d]", "a", own) == re.sub(r"[^\W\d]", "a", other)
    return has_same_form or SequenceMatcher(None, own, other).ratio() >= _NEARLY_THE_SAME


def _may_be_spoilt(heading: str, neighbour: str) -> bool:
    if not re.search(r"[^\W\d]", heading) or re.search(r"\d", heading) or heading.lower() in BLANKS:
        return True
    if re.search(r"\d", neighbour):  # its number may be lost, or typed as a letter
        start = re.match(r"\D*", neighbour.lower())
        return bool(start and start[0] and _is_nearly(heading.lower(), start[0].strip(" -")))
    month = MONTH_OF.get(plain(neighbour).strip(". "))
    next_to_it = [name for name, own in MONTH_OF.items() if month and (own - month) % 12 in (1, 11)]
    return bool(get_close_matches(plain(heading), next_to_it, 1, _NEARLY_A_MONTH))


def _is_nearly(heading: str, stem: str) -> bool:
    return stem in (heading, heading[:-1].strip(" -"))


def _without_digits(heading: str) -> str:
    return re.sub(r"\d+", "0", heading)
