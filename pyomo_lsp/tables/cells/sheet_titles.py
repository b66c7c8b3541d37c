"""Tell what the title of a sheet says of the table that is looked for."""

import re
from enum import IntEnum

from .past_or_future import table_spoken_of
from .units import plain
from .vocabulary import ROLES

OF_DEMAND = ("forecast", "history")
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
_OF_ANY_ROLE = {name for names in _SHEET_WORDS.values() for name in names}
_SUPERSEDED = re.compile(r"\b(old|previous|prior|last|backup|archiv\w*|alt|ancien\w*|anterior)\b")
_OF_A_VERSION = ("v", "version", "rev", "fy", "q", "final", "new", "current", "neu", "aktuell")


class Title(IntEnum):
    """The greatest is the likeliest. The examples are for a forecast."""

    OF_ANOTHER = 0  # Actuals 2026, Old forecast, Capacity
    SILENT = 1  # Sheet1
    MENTIONS_IT = 2  # Forecast north, but also Forecast accuracy
    NAMES_IT = 3  # Forecast 2027, Forecast v2


def named_for(role: str, titles: list[str]) -> list[str]:
    """Give the titles that are nothing but a name of the table, the most usual first."""
    return [own for name in _SHEET_WORDS[role] for own in titles if re.sub(r"[\W_]", "", plain(own)) == name]


def judge_title(title: str, role: str) -> Title:
    words = re.findall(r"[^\W\d_]+", plain(title))
    text = " ".join(words)
    telling = [own for own in words if own not in _OF_A_VERSION]
    spoken_of = table_spoken_of(text) if role in OF_DEMAND else None
    if (role != "history" and _SUPERSEDED.search(text)) or spoken_of not in (role, None):
        return Title.OF_ANOTHER
    if "".join(telling) in _SHEET_WORDS[role] or (spoken_of and len(telling) == 1):
        return Title.NAMES_IT
    if spoken_of or not set(words).isdisjoint(_SHEET_WORDS[role]):
        return Title.MENTIONS_IT
    return Title.OF_ANOTHER if "".join(words) in _OF_ANY_ROLE else Title.SILENT


def year_in(title: str) -> int:
    """Give 0 if there is none."""
    return max(map(int, re.findall(r"20\d\d", title)), default=0)
