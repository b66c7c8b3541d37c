"""Read which machines stay set up between periods, and what they are set up for at the start."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...problem.errors import InputError, listed, quoted, suggestion
from ..cells.numbers import BLANKS, readings
from ..cells.table import Table
from ..cells.units import plain
from ..cells.yes_no import NO, YES
from ..layout.layout import Layout
from ..layout.names import case_key, positions
from ..reading import Reading

_SWITCH = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
_NUMBERED_SWITCH = {1.0: True, 0.0: False}

_Machines = Mapping[str, dict[str, Any]]
"""The instance's keys of each machine, by its name."""


class SetupColumns:
    """These are the capacity table's columns for `carry_over` and `initial_setup`, if it has them."""

    def __init__(self, table: Table) -> None:
        self._table = table
        is_named = table.is_named("carry_over")
        self._carry_over = table.column("carry_over", first_wins=True)
        self._initial_setup = table.column("initial_setup", first_wins=True)
        if self._carry_over is not None and not is_named and _holds_amounts(table, self._carry_over):
            table.warnings.append(
                f"column {table.title(self._carry_over)} is ignored, as it holds amounts; for machines that "
                "stay set up, write yes or no there."
            )
            del table.used[self._carry_over]
            self._carry_over = None

    def by_machine(self, layout: Layout) -> dict[str, dict[str, Any]]:
        """Give the keys that the table states. A machine's rows must agree, but may be blank."""
        machines: dict[str, dict[str, Any]] = {name: {} for name in layout.names}
        records = sorted(set(zip(layout.row.tolist(), layout.item.tolist(), strict=True)))
        for key, column in (("carry_over", self._carry_over), ("initial_setup", self._initial_setup)):
            if column is None:
                continue
            texts = self._table.texts(column)
            for row, machine in records:
                if not texts[row] or (key == "carry_over" and texts[row].lower() in BLANKS):
                    continue
                place = self._table.place(row, column)
                value = _checked_switch(texts[row], place) if key == "carry_over" else texts[row]
                earlier = machines[layout.names[machine]].setdefault(key, value)
                if case_key(str(earlier)) != case_key(str(value)):
                    raise InputError(
                        f"{place}: {_called(layout.names[machine])} has another {key} in an earlier row; "
                        "give it once, and leave its other rows blank"
                    )
        return machines


def _switch(text: str) -> bool | None:
    numbers = [_NUMBERED_SWITCH[number] for number in readings(text) if number in _NUMBERED_SWITCH]
    return numbers[0] if numbers else _SWITCH.get(plain(text))


def _checked_switch(text: str, place: str) -> bool:
    if (value := _switch(text)) is None:
        raise InputError(f"{place}: {quoted(text)} does not say if the machine stays set up; write yes or no")
    return value


def _holds_amounts(table: Table, column: int) -> bool:
    """A plain "Carry over" may be the hours that are left from the period before."""
    texts = [text for text in table.texts(column) if text.lower() not in BLANKS]
    return table.is_numeric(column) and any(_switch(text) is None for text in texts)


def _called(machine: str) -> str:
    return f"machine {quoted(machine)}" if machine else "the machine"


def settle_initial_setups(reading: Reading, machines: _Machines, items: Sequence[str]) -> None:
    """Spell each machine's `initial_setup` as the item is spelt. The flag's goes before the table's."""
    from_flag = _from_flag(reading.options.machines.initial_setup, machines)
    unused = []
    for name, keys in machines.items():
        typed = keys.pop("initial_setup", None)
        if name in from_flag:
            keys["initial_setup"] = _item(from_flag[name], items, "--initial-setup", "")
        elif typed is None or (typed.lower() in BLANKS and positions([typed], items)[0] < 0):
            continue
        elif keys.get("carry_over"):
            place = f"{reading.tables['capacity'].name}: the initial setup of {_called(name)}"
            keys["initial_setup"] = _item(typed, items, place, " If it is not planned, leave the cell blank.")
        elif "carry_over" not in keys:  # a machine that says no needs no warning
            unused.append(name)
    if unused:
        which = f" of {listed(unused)}" if all(unused) else ""
        reading.tables["capacity"].warnings.append(
            f"the initial setup{which} is ignored, as it counts only on a machine that stays set up; give "
            "--carry-over, or a column 'Carry-over' with yes or no."
        )


def _from_flag(given: Any, machines: _Machines) -> dict[str, str]:
    """Give the items as typed, by machine."""
    if given is None:
        return {}
    names = list(machines)
    if not isinstance(given, Mapping):
        carrying = [name for name in names if machines[name].get("carry_over")] or names[:1]
        if len(carrying) > 1:
            raise InputError(
                f"--initial-setup: there are {len(carrying)} machines that stay set up ({listed(carrying)}); "
                f'say which, as in --initial-setup "{carrying[0]}={given}"'
            )
        given = {carrying[0]: given}
    items = {}
    for typed, item in given.items():
        position = positions([str(typed)], names)[0]
        if position < 0:
            fix = (
                suggestion(str(typed), names)
                if any(names)
                else "the only one has no name, so give the item alone"
            )
            raise InputError(f"--initial-setup: there is no machine {quoted(typed)}; {fix}")
        name = names[position]
        if not machines[name].get("carry_over"):
            fix = "write yes in its row" if "carry_over" in machines[name] else "give --carry-over"
            raise InputError(f"--initial-setup: {_called(name)} does not stay set up between periods; {fix}")
        items[name] = str(item)
    return items


def _item(typed: str, items: Sequence[str], place: str, otherwise: str) -> str:
    position = positions([typed], items)[0]
    if position < 0:
        fix = suggestion(typed, items)
        end = "." if otherwise and not fix.endswith("?") else ""
        raise InputError(f"{place}: there is no item {quoted(typed)}; {fix}{end}{otherwise}")
    return items[position]
