"""Find a table's columns by their roles."""

from ...problem.errors import InputError, listed, quoted
from .grid import FILTER
from .values import Values
from .vocabulary import FIRST_CHOICE, ROLES, is_of_a_line, word

_KEY_ROLES = ("item", "period", "mean", "quantity", "due", "start", "machine", "store")
"""These get a column with their usual name even if the user named it for another role in another table."""
_MAY_SHARE_A_COLUMN = ("service_weight",)
"""A column that is named for one of these keeps its other role, as a unit cost does."""
_ROWS_TRIED_FIRST = 200  # a million rows take long to compare
_ROLES_WITH_A_FLAG = ("item", "period", "mean", "std")


class Roles(Values):
    """A column that has been found for a role is marked as used, and is then not found for another."""

    def column(self, role: str, name: str | None = None, *, first_wins: bool = False) -> int | None:
        """Find the column called `name`, or named for `role`, or with a usual name, and mark it as used.

        Two usual names for the role are an error, unless the more usual one `first_wins`.
        """
        if role in _MAY_SHARE_A_COLUMN and (shared := self._shared_column(role)) is not None:
            return shared
        if name is None:
            found = self.named_columns(role)[:1] or self._usual(role, first_wins)
        elif not (found := self._called([name])):
            raise InputError(
                f"{self.name}: there is no column {quoted(name)}; the columns are {listed(self.headings, 12)}"
            )
        if not found:
            return None
        if role == "mean":  # fable keeps the demand's own name for its distributions, as text
            found = [c for c in found if self.is_numeric(c)] or found
        found = [c for c in found if is_of_a_line(self.headings[c])] or found  # and not the whole order's
        if len(found) > 1:
            raise InputError(
                f"{self.place(None, found[0])} and column {self.title(found[1])} could both be the {role}; "
                f"rename one, or choose one, as with {self._flag_for(role, self.headings[found[0]])}"
            )
        self.used[found[0]] = role
        return found[0]

    def _flag_for(self, role: str, heading: str) -> str:
        """Flags such as --item-column are for the table of demand."""
        if role not in _ROLES_WITH_A_FLAG:
            return "--ignore-column"
        if self.role in ("forecast", "history"):
            return f'--{role}-column "{heading}"'
        return f'--column {role}="{heading}"'

    def _shared_column(self, role: str) -> int | None:
        """Find the column that is named for `role` although it has another use."""
        if self.is_named(role):
            return None
        named = {word(name) for name in self.dialect.columns.get(role, [])}
        column = next((c for c in self.used if self.words[c] in named), None)
        if column is not None:
            self.remarks.append(f"{self.title(column)} is the {role} too.")
        return column

    def first_column(self, *roles: str) -> int | None:
        """Find the first of the roles that the table has. A column that the user named comes before all."""
        named = [role for role in roles if self.is_named(role)]
        for role in (*named, *roles):
            if (column := self.column(role, first_wins=True)) is not None:
                return column
        return None

    def needed_column(self, *roles: str) -> int:
        column = self.first_column(*roles)
        if column is None:
            raise InputError(
                f"{self.name}: row {self.header_row} ({listed(self.headings, 8)}) has no {roles[0]} column; "
                f"name it with --column {roles[0]}=HEADING"
            )
        return column

    def is_named(self, role: str) -> bool:
        """Tell whether the user named a column for `role` that is still free."""
        return bool(self.named_columns(role))

    def has_named(self, role: str) -> bool:
        """Tell whether the table has a heading that the user named for `role`, free or not."""
        return any(word(name) in self.words for name in self.dialect.columns.get(role, []))

    def named_columns(self, role: str) -> list[int]:
        """Give the free columns that the user named for `role`."""
        return self._called(self.dialect.columns.get(role, []))

    def has_usual(self, *roles: str) -> bool:
        """Tell whether any heading is a usual one for any of the roles."""
        return any(not set(self.words).isdisjoint(ROLES[role]) for role in roles)

    def spare_columns(self) -> list[int]:
        """Give the columns that have no role yet, and are not blank."""
        return [c for c in range(len(self.headings)) if c not in self.used and not self._is_blank(c)]

    def _is_blank(self, column: int) -> bool:
        cells = self.cells[:, column]
        return not ((cells[:_ROWS_TRIED_FIRST] != "").any() or (cells != "").any())

    def spare_numbers(self) -> list[int]:
        """Give the spare columns that hold numbers, have a heading, and are not to be ignored."""
        return [c for c in self.spare_columns() if self.words[c] and self.is_numeric(c)]

    def _called(self, names: list[str]) -> list[int]:
        """Match free columns exactly, or else in any case, or else by their words."""
        free = [c for c in range(len(self.headings)) if self.used.get(c, FILTER) == FILTER]
        in_any_case = [c for name in names for c in free if self.headings[c].casefold() == name.casefold()]
        exact = [c for c in in_any_case if self.headings[c] in names]
        by_word = [c for name in names for c in free if self.words[c] and self.words[c] == word(name)]
        return exact or in_any_case or by_word

    def _usual(self, role: str, first_wins: bool) -> list[int]:
        named = [names for own, names in self.dialect.columns.items() if own not in _MAY_SHARE_A_COLUMN]
        taken = self._called([name for names in named for name in names])
        usual = [c for c, own in enumerate(self.words) if own in ROLES[role]]
        filters = [c for c in usual if self.used.get(c) == FILTER and role in _KEY_ROLES]
        # A column that --only has left with one value tells no rows apart, so any other goes first.
        free = [c for c in usual if c not in self.used or (c in filters and not self._is_pinned(c))]
        found = [c for c in free if c not in taken]
        if not found and role in _KEY_ROLES:
            found = free or (filters if role == "item" else [])
        found.sort(key=lambda c: ROLES[role].index(self.words[c]))
        if found and not first_wins and self.words[found[0]] in FIRST_CHOICE[role]:
            return [c for c in found if self.words[c] in FIRST_CHOICE[role]]
        return [c for c in found if self.words[c] == self.words[found[0]]]

    def is_chosen_by(self, column: int) -> bool:
        """Tell whether --only says which of the column's values count."""
        return self.words[column] in map(word, self.dialect.only)

    def _is_pinned(self, column: int) -> bool:
        return self.is_chosen_by(column) and len(set(self.cells[:, column])) == 1
