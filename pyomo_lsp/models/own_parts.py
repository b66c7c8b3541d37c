"""What a model was built with, so that a caller's additions and changes can be told from it."""

from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numvalue import NumericConstant

from .parameters import Model

_RECORDER = "note_own_rows"


def keeping_own_parts(model: Model) -> Model:
    """Note the components now, since a caller may even reuse a name; and their rows once they are built."""
    if model.component(_RECORDER) is not None:
        model.del_component(_RECORDER)  # it has to come last
    model.add_component(_RECORDER, pyo.BuildAction(rule=_note_rows))
    model._own_parts = {component.local_name: component for component in model.component_objects()}
    return model


def _note_rows(m: Model) -> None:
    """Pyomo never changes an expression in place, so a row is unchanged while it holds the same object."""
    m._rows_as_built = {
        name: {index: member.expr for index, member in part.items()}
        for name, part in m._own_parts.items()
        if part.ctype in (pyo.Constraint, pyo.Expression) and part.parent_block() is m
    }


def _rows_as_built(block: Model) -> dict[str, dict[Any, Any]]:
    if not hasattr(block, "_rows_as_built"):  # a model that an earlier release pickled
        _note_rows(block)
    return block._rows_as_built


def was_built(block: Model, name: str) -> bool:
    """A family of rows was built unless the caller took it off the abstract model."""
    return name in _rows_as_built(block)


def is_as_built(block: Model, member: Any) -> bool:
    """Say whether a row or an expression is one of the block's own, and unchanged."""
    family = member.parent_component()
    if family is None or family.parent_block() is not block:
        return False
    is_own = block._own_parts.get(family.local_name) is family
    return is_own and _is_same(_rows_as_built(block)[family.local_name].get(member.index()), member.expr)


def _is_same(built: Any, now: Any) -> bool:
    # Pickling keeps expressions identical, but not plain numbers.
    if isinstance(built, NumericConstant) and isinstance(now, NumericConstant):
        return bool(built.value == now.value)
    return built is now


def no_longer_as_built(block: Model, name: str) -> list[Any]:
    """List the indices in an own family that have been changed, removed or switched off."""
    family = block._own_parts[name]
    return [
        index
        for index in _rows_as_built(block).get(name, ())
        if not (_has(family, index) and family[index].active and is_as_built(block, family[index]))
    ]


def _has(family: Any, index: Any) -> bool:
    # A scalar that has been cleared still claims its one index.
    return len(family) > 0 and index in family
