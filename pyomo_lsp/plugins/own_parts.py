"""The instance that a model from this package stands for now, after the caller's changes to its own parts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..methods.piecewise import CAPACITY_ROWS, SERVICE_ROWS, own_blocks
from ..models.checksum import CHORDS, chord_checksum
from ..models.data import problem_data
from ..models.materials import reserved_range
from ..models.own_parts import no_longer_as_built, was_built
from ..models.parameters import optional
from ..problem.arrays import Floats
from ..problem.ceilings import most_needed
from ..problem.errors import InputError, blaming, quoted
from ..problem.instance import Instance, shop_of

_MAY_BE_DROPPED = (*CAPACITY_ROWS, *SERVICE_ROWS, "within_store")
"""One that has been changed counts as dropped, and is then read like any row of the caller's."""
_IN_THE_ORDER_OF_A_PLAN = ("ITEMS", "ROUTES")
"""A plan has no names, so in any other order one item's lots would be loaded into another."""
_INNER_BINARIES = ("segment_used", "lot_is_made", "span_used", "below_threshold")
_INNER_AMOUNTS = {
    "carried_through": 1,
    "machine_runs_through": 1,
    "overflow": None,
    "level_weight": None,
    "tie_weight": None,
}
"""Continuous variables from 0, each with its upper bound."""
_ALL_BUT_ZERO = 1e-12


@dataclass(frozen=True)
class _CapacityParts:
    """The names of the components that state capacity."""

    rows: str
    capacity: str
    overtime: str


_OF_ONE_MACHINE = _CapacityParts(rows="within_capacity", capacity="capacity", overtime="load_above_capacity")
_OF_RESOURCES = _CapacityParts(
    rows="within_resource_capacity", capacity="resource_capacity", overtime="resource_load_above_capacity"
)


def refusal(cause: str) -> InputError:
    return InputError(f"lsp.decomposition cannot solve this model: {cause}; use lsp.fix_and_optimize")


def own_block(model: Any) -> Any:
    """Find the one block from this package, and refuse it unless its own parts still state an instance."""
    blocks = own_blocks(model)
    if len(blocks) != 1:
        raise refusal(f"it holds {len(blocks)} models from build_model, beta_model or gamma_model, not one")
    check_data(blocks[0])
    check_structure(blocks[0])
    return blocks[0]


def check_data(block: Any) -> None:
    """Refuse a block whose data is not its instance's, but for the parameters that are mutable."""
    for name, part in block._own_parts.items():
        is_cost = name.endswith("_cost")  # these may go, since they are read from the objective
        if part.ctype in (pyo.Set, pyo.Var, pyo.Param) and not is_cost and block.component(name) is not part:
            raise refusal(f"its own {name} was removed")
    instance = block.source_instance.value
    if not isinstance(instance, Instance):
        raise refusal("its data does not come from pyomo_data")
    for name, expected in problem_data(shop_of(instance)).items():
        part = block._own_parts.get(name)
        if part is None:  # an earlier release pickled the model, whose instance has no such data
            continue
        if name in _IN_THE_ORDER_OF_A_PLAN:
            is_same = list(part) == list(expected[None])
        elif part.ctype is pyo.Set:
            is_same = set(part) == set(expected[None])
        else:
            is_same = part.mutable or _entries(part) == expected
        if not is_same:
            raise refusal(f"its {name} is not that of the instance given to pyomo_data")


def check_structure(block: Any) -> None:
    """Refuse a block whose approximation, rows or inner variables were changed. `check_data` comes first."""
    _check_chords(block)
    _check_big_ms(block)
    _check_rows(block)
    _check_inner_variables(block)


def _check_chords(block: Any) -> None:
    parts = block._own_parts
    if "chord_checksum" not in parts or not parts["chord_checksum"].value:
        return
    tables = {name: _entries(part) for name, part in parts.items() if name in CHORDS}
    if chord_checksum(tables) != parts["chord_checksum"].value:
        raise refusal(
            f"one of its {', '.join(name for name in CHORDS if name in tables)} is not as pyomo_data gave it"
        )


def _check_big_ms(block: Any) -> None:
    """A big-M may be raised, but not past a `max_lot`, which it enforces."""
    shop = shop_of(block.source_instance.value)
    _, max_lot = shop.lot_range
    most = np.where(shop.is_free, max_lot[:, :, None], np.inf)
    needed = np.minimum(most_needed(shop)[:, None, None], most)
    least = np.where(shop.is_free, needed, shop.firm_plan.route_production)
    lows = least[shop.has_route].flat
    highs = most[shop.has_route].flat
    for lot, low, high in zip(block.LOT_SLOTS, lows, highs, strict=True):
        if not low <= block.largest_lot[lot] <= high:
            raise refusal(f"its largest_lot[{_written(lot)}] is not as pyomo_data gave it")


def _check_rows(block: Any) -> None:
    for name, part in block._own_parts.items():
        if part.ctype not in (pyo.Constraint, pyo.Expression) or name in _MAY_BE_DROPPED:
            continue
        kind = "constraint" if part.ctype is pyo.Constraint else "expression"
        if not was_built(block, name):
            raise refusal(f"its own {kind} {name} was removed")
        if changed := no_longer_as_built(block, name):
            raise refusal(
                f"its own {kind} {name}[{_written(changed[0])}] was changed, removed or switched off"
            )


def _check_inner_variables(block: Any) -> None:
    """These are the ones that the method has no place for."""
    parts = block._own_parts
    for fill in parts["fill"].values():
        _check_range(fill, block.width[fill.index()], has_its_domain=fill.is_continuous())
    for index, reserved in parts.get("reserved", {}).items():
        least, _ = reserved_range(block, *index)
        _check_range(reserved, None, has_its_domain=reserved.is_continuous(), least=least)
    for packs in parts.get("packs_in_lot", {}).values():
        _check_range(packs, None, has_its_domain=packs.is_integer())
    for name in _INNER_BINARIES:
        for binary in parts.get(name, {}).values():
            _check_range(binary, 1, has_its_domain=binary.is_integer())
    for name, most in _INNER_AMOUNTS.items():
        for variable in parts.get(name, {}).values():
            _check_range(variable, most, has_its_domain=variable.is_continuous())


def _check_range(variable: Any, most: float | None, *, has_its_domain: bool, least: float | None = 0) -> None:
    if variable.fixed or not has_its_domain or variable.bounds != (least, most):
        raise refusal(
            f"{variable.name} is fixed, or has other bounds or another domain, but is one of the model's "
            "inner variables"
        )


def current_instance(block: Any) -> Instance:
    """Read capacity, space and service as they now stand. Costs are left to be read from the objective."""
    instance = _with_current_capacity(block.source_instance.value, block)
    instance = _with_current_stores(instance, block)
    instance = _with_current_target(instance, block)
    instance = _with_current_group_targets(instance, block)
    return _without_dropped_service(instance, block)


def idle_overtime(block: Any) -> set[int]:
    """Give the `id` of each overtime or overflow variable whose row is gone."""
    idle = set()
    for names in (_OF_ONE_MACHINE, _OF_RESOURCES):
        overtime = block._own_parts[names.overtime]
        idle |= {id(overtime[index]) for index in _dropped(block, names.rows, list(overtime))}
    overflow = block._own_parts.get("overflow", {})
    idle |= {id(overflow[index]) for index in _dropped(block, "within_store", list(overflow))}
    return idle


def _with_current_capacity(instance: Instance, block: Any) -> Instance:
    periods = sorted(block.PERIODS)
    if not shop_of(instance).is_routed:
        capacity, overtime = _capacity_and_overtime(block, _OF_ONE_MACHINE, periods)
        return replace(instance, capacity=capacity, overtime=overtime)
    resources = []
    for resource in instance.resources:
        indices = [(resource.name, period) for period in periods]
        capacity, overtime = _capacity_and_overtime(block, _OF_RESOURCES, indices)
        resources.append(replace(resource, capacity=capacity, overtime=overtime))
    return replace(instance, resources=tuple(resources))


def _capacity_and_overtime(block: Any, names: _CapacityParts, indices: list[Any]) -> tuple[Floats, Floats]:
    """Read both by period, for the resource that has these `indices` in the model."""
    overtime = block._own_parts[names.overtime]
    most_overtime = [_most_overtime(overtime[index]) if index in overtime else 0 for index in indices]
    return _limits(block, names.rows, names.capacity, indices), np.array(most_overtime, float)


def _with_current_stores(instance: Instance, block: Any) -> Instance:
    stores = []
    for store in instance.stores:
        indices = [(store.name, period) for period in sorted(block.PERIODS)]
        stores.append(replace(store, capacity=_limits(block, "within_store", "store_capacity", indices)))
    return replace(instance, stores=tuple(stores)) if stores else instance


def _limits(block: Any, rows: str, parameter: str, indices: list[Any]) -> Floats:
    """Read a capacity, which is infinite where its row is gone."""
    capacity = block._own_parts[parameter]
    dropped = _dropped(block, rows, indices)
    sizes = [np.inf if index in dropped else _number(capacity[index]) for index in indices]
    for index, size in zip(indices, sizes, strict=True):
        if not size >= 0:
            raise InputError(f"{capacity[index].name} must be 0 or more, not {size}")
    return np.array(sizes, float)


def _most_overtime(variable: Any) -> float:
    least = variable.value if variable.fixed else variable.lb
    if least != 0 or not variable.is_continuous():
        raise refusal(f"{variable.name} does not start at 0, or is not continuous")
    if variable.fixed:
        return 0.0
    return np.inf if variable.ub is None else variable.ub


def _with_current_target(instance: Instance, block: Any) -> Instance:
    """γ can be below 0, so a target of 0 still binds. One below 0 is left to the audit."""
    target = _number(block.target) or _ALL_BUT_ZERO
    if target > 0:
        with blaming("model.target"):
            return instance.with_service(target=target)
    return _without_target(instance)


def _with_current_group_targets(instance: Instance, block: Any) -> Instance:
    """They are read like the plant's. A group whose row is gone has none."""
    groups = list(optional(block, "GROUPS"))
    if not groups:
        return instance
    dropped = _dropped(block, "group_service", groups)
    levels = {name: _number(block.group_target[name]) or _ALL_BUT_ZERO for name in groups}
    targets = {name: level for name, level in levels.items() if name not in dropped and not level < 0}
    with blaming("model.group_target"):
        return instance.with_service(groups=targets)


def _without_dropped_service(instance: Instance, block: Any) -> Instance:
    if instance.service.scope == "aggregate" and _dropped(block, "aggregate_service", [None]):
        instance = _without_target(instance)
    dropped = _dropped(block, "item_service", list(instance.item_names))
    floors = instance.min_service
    if dropped and instance.service.scope == "separate":  # the other items keep the target as their floor
        floors = np.maximum(floors, instance.service.target or -np.inf)
        instance = _without_target(instance)
    is_dropped = [name in dropped for name in instance.item_names]
    return replace(instance, min_service=np.where(is_dropped, -np.inf, floors))


def _without_target(instance: Instance) -> Instance:
    return replace(instance, service=replace(instance.service, target=None))


def _dropped(block: Any, family: str, indices: list[Any]) -> set[Any]:
    """Pick those of the `indices` whose own row is no longer there as it was built."""
    if not was_built(block, family):
        return set(indices)
    return set(indices).intersection(no_longer_as_built(block, family))


def _entries(parameter: Any) -> dict[Any, Any]:
    # Pyomo 6.9 raises an error for a scalar that has no value.
    return parameter.extract_values_sparse() if len(parameter) else {}


def _number(parameter: Any) -> float:
    try:
        return float(pyo.value(parameter.value))
    except (TypeError, ValueError):
        raise InputError(f"{parameter.name} must be a number, not {quoted(parameter.value)}") from None


def _written(index: Any) -> str:
    """Write an index as Pyomo does between its brackets."""
    return ",".join(map(str, index)) if isinstance(index, tuple) else str(index)
