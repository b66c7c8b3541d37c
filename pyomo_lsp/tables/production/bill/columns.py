"""Find which column of a bill is which."""

import re

import numpy as np

from ....problem.arrays import Array
from ....problem.errors import InputError, listed
from ...cells.bill_vocabulary import BILL_ROLES, PER_PARENT
from ...cells.common_words import FOR_QUANTITY
from ...cells.table import Table
from ...cells.units import plain, split_unit
from ...cells.vocabulary import ROLES, word

# Odoo writes "BoM Lines/Quantity" and ERPNext "Qty (Items)" for a line, beside the bill's own "Quantity".
_OF_A_LINE = re.compile(
    r"(?:bo?m[ _]lines?(?:_ids)?|components|stucklisten(?:positionen|zeilen)|komponenten|composants|"
    r"lignes de (?:la )?nomenclature|lineas de (?:la )?(?:ldm|lista de materiales)|componentes) ?/(.+)"
    r"|(.+) \((?:items|artikel|articles|productos)\)"
)
_OF_THE_BILL = {
    "parent": [*BILL_ROLES["parent"], "productinternalreference", "producttmplid"],
    "base_quantity": BILL_ROLES["quantity"],
    "base_unit": [*BILL_ROLES["base_unit"], *BILL_ROLES["unit"]],
    "bill_version": [*BILL_ROLES["bill_version"], "id", "reference", "referenz", "referencia"],
    "bill_type": [*BILL_ROLES["bill_type"], "type"],
    "active": BILL_ROLES["active"],
    "status": BILL_ROLES["status"],
    "route": BILL_ROLES["route"],
}
"""In such an export these roles are the whole bill's, and have these headings. All others are a line's."""
_PRODUCTS = ["finishedgood", "finishedproduct", "enditem", "topitem", "erzeugnis", "endprodukt"]
_PRODUCTS += [own for own in ROLES["item"] if own.startswith("produ") and own != "productname"]
_VAGUE = [own for own in ROLES["item"] if own.endswith("name") or own in ("id", "code", "reference", "ref")]
_ITEMS = [own for own in ROLES["item"] if own not in _VAGUE] + ["matnr", "no", "nr", "n"]
_POSITIONS = ["item", "itemno", "itemnumber", "no", "nr", "n", "pos", "position", "posnr", "findno"]
_PLAINLY_QUANTITY = (*FOR_QUANTITY.split("|"), "qte", "cant")
_POSITION = re.compile(r"\d{1,4}(\.\d+)*|")
_STAIR = re.compile(r"(?:level|lvl|l|stufe|ebene|niveau|nivel)\d\d?")
_OUTLINE = re.compile(r"[1-9]\d*(\.\d+)*\.[1-9]\d*")


class BillColumns:
    """Each attribute is a column, or None. `stairs` are the columns "Level 1", "Level 2", … if there are any.

    `is_total` tells whether the quantities count for a whole product, and not for one parent.
    """

    def __init__(self, table: Table, item_heading: str | None) -> None:
        self.table = table
        self._item_heading = item_heading
        self._of_lines = _columns_of_lines(table)
        self._named = {word(name) for names in table.dialect.columns.values() for name in names}
        self.stairs = [c for c, own in enumerate(table.words) if _STAIR.fullmatch(own)]
        table.used.update(dict.fromkeys(self.stairs, "level"))
        self.level = self.find("level")
        self.parent = self.find("parent")
        self.component = self.find("component")
        self._find_names_among_items()
        self.quantity, self.is_total = self._quantity()

    def find(self, role: str) -> int | None:
        """Take the column that the user named for the role, or else the one with the most usual heading."""
        found = self.candidates(role)[:1]
        self.table.used.update(dict.fromkeys(found, role))
        return found[0] if found else None

    def find_all(self, role: str) -> list[int]:
        found = self.candidates(role)
        self.table.used.update(dict.fromkeys(found, role))
        return found

    def heading_word(self, column: int) -> str:
        return word(self._of_lines.get(column, self.table.headings[column]))

    def is_of_the_bill(self, column: int) -> bool:
        """Tell whether the headings set the column apart from those of the lines."""
        return bool(self._of_lines) and column not in self._of_lines

    @property
    def is_surely_per_parent(self) -> bool:
        return self.table.words[self.quantity] in self._named or self.is_headed_per_parent

    @property
    def is_headed_per_parent(self) -> bool:
        return self.heading_word(self.quantity) in PER_PARENT.split()

    @property
    def has_bill_numbers(self) -> bool:
        """Tell whether the parents are numbers of bills, which need not be those of their items."""
        return self.parent is not None and self.heading_word(self.parent) in BILL_ROLES["bill_number"]

    def release_parent(self) -> None:
        """The column that was taken for the parents turned out to hold something else."""
        if self.parent is not None:
            del self.table.used[self.parent]
            self.parent = None

    def candidates(self, role: str) -> list[int]:
        """Give the free columns for the role, the likeliest first."""
        if named := self.table.named_columns(role):
            return named
        is_of_the_bill = bool(self._of_lines) and role in _OF_THE_BILL
        words = _OF_THE_BILL[role] if is_of_the_bill else BILL_ROLES[role]
        return self._headed(words, of_the_bill=is_of_the_bill)

    def _headed(self, words: list[str], *, of_the_bill: bool = False) -> list[int]:
        """Give the free columns that have one of these headings, in the order of the words."""
        rank = {}
        for c, heading in enumerate(self.table.headings):
            own = self.table.words[c]
            if c in self.table.used or not own or own in self._named or self.is_of_the_bill(c) != of_the_bill:
                continue
            heading = self._of_lines.get(c, heading)
            forms = [_whole(heading)]
            if not of_the_bill:  # there, what is in brackets names another list, such as "(Operations)"
                forms += [word(heading), _without_count(heading)]
            if known := [words.index(form) for form in forms if form in words]:
                rank[c] = known[0]
        return sorted(rank, key=rank.__getitem__)

    def _find_names_among_items(self) -> None:
        """A heading such as "Material" is whichever of parent and component has no column of its own."""
        if self.level is None and self.parent is None and not self.stairs:
            self.level = self._take(self._outlines(), "level")
        is_indented = self.level is not None or bool(self.stairs)
        if self.component is None and self.parent is None and not is_indented and not self._of_lines:
            products = self._headed(_PRODUCTS)[:1]
            if set(self._headed(_ITEMS)) - set(self._headed(_PRODUCTS)):
                self.parent = self._take(products, "parent")
        if self.component is None:
            self.component = self._take(self._item_columns(may_be_vague=not self.stairs), "component")
        elif self.parent is None and is_indented:
            items = self._item_columns(may_be_vague=False)
            self.parent = self._take([c for c in items if not self.holds_positions(c)], "parent")
        if self.parent is None and not is_indented and self._has_own_component_column():
            self.parent = self._take(self._item_columns(of_the_bill=bool(self._of_lines)), "parent")
        if self.component is None and not self.stairs:
            raise self.missing("component")

    def _has_own_component_column(self) -> bool:
        if self.component is None:
            return False
        is_named = self.table.words[self.component] in self._named
        return (
            is_named or bool(self._of_lines) or self.heading_word(self.component) in BILL_ROLES["component"]
        )

    def _item_columns(self, *, may_be_vague: bool = True, of_the_bill: bool = False) -> list[int]:
        """Give the likeliest first. SAP's and a drawing's "Item" is the line's position: 0010, 0020, …"""
        table = self.table
        given = [self._item_heading, *table.dialect.columns.get("item", [])]
        named = [c for c, own in enumerate(table.headings) if own in given and c not in table.used]
        usual = self._headed([*_ITEMS, *_PRODUCTS], of_the_bill=of_the_bill)
        vague = self._headed(_VAGUE, of_the_bill=of_the_bill) if may_be_vague else []
        return named + sorted(usual, key=self.holds_positions) + vague

    def holds_positions(self, column: int) -> bool:
        texts = set(self.table.texts(column))
        return self.table.words[column] in _POSITIONS and all(map(_POSITION.fullmatch, texts))

    def _outlines(self) -> list[int]:
        """A drawing's parts list has no level, but numbers its positions 1, 1.1, 1.2, …"""
        positions = [c for c in self._headed(_POSITIONS) if self.holds_positions(c)]
        has_other_items = set(self._headed(_ITEMS)) - set(positions)
        if self.component is not None and has_other_items:  # those are the parents
            return []
        return [c for c in positions if any(map(_OUTLINE.fullmatch, self.table.texts(c)))]

    def _take(self, columns: list[int], role: str) -> int | None:
        if not columns:
            return None
        self.table.used[columns[0]] = role
        return columns[0]

    def _quantity(self) -> tuple[int, bool]:
        totals = self._headed(BILL_ROLES["total_quantity"])
        if not self.table.is_named("total_quantity"):
            own = [c for c in self.candidates("quantity") if c not in totals]
            self._check_rivals(own)
            if (column := self._take(own, "quantity")) is not None:
                return column, False
        if (column := self.find("total_quantity")) is None:
            raise self.missing("quantity")
        return column, True

    def _check_rivals(self, quantities: list[int]) -> None:
        """A second plain "Quantity" may be the parent's, and so the batch that the lines are for."""
        table = self.table
        plain_ones = [c for c in quantities if self.heading_word(c) in _PLAINLY_QUANTITY]
        if len(plain_ones) > 1 and plain_ones[0] == quantities[0]:
            raise InputError(
                f"{table.place(None, plain_ones[0])} and column {table.title(plain_ones[1])} could both be "
                "the quantity; name the line's with --column quantity=HEADING, and the parent's with "
                "--column base_quantity=HEADING"
            )
        if plain_ones and plain_ones[0] != quantities[0] and self.level is None:
            table.warnings.append(
                f"column {table.title(plain_ones[0])} is ignored; if it is the batch that the lines "
                f"are for, give --column base_quantity={table.title(plain_ones[0])}, and else "
                "--ignore-column."
            )

    def missing(self, role: str) -> InputError:
        table = self.table
        or_level = ", or that of an indented bill's levels with --column level=HEADING" * (role == "parent")
        return InputError(
            f"{table.name}: row {table.header_row} ({listed(table.headings, 8)}) has no {role} column; "
            f"name it with --column {role}=HEADING{or_level}"
        )

    def texts(self, column: int | None) -> Array:
        """Give each row's text, as an array."""
        return np.array(self.table.texts(column), object)


def _columns_of_lines(table: Table) -> dict[int, str]:
    """Give the rest of each heading that is marked as a line's, if the quantity's is."""
    marked = {c: _OF_A_LINE.fullmatch(plain(heading)) for c, heading in enumerate(table.headings)}
    rests = {c: found[1] or found[2] for c, found in marked.items() if found}
    return (
        rests if len(rests) > 1 and any(word(own) in BILL_ROLES["quantity"] for own in rests.values()) else {}
    )


def _whole(heading: str) -> str:
    return re.sub(r"[\W_]+", "", plain(heading))


def _without_count(heading: str) -> str:
    """Give "qty" for "Qty per 100", and "scrap" for "Scrap in %"."""
    rest, unit, _ = split_unit(heading)
    return rest if unit.pieces > 1 or unit.is_percent else ""
