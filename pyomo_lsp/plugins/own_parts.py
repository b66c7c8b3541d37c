"""The instance that a model from this package stands for now, after the caller's changes to its own parts."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..methods.piecewise import own_blocks
from ..models.data import CHORDS, chord_checksum, problem_data
from ..models.own_parts import no_longer_as_built, was_built
from ..problem.arrays import Array
from ..problem.errors import InputError, blaming, quoted
from ..problem.instance import Instance, shop_of

_MAY_BE_DROPPED = ("within_capacity", "within_resource_capacity", "aggregate_service", "item_service")
"""One that has been changed counts as dropped, and is then read like any row of the caller's."""
_ALL_BUT_ZERO = 1e-12


def refusal(cause: str) -> InputError:
    return InputError(f"lsp.decomposition cannot solve this model: {cause}; use lsp.fix_and_optimize")


def own_block(model: Any) -> Any:
    """The one block from this package, if its own parts still state a problem that the method can solve."""
    if len(blocks := own_blocks(model)) != 1:
        raise refusal(f"it holds {len(blocks)} models from build_model, beta_model or gamma_model, not one")
    block = blocks[0]
    _check_nothing_is_missing(block)
    if not isinstance(block.source_instance.value, Instance):
        raise refusal("its data does not come from pyomo_data")
    _check_data(block)
    _check_approximation(block)
    _check_rows(block)
    _check_inner_variables(block)
    return block


def _check_nothing_is_missing(block: Any) -> None:
    """Costs may go, since they are read from the objective."""
    for name, part in block._own_parts.items():
        is_needed = part.ctype in (pyo.Set, pyo.Var, pyo.Param) and not name.endswith("_cost")
        if is_needed and block.component(name) is not part:
            raise refusal(f"its own {name} was removed")


def _check_data(block: Any) -> None:
    """The method reads the instance, so what cannot be changed in the model must still be the instance's."""
    for name, expected in problem_data(shop_of(block.source_instance.value)).items():
        part = block._own_parts[name]
        if part.ctype is pyo.Set:
            is_same = set(part) == set(expected[None])
        else:
            is_same = part.mutable or _entries(part) == expected
        if not is_same:
            raise refusal(f"its {name} is not that of the instance given to pyomo_data")


def _check_approximation(block: Any) -> None:
    """A big-M may be raised, but not past a `max_lot`, which it enforces."""
    parts, shop = block._own_parts, shop_of(block.source_instance.value)
    if "chord_checksum" in parts and (expected := parts["chord_checksum"].value):
        tables = {name: _entries(part) for name, part in parts.items() if name in CHORDS}
        if chord_checksum(tables) != expected:
            raise refusal(f"one of its {', '.join(CHORDS)} is not as pyomo_data gave it")
    most = np.where(shop.is_free, shop.lot_range[1][:, :, None], np.inf)
    needed = np.minimum(shop.most_needed[:, None, None], most)
    least = np.where(shop.is_free, needed, shop.firm_plan.route_production)
    ranges = zip(least[shop.has_route].flat, most[shop.has_route].flat, strict=True)
    for lot, (low, high) in zip(block.LOT_SLOTS, ranges, strict=True):
        if not low <= block.largest_lot[lot] <= high:
            raise refusal(f"its largest_lot[{_place(lot)}] is not as pyomo_data gave it")


def _entries(parameter: Any) -> dict[Any, Any]:
    # Pyomo 6.9 raises an error for a scalar that has no value.
    return parameter.extract_values_sparse() if len(parameter) else {}


def _place(index: Any) -> str:
    return ",".join(map(str, index if isinstance(index, tuple) else [index]))


def _check_rows(block: Any) -> None:
    for name, part in block._own_parts.items():
        if part.ctype not in (pyo.Constraint, pyo.Expression) or name in _MAY_BE_DROPPED:
            continue
        kind = "constraint" if part.ctype is pyo.Constraint else "expression"
        if not was_built(block, name):
            raise refusal(f"its own {kind} {name} was removed")
        if changed := no_longer_as_built(block, name):
            raise refusal(f"its own {kind} {name}[{_place(changed[0])}] was changed, removed or switched off")


def _check_inner_variables(block: Any) -> None:
    """Those that the method has no place for."""
    for name in ("fill", "segment_used", "packs_in_lot"):
        for variable in block._own_parts.get(name, {}).values():
            if name == "fill":
                has_own_domain, most = variable.is_continuous(), block.width[variable.index()]
            else:
                has_own_domain, most = variable.is_integer(), 1 if name == "segment_used" else None
            if variable.fixed or not has_own_domain or variable.bounds != (0, most):
                raise refusal(
                    f"{variable.name} is fixed, or has other bounds or another domain, but belongs to the "
                    "approximation"
                )


def idle_overtime(block: Any) -> set[int]:
    """The `id` of each overtime variable whose capacity row is gone."""
    idle = set()
    for prefix in ("", "resource_"):
        used = block._own_parts[f"{prefix}load_above_capacity"]
        dropped = _dropped(block, f"within_{prefix}capacity", list(used))
        idle |= {id(variable) for variable, is_gone in zip(used.values(), dropped, strict=True) if is_gone}
    return idle


def _dropped(block: Any, name: str, indices: list[Any]) -> list[bool]:
    gone = set(no_longer_as_built(block, name))
    return [index in gone or not was_built(block, name) for index in indices]


def current_instance(block: Any) -> Instance:
    """Costs stay as they were, since they are read from the objective."""
    instance, periods = block.source_instance.value, sorted(block.PERIODS)
    if instance.resources:
        resources = [
            replace(own, **_machine(block, "resource_", [(own.name, t) for t in periods]))
            for own in instance.resources
        ]
        instance = replace(instance, resources=tuple(resources))
    else:
        instance = replace(instance, **_machine(block, "", periods))
    # γ can be below 0, so a target of 0 still binds. One below 0 is left to the audit.
    target = _number(block.target) or _ALL_BUT_ZERO
    with blaming("model.target"):
        instance = instance.with_service(target=target) if target > 0 else _without_target(instance)
    if instance.service.scope == "aggregate" and any(_dropped(block, "aggregate_service", [None])):
        instance = _without_target(instance)
    is_dropped = np.array(_dropped(block, "item_service", list(instance.item_names)))
    if is_dropped.any() and instance.service.scope == "separate":
        floors = np.maximum(instance.min_service, instance.service.target or -np.inf)
        instance = replace(_without_target(instance), min_service=floors)
    return replace(instance, min_service=np.where(is_dropped, -np.inf, instance.min_service))


def _number(parameter: Any) -> float:
    try:
        return float(pyo.value(parameter.value))
    except (TypeError, ValueError):
        raise InputError(f"{parameter.name} must be a number, not {quoted(parameter.value)}") from None


def _without_target(instance: Instance) -> Instance:
    return replace(instance, service=replace(instance.service, target=None))


def _machine(block: Any, prefix: str, places: list[Any]) -> dict[str, Array]:
    capacity, used = (block._own_parts[prefix + name] for name in ("capacity", "load_above_capacity"))
    dropped = _dropped(block, f"within_{prefix}capacity", places)
    sizes = [
        np.inf if is_gone else _number(capacity[at]) for at, is_gone in zip(places, dropped, strict=True)
    ]
    for at, size in zip(places, sizes, strict=True):
        if not size >= 0:
            raise InputError(f"{capacity[at].name} must be 0 or more, not {size}")
    for variable in used.values():
        if (variable.value if variable.fixed else variable.lb) != 0 or not variable.is_continuous():
            raise refusal(f"{variable.name} does not start at 0, or is not continuous")
    most = [
        0 if at not in used or used[at].fixed else np.inf if used[at].ub is None else used[at].ub
        for at in places
    ]
    return {"capacity": np.array(sizes, float), "overtime": np.array(most, float)}
