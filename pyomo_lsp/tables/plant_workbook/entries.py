"""The parts of an instance as they are read, each with the cells that it came from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from ...problem.declaration import Keys
from ...problem.errors import InputError, quoted, suggestion
from ...problem.schema import SERIES_TAGS, InstanceData
from ..layout.names import case_key
from .sheet_cells import Spot
from .sheet_formats import BY_PERIOD, heading_of

_Named = TypeVar("_Named")
_MISSING = re.compile(r"the key '(\w+)' is missing; add it")
_ADVICE = {
    "leave the key out": "leave it blank",
    "set that to true": "set that to yes",
    "or 'cumulative_std'": f"or give the figure 'cumulative std' on the sheet {BY_PERIOD.title!r}",
}
_NO_PROMISE = "nothing makes the plan produce"


@dataclass(eq=False)
class WorkbookEntry:
    """An item, a route, a machine or the like. `data` is its part of the instance file.

    `home` is the cell with its name, and `prefix` what a fault of the instance calls it. `spots` has each
    key's cell, and `inner` those of its values by period or by name.
    """

    keys: Keys
    home: Spot | None
    prefix: str
    data: dict[str, Any] = field(default_factory=dict)
    spots: dict[str, Spot] = field(default_factory=dict)
    inner: dict[str, dict[Any, Spot]] = field(default_factory=dict)

    def spot_of(self, key: str | None, within: Any = None) -> Spot | None:
        inner = self.inner.get(key or "", {})
        return inner.get(within) or self.spots.get(key or "") or next(iter(inner.values()), self.home)


class Names(Generic[_Named]):
    """What the other sheets refer to by name. Case counts only where it tells two names apart."""

    def __init__(self, what: str, sheet: str, hint: str = "") -> None:
        """`hint` ends the message on a name that is not there."""
        self._hint = hint
        self.by_name: dict[str, _Named] = {}
        self._what = what
        self._sheet = sheet
        self._spots: dict[str, Spot] = {}
        self._alike: dict[str, list[str]] = {}

    def add(self, name: str, spot: Spot, named: _Named) -> None:
        if name in self.by_name:
            raise spot.fault(
                f"the {self._what} {quoted(name)} is repeated from {self._spots[name].address}; give each "
                f"{self._what} a name of its own"
            )
        self.by_name[name] = named
        self._spots[name] = spot
        self._alike.setdefault(case_key(name), []).append(name)

    def name_in(self, spot: Spot) -> str:
        typed = spot.text()
        if typed in self.by_name:
            return typed
        if len(alike := self._alike.get(case_key(typed), [])) == 1:
            return alike[0]
        fix = f"add it there, or {suggestion(typed, self.by_name)}" if self.by_name else "add it there"
        raise spot.fault(
            f"there is no {self._what} {quoted(typed)} on the sheet {self._sheet!r}; {fix}{self._hint}"
        )

    def called(self, spot: Spot) -> _Named:
        return self.by_name[self.name_in(spot)]


@contextmanager
def naming_cells(data: Mapping[str, Any], entries: Sequence[WorkbookEntry]) -> Iterator[None]:
    """Put the sheet and the cell in front of a fault that only the instance's own checks find."""
    try:
        yield
    except InputError as error:
        message = str(error)
        spot = (
            _of_a_value(data, entries) or _of_a_circle(message, entries) or _of_a_rule(message, data, entries)
        )
        raise InputError(f"{spot}: {_in_a_workbook(message)}" if spot else message) from None


def _in_a_workbook(message: str) -> str:
    def blank(found: re.Match[str]) -> str:
        return f"the {heading_of(found[1])} is missing; fill it in"

    message = _MISSING.sub(blank, message)
    for of_json, of_a_workbook in _ADVICE.items():
        message = message.replace(of_json, of_a_workbook)
    return message


def _of_a_value(data: Mapping[str, Any], entries: Sequence[WorkbookEntry]) -> Spot | None:
    """A value that is wrong by itself has a path, which leads through its entry."""
    try:
        InstanceData.model_validate(data)
    except ValidationError as error:
        path: list[Any] = [step for step in error.errors()[0]["loc"] if step not in SERIES_TAGS]
    else:
        return None
    entry_of = {id(entry.data): entry for entry in entries}
    spot = None
    part: Any = data
    for step, following in zip_longest(path, path[1:]):
        if id(part) in entry_of:
            spot = entry_of[id(part)].spot_of(str(step), following)
        if not isinstance(part, list | dict) or (isinstance(part, dict) and step not in part):
            break
        part = part[step]
    return spot


def _of_a_circle(message: str, entries: Sequence[WorkbookEntry]) -> Spot | None:
    """Of the circle's lines, the lowest on the sheet is the likeliest to be new."""
    if " → " not in message:
        return None
    lines = [
        spot
        for entry in entries
        for name, spot in entry.inner.get("components", {}).items()
        if f"{quoted(spot.sheet.text(spot.row, 'parent'))} → {quoted(name)}".casefold() in message.casefold()
    ]
    return max(lines, key=lambda spot: spot.row, default=None)


def _of_a_rule(message: str, data: Mapping[str, Any], entries: Sequence[WorkbookEntry]) -> Spot | None:
    """A broken rule's message starts with whose it is, and then names its key."""
    message = message.replace(" on route ", ": route ", 1)
    owners = [entry for entry in entries if message.startswith(entry.prefix)]
    owners.sort(key=lambda entry: -len(entry.prefix))
    cause = message.removeprefix(owners[0].prefix)
    if missing := _MISSING.search(cause):  # it is best given where it holds for all routes
        return next(
            (own.spots[missing[1]] for own in owners[::-1] if missing[1] in own.spots), owners[0].home
        )
    if cause.startswith(_NO_PROMISE):
        return owners[0].home
    for key in re.findall(r"\w+", cause):
        for entry in owners:
            if key in entry.data and (key in entry.spots or key in entry.inner):
                return entry.spot_of(key, _period_in(cause, data["periods"]))
    return owners[0].home


def _period_in(cause: str, labels: Sequence[str]) -> int | None:
    for period, label in enumerate(labels):
        if f"lots of period {label} take " in cause or f"lots of period {label} on " in cause:
            return period
    counted = re.search(r"in period (\d+)", cause)
    return int(counted[1]) - 1 if counted else None
