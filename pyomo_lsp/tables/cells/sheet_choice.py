"""Choose the sheet that holds a table, by its title and by what its first rows look like."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ...problem.errors import InputError, listed
from .banners import table_spoken_of
from .bill_vocabulary import BILL_ROLES
from .cell import Formula, Rows, Score, text_of
from .header import find_header, most_periods
from .numbers import is_number
from .spellings import names_a_period, spelling
from .two_rows import read_header
from .units import plain
from .vocabulary import ROLES, word

_SCORE_OF_A_TABLE = 2  # known headings
_MOST_SHOWN = 4
_SHEET_WORDS = {
    "forecast": ROLES["mean"],
    "history": ["history", "saleshistory", "sales", "demand", "actuals", "orderlines", "historie", "absatz"],
    "std": ROLES["std"],
    "cumulative_std": ROLES["cumulative_std"],
    "items": ["items", "products", "parts", "skus", "costs", "itemdata", "masterdata", *ROLES["item"]],
    "capacity": [*ROLES["capacity"], "calendar", "machines", "resources"],
    "stock": ROLES["initial_inventory"],
    "orders": ["openorders", "receipts", "orders", "auftrage"],
    "firm": ["firm", "firmorders", "firmlots", "orders"],
    "routes": ["routes", "routing", "routings", "arbeitsplan"],
    "bom": ["bom", "boms", "bill", "billofmaterials", "components", "stuckliste", "nomenclature", "ldm"],
    "stores": ["stores", "warehouses", *ROLES["store"]],
    "plan": ["plan", *ROLES["production"]],
}
_OF_DEMAND = ("forecast", "history")
_OF_ANY_ROLE = {name for names in _SHEET_WORDS.values() for name in names}
_SUPERSEDED = re.compile(r"\b(old|previous|prior|last|backup|archiv\w*|alt|ancien\w*|anterior)\b")
_ITEM_DATA = ("holding_cost", "setup_cost", "unit_cost", "setup_time", "unit_time", "lead_time", "min_lot")
_TELLING_ROLES = {
    "items": (*_ITEM_DATA, "initial_inventory", "safety_stock", "lot_multiple"),
    "capacity": ("capacity", "overtime"),
    "stock": ("initial_inventory",),
    "orders": ("due",),
    "firm": ("start",),
    "routes": ("machine",),
    "stores": ("store",),
}
"""A column of one of these roles suits that table. The tables that are not listed have periods."""


class Choice(NamedTuple):
    """The `others` are the further sheets that hold a table."""

    title: str
    others: list[str]


class _Fitness(NamedTuple):
    """The greatest is the likeliest."""

    suits_the_role: bool
    is_table: bool
    by_title: int


def choose_sheet(
    titles: list[str], sample: Callable[[str], Rows], path: str, role: str, score: Score
) -> Choice:
    """Take the sheet named for its role, or else the one that suits it best. Refuse two that suit alike."""
    named = [own for name in _SHEET_WORDS[role] for own in titles if re.sub(r"[\W_]", "", plain(own)) == name]
    if len(titles) == 1 or (role == "plan" and named):
        return Choice((named or titles)[0], [])
    fitness = {title: _fitness(title, sample(title), role, score) for title in titles}
    tables = [title for title in titles if fitness[title].is_table]
    if role in _OF_DEMAND and any(own.suits_the_role and own.by_title >= 0 for own in fitness.values()):
        named = [own for own in named if fitness[own].is_table]  # a cover sheet may be called Forecast
    if named:
        best = max(named, key=lambda own: fitness[own].is_table)
    else:
        best = max(titles, key=fitness.__getitem__)
        rivals = [own for own in titles if _is_rival(own, best, fitness, role)]
        if fitness[best].suits_the_role and len(rivals) > 1:
            ways = " or ".join(f'"{path}#{own}"' for own in rivals[:_MOST_SHOWN])
            raise InputError(
                f"the sheets {listed(rivals, 8)} could each be the {role} table; name one, as in {ways}"
            )
    return Choice(best, [title for title in tables if title != best])


def _is_rival(title: str, best: str, fitness: dict[str, _Fitness], role: str) -> bool:
    """Beside "Demand 2026", a sheet "2027" may be the forecast, although its title says less."""
    if fitness[title] == fitness[best]:
        return True
    is_later = 0 < _year(best) < _year(title)
    return role == "forecast" and is_later and fitness[title].suits_the_role and fitness[title].by_title >= 0


def _year(title: str) -> int:
    return max(map(int, re.findall(r"20\d\d", title)), default=0)


def _fitness(title: str, rows: Rows, role: str, score: Score) -> _Fitness:
    first = find_header(rows, ()).row
    if first < 0:
        return _Fitness(suits_the_role=False, is_table=False, by_title=-2)
    header = read_header(rows, first)
    body = [row for row in rows[header.last + 1 :] if row.count("") < len(row)]
    has_numbers = any(isinstance(cell, Formula) or is_number(text_of(cell)) for row in body for cell in row)
    is_table = bool(body) and (score(rows) >= _SCORE_OF_A_TABLE or _is_grid(header.headings, body))
    suits = is_table and has_numbers and _suits(role, header.headings, body)
    return _Fitness(suits, is_table and not _is_cover(header.headings), _by_title(title, role))


def _is_grid(headings: list[str], body: Rows) -> bool:
    """Without known headings, a table is known by rows that have numbers under words."""
    width = len(headings) - headings.count("")
    has_numbers = all(any(isinstance(cell, float) for cell in row) for row in body)
    return width > 1 and len(body) > 1 and has_numbers and not any(map(is_number, headings))


def _is_cover(headings: list[str]) -> bool:
    """On a cover sheet, a line such as "Date, 2026-12-01" looks like a header."""
    filled = [heading for heading in headings if heading]
    return len(filled) == 2 and names_a_period(filled[1]) and word(filled[0]) not in ROLES["item"]


def _suits(role: str, headings: list[str], body: Rows) -> bool:
    words = set(map(word, headings))
    if role == "bom":
        return not words.isdisjoint([*BILL_ROLES["parent"], *BILL_ROLES["level"]])
    if role in _TELLING_ROLES:
        return any(not words.isdisjoint(ROLES[own]) for own in _TELLING_ROLES[role])
    if len(most_periods(headings)) > 1:
        return True
    for column, heading in enumerate(headings):
        texts = [text_of(row[column]) for row in body if column < len(row)]
        is_period = spelling if word(heading) in ROLES["period"] else names_a_period
        if sum(1 for text in texts if is_period(text)) > max(len(body) / 2, 1):
            return True
    return False


def _by_title(title: str, role: str) -> int:
    """Give 1 if the title speaks of the role, and −1 if it speaks of something else."""
    text = " ".join(re.findall(r"[^\W\d_]+", plain(title)))
    words = {text.replace(" ", ""), *text.split()}
    if role != "history" and _SUPERSEDED.search(text):
        return -1
    if role in _OF_DEMAND and (spoken_of := table_spoken_of(text)):
        return 1 if spoken_of == role else -1
    if not words.isdisjoint(_SHEET_WORDS[role]):
        return 1
    return -1 if text.replace(" ", "") in _OF_ANY_ROLE else 0
