"""Show a number as its format does, where that changes what it means."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache, partial
from typing import Any

from ..cell import Amount, Cell, Labelled, Month, Percentage, Shown, cell_of
from ..measures import CURRENCY
from ..units import span_in, unit_of

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[[<>=][^\]]*\]")
_DIGITS = ("0", "#", "?")
_OF_A_DATE = frozenset("dmyhs")
_JOINS_A_CODE = ("-", "_", ".")


def shown(value: Any, number_format: str) -> Cell:
    show = _way_to_show(number_format) if type(value) in (int, float) else None
    if show:
        return show(value)
    if isinstance(value, date) and _hides_the_day(number_format):
        return Month(cell_of(value))
    return cell_of(value)


def changes_meaning(number_format: str) -> bool:
    return _way_to_show(number_format) is not None or _hides_the_day(number_format)


def percentage(value: float) -> Percentage:
    return Percentage.of(value, f"{100 * value:.12g}%")


def _tokens(number_format: str) -> list[str]:
    """Give the format of positive numbers, without colours and padding. Quoted text stays quoted."""
    tokens = _TOKEN.findall(number_format)
    if ";" in tokens:
        tokens = tokens[: tokens.index(";")]
    return ["#" if token.lower() == "general" else token for token in tokens if token[0] not in "[_*"]


@lru_cache(1024)
def _hides_the_day(number_format: str) -> bool:
    is_elapsed_time = re.search(r"\[[hms]+\]", number_format, re.IGNORECASE)
    letters = _OF_A_DATE.intersection(map(str.lower, _tokens(number_format)))
    return letters in ({"m"}, {"m", "y"}) and not is_elapsed_time


@lru_cache(1024)
def _way_to_show(number_format: str) -> Callable[[float], Cell] | None:
    """Give None if the number stays what it is."""
    tokens = _tokens(number_format)
    if "%" in tokens:  # a quoted or escaped % is only a label
        return percentage
    places = [n for n, token in enumerate(tokens) if token in _DIGITS]
    if _CONDITION.search(number_format):
        return _way_for_all_sections(number_format)
    if not places or "[$" in number_format:  # a currency
        return None
    before = _text(tokens[: places[0]])
    digits = tokens[places[0] : places[-1] + 1]
    after = _text(tokens[places[-1] + 1 :]).lstrip(",")
    unit = after.strip().removeprefix("/ ").strip()
    if span_in(unit) and not after.startswith(_JOINS_A_CODE) and not before.strip():
        return partial(Amount.in_unit, unit=unit)
    if _is_code(before, digits, after):
        return partial(_code, tokens)
    is_scaled = tokens[places[-1] + 1 : places[-1] + 2] == [","]  # so that 1500 shows as 1.5 k
    if re.search(r"[^\W\d]", CURRENCY.sub("", unit.lower())) and (unit_of(unit).per or not is_scaled):
        return partial(_labelled, unit)
    return None


def _way_for_all_sections(number_format: str) -> Callable[[float], Cell] | None:
    """Conditions may only choose between "hour" and "hours"."""
    sections = _CONDITION.sub("", number_format).split(";")
    samples = [shown(1, section) for section in sections if not set(_DIGITS).isdisjoint(_tokens(section))]
    units = [sample.unit if isinstance(sample, Amount) else "" for sample in samples]
    if not units or not all(units) or len(set(map(span_in, units))) > 1:
        return None
    return partial(Amount.in_unit, unit=units[-1])


def _is_code(before: str, digits: list[str], after: str) -> bool:
    """A code has no decimals or thousands. It is padded, or has letters in front or a mark within."""
    if not {".", ",", "/", "E", "e"}.isdisjoint(digits) or CURRENCY.search(f"{before} {after}".lower()):
        return False
    is_padded = digits.count("0") > 1
    has_mark = bool(_text([token for token in digits if token not in _DIGITS]).strip())
    has_ending = after.startswith(_JOINS_A_CODE) and any(map(str.isalnum, after))
    return is_padded or has_mark or has_ending or any(map(str.isalnum, before))


def _text(tokens: list[str]) -> str:
    return "".join(token.strip('"') if token[0] == '"' else token[-1] for token in tokens)


def _code(tokens: list[str], value: float) -> Cell:
    """Fill the format's places from the right. The first one takes all the digits that are left."""
    if value < 0 or not float(value).is_integer():
        return cell_of(value)
    digits = str(int(value))
    first = next(n for n, token in enumerate(tokens) if token in _DIGITS)
    parts = []
    for n, token in reversed(list(enumerate(tokens))):
        if token in _DIGITS:
            taken = digits if n == first else digits[-1:]
            digits = digits.removesuffix(taken)
            parts.append(taken or ("0" if token == "0" else ""))
        else:
            parts.append(_text([token]))
    return Shown.of(value, "".join(reversed(parts)).strip())


def _labelled(unit: str, value: float) -> Labelled:
    cell = Labelled(value)
    cell.unit = unit
    return cell
