"""Seeded random instances in the ranges of Sidhu (2024), section 4.1.1."""

import random
import re
from dataclasses import dataclass, replace

from ..problem.errors import InputError, quoted
from ..problem.instance import Instance
from ..problem.parsing import whole_number
from ..problem.size_caps import check_size

Range = tuple[int, int]


@dataclass(frozen=True)
class _Family:
    """The thesis gives no setup times or capacities. Capacity here is mean demand over utilisation."""

    items: int
    periods: int
    target: float
    utilisation_percent: Range | int = (60, 80)
    demand_mean: Range = (80, 240)
    demand_std: Range = (5, 25)
    holding_cost: Range = (2, 20)
    setup_cost: Range = (400, 1000)
    setup_time: Range = (5, 20)


_SET_A = _Family(4, 12, 0.95, 85, (100, 120), (2, 8), (4, 8), (4000, 6000))
_FAMILIES = {
    "a90": replace(_SET_A, target=0.90),
    "a95": _SET_A,
    "ps1": _Family(2, 18, 0.98),
    "ps2": _Family(3, 18, 0.98),
    "ps3": _Family(3, 15, 0.92),
    "ps4": _Family(3, 15, 0.92),
    "ps5": _Family(3, 17, 0.94),
    "ps6": _Family(4, 12, 0.96),
    "ps7": _Family(6, 12, 0.96),
    "ps8": _Family(4, 18, 0.98),
    "ps9": _Family(6, 18, 0.94),
    "ps10": _Family(8, 12, 0.94),
    "tight": _Family(10, 20, 0.95, 90, setup_cost=(3000, 9000)),
}
_ALIASES = {"a": "a95", "b": "ps9"}


def generate(
    family: str = "ps9",
    *,
    items: int | None = None,
    periods: int | None = None,
    seed: int = 1,
    measure: str = "beta",
) -> Instance:
    """A random instance of set A (a90, a95), set B (ps1 … ps10) or the tight family (tight, tight30x26)."""
    name = str(family).strip().lower()
    name = _ALIASES.get(name, name)
    if sized := re.fullmatch(r"tight(\d{1,9})x(\d{1,9})", name):
        name, spec = "tight", replace(_FAMILIES["tight"], items=int(sized[1]), periods=int(sized[2]))
    elif name in _FAMILIES:
        spec = _FAMILIES[name]
    else:
        raise InputError(
            f"family {quoted(family)} is not known; use a90, a95, ps1 … ps10, tight or tight30x26"
        )
    items = whole_number("items", spec.items if items is None else items, 1)
    periods = whole_number("periods", spec.periods if periods is None else periods, 1)
    check_size(items, periods)
    name += f"{items}x{periods}" if name == "tight" else ""
    rng = random.Random(f"{name}-{whole_number('seed', seed, 0)}")

    def draw(bounds: Range | int) -> int:
        # Of all its methods, Python promises a stable sequence only for random().
        return (
            bounds if isinstance(bounds, int) else bounds[0] + int(rng.random() * (bounds[1] - bounds[0] + 1))
        )

    utilisation = draw(spec.utilisation_percent) / 100
    rows, total_demand = [], 0
    for number in range(1, items + 1):
        series = {
            key: [draw(getattr(spec, key)) for _ in range(periods)] for key in ("demand_mean", "demand_std")
        }
        constants = {key: draw(getattr(spec, key)) for key in ("holding_cost", "setup_cost", "setup_time")}
        rows.append({"name": f"P{number}", **series, **constants})
        total_demand += sum(series["demand_mean"])
    return Instance.from_dict(
        {
            "name": f"{name}-{seed}",
            "capacity": round(total_demand / periods / utilisation),
            "service": {"measure": measure, "target": spec.target},
            "items": rows,
        }
    )
