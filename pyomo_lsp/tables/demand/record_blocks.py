"""Split a table of MRP records into its blocks, and find the item that heads each."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ...problem.errors import InputError, quoted
from ..cells.cell import filled_texts, text_of
from ..cells.figure_words import are_any_orders, is_gross_requirement, is_supply
from ..cells.numbers import is_number
from ..cells.table import Table
from ..cells.vocabulary import KNOWN_WORDS, word

_NAMED = re.compile(
    r"(?:item|part|sku|product|material|component|artikel|teil|article|produit|art[ií]culo|producto|articolo)"
    r"(?:[ -]?(?:number|nummer|no|nr|code|id)\b\.?)?\s*(?:[:#=]\s*|$)(?P<name>.*)",
    re.IGNORECASE,
)
_SEPARATOR = r"\s{2}|[,;|]\s|\s\("
_KNOWN_SETTING = r"(lead.?time|lot.?size|lt|on.?hand|safety.?stock|losgr\w+|vorlauf\w*|bestand)\b"
_SETTING = re.compile(rf"({_SEPARATOR}|\s){_KNOWN_SETTING}|({_SEPARATOR})[\w .]{{1,30}}[:=]", re.IGNORECASE)
_DESCRIBED_NUMBER = re.compile(rf"(\S*\d\S*?|\S{{1,2}}?)({_SEPARATOR})")
_LONGEST_LINE = 200  # characters, of one that names an item


@dataclass
class Block:
    """These are an item's `rows` of figures."""

    name: str
    rows: list[int] = field(default_factory=list)


class LabelledRows:
    """The rows of a wide table have their `labels` in `column`. `count` says how often each comes up."""

    def __init__(self, table: Table, column: int, periods: list[int]) -> None:
        self.table = table
        self.column = column
        self.periods = periods
        self.labels = [text_of(cell) for cell in table.cells[:, column]]
        self.count = Counter(self.labels)

    def _texts(self, row: int) -> list[str]:
        return [text_of(cell) for cell in self.table.cells[row, self.periods]]

    def repeats_the_header(self, row: int) -> bool:
        return self._texts(row) == [self.table.headings[c] for c in self.periods]

    def has_figures(self, row: int) -> bool:
        label = self.labels[row]
        if _NAMED.fullmatch(label) or (self.repeats_the_header(row) and self._may_be_a_name(label)):
            return False
        texts = [text for text in self._texts(row) if text]
        return 2 * len(list(filter(is_number, texts))) > len(texts)

    def _may_be_a_name(self, label: str) -> bool:
        """Rows that all records have are none, even if they were left blank."""
        is_a_setting = ":" in label or "=" in label or word(label) in KNOWN_WORDS
        return label != "" and self.count[label] == 1 and not is_usual(label) and not is_a_setting

    def heads_a_block(self, row: int) -> bool:
        if _NAMED.fullmatch(self.labels[row]):
            return self._name(row) != ""
        return self._may_be_a_name(self.labels[row]) and not self.has_figures(row)

    def _name(self, row: int) -> str:
        texts = filled_texts(self.table.cells[row])
        return _name_in(texts[:1] if self.repeats_the_header(row) else texts)

    def blocks(self) -> list[Block]:
        heads = set(filter(self.heads_a_block, range(len(self.labels))))
        named = {r for r in heads if _NAMED.fullmatch(self.labels[r])}
        heads = named or {r for r in heads if r - 1 not in heads}  # a second line describes the item
        blocks = [Block(self._first_name())]
        for r, label in enumerate(self.labels):
            if r in heads:
                blocks.append(Block(self._name(r)))
            elif label == self.table.headings[self.column] and self.has_figures(r):
                if not self.repeats_the_header(r):
                    raise self.unclear(r, "has other periods than the header")
            elif self.has_figures(r) or is_usual(label):
                blocks[-1].rows.append(r)
        blocks = [block for block in blocks if block.rows]
        return _without_descriptions(blocks) if named or len(blocks) == 1 else blocks

    def _first_name(self) -> str:
        """The first item is in the header's corner, or on a line above it."""
        table = self.table
        corner = table.headings[self.column]
        for texts in ([corner], *table.title_rows[::-1]):
            if _NAMED.fullmatch(texts[0]) and (name := _name_in(texts)):
                return name
        if not table.repeated_header_rows:
            return "" if word(corner) in KNOWN_WORDS or self.count[corner] else corner
        lines = [texts[0] for texts in table.title_rows if self.count[texts[0]] == 0]
        return next((line for line in lines[::-1] if ":" not in line and "=" not in line), corner)

    def unclear(self, row: int, fault: str) -> InputError:
        return InputError(
            f"{self.table.place(row, self.column)}: {quoted(self.labels[row])} {fault}; give all records "
            "the same periods, and each its item on a line such as 'Item: A-100'"
        )


def is_usual(label: str) -> bool:
    """Tell whether a row of a record is often labelled so."""
    return is_gross_requirement(label) or is_supply(label) or are_any_orders(label)


def _name_in(texts: list[str]) -> str:
    """Read "Item: A-100, lead time 2", or "Item" with the name in the next cell, or a bare name."""
    found = _NAMED.fullmatch(texts[0])
    if not found:
        return texts[0]
    if found["name"]:
        return _SETTING.split(found["name"][:_LONGEST_LINE])[0].strip(" ,;")
    return texts[1] if len(texts) > 1 else ""


def _without_descriptions(blocks: list[Block]) -> list[Block]:
    """The item "A-100 (Widget)" is A-100, unless another has that number too. "Bolt (M8)" stays whole."""
    numbers = [found[1] if (found := _DESCRIBED_NUMBER.match(own.name)) else own.name for own in blocks]
    is_unique = len(set(numbers)) == len({block.name for block in blocks})
    return (
        [Block(number, own.rows) for number, own in zip(numbers, blocks, strict=True)]
        if is_unique
        else blocks
    )
