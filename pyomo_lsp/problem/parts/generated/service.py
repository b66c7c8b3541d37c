"""Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."""

from collections.abc import Mapping
from typing import Literal, Self

from ... import fields, schema
from ..accepted import UNCHANGED, ByName, Share
from ..part import Part
from ..spelling import suggesting


class Service(Part):
    """The service level that is promised.

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

    - `measure`: `beta`, `gamma` or `delta`. β is the fill rate.
    - `target`: the level to reach. A target of 1 allows no shortage, so demand must be certain. It may be
      absent if something else makes the plan produce.
    - `scope`: `aggregate`: the plant as a whole meets the target. `separate`: every item does.
    - `groups`: the level that each named group must reach over its items together, on top of `target`.
    """

    measure: str
    target: float | None
    scope: str
    groups: Mapping[str, float] | None

    _KEYS = fields.SERVICE_KEYS
    _MODEL = schema.ServiceData
    _NORMAL_FORM = (fields.Service,)

    @suggesting
    def __init__(
        self,
        *,
        measure: Literal["beta", "gamma", "delta"] | str | None = "beta",
        target: Share | None = None,
        scope: Literal["aggregate", "separate"] | str | None = "aggregate",
        groups: ByName[Share] | None = None,
    ) -> None:
        self._hold(
            measure=measure,
            target=target,
            scope=scope,
            groups=groups,
        )

    @suggesting
    def with_changes(
        self,
        *,
        measure: Literal["beta", "gamma", "delta"] | str | None = UNCHANGED,
        target: Share | None = UNCHANGED,
        scope: Literal["aggregate", "separate"] | str | None = UNCHANGED,
        groups: ByName[Share] | None = UNCHANGED,
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
            measure=measure,
            target=target,
            scope=scope,
            groups=groups,
        )
