"""`generate`: a random instance of a named family."""

import re

from ..problem.errors import InputError, quoted
from ..problem.instance import Instance
from ..problem.parsing import whole_number
from ..problem.size_caps import check_size
from . import bills, thesis

_ALIASES = {"a": "a95", "b": "ps9"}
_TAKE_A_SIZE = ("tight", *bills.KINDS)


def generate(
    family: str = "ps9",
    *,
    items: int | None = None,
    periods: int | None = None,
    seed: int = 1,
    measure: str = "beta",
) -> Instance:
    """A random instance of set A (a90, a95), set B (ps1 … ps10), or the families tight, tree and works.

    The last three take a size, as in tight30x26. Tree and works have a bill, and also the measure "certain".
    """
    name, usual_items, usual_periods = _name_and_size(family)
    items = whole_number("items", usual_items if items is None else items, 1)
    periods = whole_number("periods", usual_periods if periods is None else periods, 1)
    check_size(items, periods)
    draw = bills.draw_plant if name in bills.KINDS else thesis.draw_instance
    return draw(name, items=items, periods=periods, seed=whole_number("seed", seed, 0), measure=measure)


def _name_and_size(typed: str) -> tuple[str, int, int]:
    name = str(typed).strip().lower()
    name = _ALIASES.get(name, name)
    sized = re.fullmatch(r"(?P<name>[a-z]+)(?P<items>\d{1,9})x(?P<periods>\d{1,9})", name)
    if sized and sized["name"] in _TAKE_A_SIZE:
        return sized["name"], int(sized["items"]), int(sized["periods"])
    if name in bills.KINDS:
        return name, bills.USUAL_ITEMS, bills.USUAL_PERIODS
    if name in thesis.FAMILIES:
        return name, thesis.FAMILIES[name].items, thesis.FAMILIES[name].periods
    raise InputError(
        f"family {quoted(typed)} is not known; use a90, a95, ps1 … ps10, or tight, tree or works, "
        "which take a size as in tight30x26"
    )
