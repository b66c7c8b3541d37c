"""Read the units that headings and cells state, such as "(min)", "units/hour" or "per year"."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple


@dataclass(frozen=True)
class Span:
    """This is a length of time: `count` of a named unit."""

    name: str
    count: float = 1.0

    def __str__(self) -> str:
        return f"{self.name}s" if self.count == 1 else f"{self.count:g} {self.name}s"


@dataclass(frozen=True)
class Unit:
    """This is `span` for so many `pieces`, in each `per`.

    "Hours per day" has both, and "units/hour" only `per`.
    """

    span: Span | None = None
    per: Span | None = None
    pieces: float = 1.0
    is_percent: bool = False


class Split(NamedTuple):
    """This is the `rest` of a heading as one word, its unit, and whether that rest only counts pieces."""

    rest: str
    unit: Unit
    counts_pieces: bool


class Duration(NamedTuple):
    """The `number` is still text, since its table must settle the decimal mark."""

    number: str
    span: Span


SECONDS = {"second": 1.0, "minute": 60.0, "hour": 3600.0}
DAYS = {"day": 1.0, "week": 7.0, "month": 365 / 12, "quarter": 365 / 4, "year": 365.0}
MACHINE_TIMES = (*SECONDS, "shift")

_SPANS = {
    word: name
    for name, words in {
        "second": (
            "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos secondi"
        ),
        "minute": "min mins minute minutes minuten minuto minutos minuti mn",
        "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur uren",
        "shift": "shift shifts schicht schichten turno turnos",
        "day": "d day days tag tage tagen j jour jours dia dias giorno giorni gg dag dagen",
        "working day": "workday workdays wd",
        "week": "w wk wks week weeks woche wochen semaine semaines semana semanas settimana settimane weken",
        "month": "mo mth month months monat monate monaten mois mes meses mese mesi maand maanden",
        "quarter": "qtr quarter quarters quartal trimestre",
        "year": "y yr yrs year years jahr annee ano anno jaar annum",
        "period": "period periods periode perioden periodes periodo periodos bucket buckets",
    }.items()
    for word in words.split()
}
_PER = {"/", "per", "pro", "je", "par", "por", "al", "all"}
_PIECE = re.compile(
    r"units?|pieces?|pcs?|parts?|each|ea|items?|stuck|stk|st|unites?|unidad(es)?|piezas?|uds?|pezz[oi]|pz|stuks?"
)
_FILLER = re.compile(r"in|en|and|und|et|a|of|eur|euros?|usd|gbp|chf|calendar|[\d.,]+|%")
_PHRASES = {
    r"\bp\.? ?a\b\.?|\bann?u[ae]l\w*|\byearly|\bjahrlich\w*|(/|\bpar|\bper) ?an?\b": " per year ",
    r"\bmonthly|\bmonatlich\w*|\bmensu[ae]l\w*": " per month ",
    r"\bweekly|\bwochentlich\w*|\bhebdo\w*|\bsemanal": " per week ",
    r"\bdaily|\btaglich\w*|\bdiari[oa]|\bjournalier\w*": " per day ",
    r"\bhourly": " per hour ",
    r"\b[upq]ph\b": " units per hour ",
    r"(work(ing)?|business) ?days?|(arbeits|werk)tage?n?|jours ouvr\w+|dias (habiles|labora\w+)": " workday ",
    r"(?<=[a-z]{3})(?<!work)(hours|hrs|minutes|mins|seconds|secs|days|weeks|stunden|minuten|tage)\b": r" \1",
    r"\bthousand\b": "1000",
    r"\bhundred\b": "100",
}
_PIECES_PRICED = (10, 100, 1000, 10_000)  # as in "cost per 1000"; other numbers are part of a name
_LONGEST_HEADING = 200


def plain(text: str) -> str:
    """Give the text in lower case and without accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


@lru_cache(4096)
def split_unit(heading: str) -> Split:
    tokens = _tokens(heading)
    unit = Unit(is_percent="%" in tokens or "percent" in tokens)
    rest = []
    is_divisor = False  # whether a "per" is waiting for what follows
    count = 1.0
    for n, token in enumerate(tokens):
        following = tokens[n + 1] if n + 1 < len(tokens) else "/"
        is_qualifier = n == 0 and token in ("min", "std") and following not in _PER  # "min lot", "std cost"
        if token in _PER:
            is_divisor = True
        elif token[0].isdigit():
            number = float(re.sub(r"[.,](?=000$)", "", token).replace(",", "."))
            if following in _SPANS:
                count = number or 1.0
            elif number in _PIECES_PRICED and (is_divisor or _PIECE.fullmatch(following)):
                unit = replace(unit, pieces=number)
        elif token in _SPANS and not is_qualifier:
            span = Span(_SPANS[token], count)
            # "Time per piece (min)" is no rate, whereas "cost per piece and year" is for a year.
            is_for_a_piece = span.name in SECONDS and n > 0 and _PIECE.fullmatch(tokens[n - 1])
            unit = replace(unit, per=span) if is_divisor and not is_for_a_piece else replace(unit, span=span)
            is_divisor = False
            count = 1.0
        elif not (_FILLER.fullmatch(token) or (is_divisor and _PIECE.fullmatch(token))):
            rest.append(token)
            is_divisor = False
    return Split("".join(rest), unit, all(map(_PIECE.fullmatch, rest)))


def _tokens(heading: str) -> list[str]:
    """Give its words, numbers, slashes and percent signs, with phrases such as "p.a." spelt out."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST_HEADING])
    text = plain(spaced).replace("_", " ")
    for phrase, meaning in _PHRASES.items():
        text = re.sub(phrase, meaning, text)
    return re.findall(r"\d+(?:[.,]\d+)?|[^\W\d]+|[/%]", text)


def unit_of(heading: str) -> Unit:
    return split_unit(heading).unit


def span_in(text: str) -> Span | None:
    """Read text that is nothing but a length of time, such as "hours" or "7.5 h"."""
    rest, unit, _ = split_unit(text)
    return None if rest or unit.per else unit.span


def duration(text: str) -> Duration | None:
    """Read a cell such as "30 min", "2W" or "0:45". With a fraction, the last figure is seconds: "1:02.5"."""
    if clock := re.fullmatch(r"(?:(\d+):)?(\d+):(\d\d)[.,](\d+)", text):
        hours, minutes, seconds = map(int, clock.groups("0")[:3])
        fraction = clock[4].ljust(4, "0")  # three decimals could be thousands
        return Duration(f"{3600 * hours + 60 * minutes + seconds}.{fraction}", Span("second"))
    if clock := re.fullmatch(r"(\d+):(\d\d)(?::(\d\d))?", text):
        hours, minutes, seconds = map(int, clock.groups("0"))
        return Duration(str(3600 * hours + 60 * minutes + seconds), Span("second"))
    parts = re.fullmatch(r"([\d.,]+) ?([^\W\d][^\d]{0,20})", text)
    if parts and (span := span_in(parts[2])):
        return Duration(parts[1], span)
    return None
