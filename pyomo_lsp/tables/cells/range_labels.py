"""Split a label that is a range of days, such as "01.03.-07.03.2027", into its first and its last date."""

import re
from collections.abc import Iterator

Parts = list[str]
"""The numbers and words of a date."""

_SEPARATOR = re.compile(r" ?(?:[-–—~/]|\.\.+|\b(?:to|thru|through|bis|au|al|a|tot)\b) ?")
_LEAD_IN = re.compile(r"^(?:[a-z]+\.? ?\d\d? ?[(:]|(?:from|vo[mn]|du|del|dal|van)\b)")  # "KW 9 (" or "from"
_PARTS_OF_A_DATE = 3


def parts_of(text: str) -> Parts:
    return re.findall(r"[0-9]+|[^\W\d_]+", text)


def range_ends(text: str) -> Iterator[tuple[Parts, Parts]]:
    """Give each pair of dates that the `text` may be. What one leaves out, it takes from the other."""
    text = _LEAD_IN.sub("", text)
    for separator in _SEPARATOR.finditer(text):
        first = parts_of(text[: separator.start()])
        last = parts_of(text[separator.end() :])
        if len(first) == len(last) == _PARTS_OF_A_DATE:
            yield first, last
        elif text.count(separator[0]) == 1:  # or it is a code, such as 10-20-03-27
            yield from _completed(first, last)


def _completed(first: Parts, last: Parts) -> Iterator[tuple[Parts, Parts]]:
    match first, last:
        case [month, day], [last_day, year] if month.isalpha():  # Mar 1-7, 2027
            yield [month, day, year], [month, last_day, year]
        case [_, _], [_, _, year]:  # 01.03.-07.03.2027
            yield [*first, year], last
        case [day], [_, month, year]:  # 1-7 Mar 2027
            yield [day, month, year], last
