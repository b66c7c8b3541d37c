"""A short summary, as text for a terminal and as HTML for a notebook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import islice
from typing import NamedTuple

_MOST_ROWS = 10
_MOST_NOTES = 5
_LONGEST_CELL = 40
_LONGEST_LINE = 1500  # the causes in a diagnosis can make a long paragraph

# No colours, so that a notebook's theme shows through. The classes keep "$" from being read as mathematics.
_FRAME = '<div class="pyomo-lsp tex2jax_ignore mathjax_ignore">\n{}\n</div>'
_LEFT = ' style="text-align:left;padding:0.2em 0.6em"'
_RIGHT = ' style="text-align:right;padding:0.2em 0.6em"'


class Table(NamedTuple):
    """The first `labels` columns hold words, and the others figures. `more` rows are not shown."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    more: int = 0

    @classmethod
    def first_of(
        cls, count: int, header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1
    ) -> "Table":
        """Take the first few of `count` rows. With a generator, the others are never worked out."""
        return cls(header, list(islice(rows, _MOST_ROWS)), labels, more=max(count - _MOST_ROWS, 0))

    def text(self) -> str:
        lines = [[_clipped(cell, _LONGEST_CELL) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        shown = [self._text_row(cells, widths) for cells in lines]
        return "\n".join([*shown, *_rest(self.more)])

    def _text_row(self, cells: Sequence[str], widths: Sequence[int]) -> str:
        padded = [
            cell.ljust(widths[column]) if column < self.labels else cell.rjust(widths[column])
            for column, cell in enumerate(cells)
        ]
        return "  ".join(padded).rstrip()

    def html(self) -> str:
        header = self._html_row(self.header, "th")
        rows = "\n".join(self._html_row(row, "td") for row in self.rows)
        table = f"<table>\n<thead>{header}</thead>\n<tbody>\n{rows}\n</tbody>\n</table>"
        return "\n".join([table, *(f"<p>{line}</p>" for line in _rest(self.more))])

    def _html_row(self, cells: Sequence[str], tag: str) -> str:
        shown = [
            f"<{tag}{_LEFT if column < self.labels else _RIGHT}>{_escaped(cell, _LONGEST_CELL)}</{tag}>"
            for column, cell in enumerate(cells)
        ]
        return f"<tr>{''.join(shown)}</tr>"


@dataclass(frozen=True)
class Summary:
    """All of it is plain text, which may be a user's. Tables without rows are not shown."""

    title: str
    sentences: Sequence[str] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        lead = [_clipped(line, _LONGEST_LINE) for line in (self.title, *self.sentences)]
        tables = [table.text() for table in self.tables if table.rows]
        notes = [f"- {_clipped(note, _LONGEST_LINE)}" for note in self._first_notes()]
        return "\n\n".join(block for block in ("\n".join(lead), *tables, "\n".join(notes)) if block)

    def html(self) -> str:
        title = f"<strong>{_escaped(self.title, _LONGEST_LINE)}</strong>"
        lead = "<br>\n".join([title, *(_escaped(line, _LONGEST_LINE) for line in self.sentences)])
        blocks = [f"<p>{lead}</p>", *(table.html() for table in self.tables if table.rows)]
        if self.notes:
            notes = "".join(f"<li>{_escaped(note, _LONGEST_LINE)}</li>" for note in self._first_notes())
            blocks.append(f"<ul>{notes}</ul>")
        return _FRAME.format("\n".join(blocks))

    def _first_notes(self) -> list[str]:
        return [*self.notes[:_MOST_NOTES], *_rest(len(self.notes) - _MOST_NOTES)]


class Summarised:
    """Shows its summary when printed, at the prompt and in a notebook."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def _rest(count: int) -> list[str]:
    return [f"… and {count:,} more"] if count > 0 else []


def _clipped(text: str, longest: int) -> str:
    """One line, without the characters that would steer a terminal."""
    short = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return "".join(character if character.isprintable() else " " for character in short)


def _escaped(text: str, longest: int) -> str:
    return escape(_clipped(text, longest), quote=False)
