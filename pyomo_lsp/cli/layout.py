"""Paragraphs and tables that fit the terminal."""

import shutil
import textwrap
from collections.abc import Sequence

from rich.cells import cell_len

_SIZE_WITHOUT_TERMINAL = (100, 24)
_LEAST_WIDTH = 40
_LONGEST_CELL = 32
_ENDING = 7  # letters that a longer cell keeps, as names often differ only there
_GUTTER = "  "


def paragraph(text: str, indent: str = "") -> str:
    """Wrap the text, with `indent` before each line but the first."""
    return textwrap.fill(
        text, _width(), subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def table(rows: Sequence[Sequence[str]], texts: int = 1) -> str:
    """The first `texts` columns are aligned left, and the others right.

    A table that is too wide is split into blocks, each of which repeats the first column.
    """
    cells = [[_clipped(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def aligned(row: list[str], column: int) -> str:
        padding = " " * (widths[column] - cell_len(row[column]))
        return row[column] + padding if column < texts else padding + row[column]

    blocks = []
    for columns in _blocks(widths):
        lines = [_GUTTER.join(aligned(row, column) for column in columns).rstrip() for row in cells]
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def _blocks(widths: list[int]) -> list[list[int]]:
    """The columns of each block. It has the first and at least one more, however narrow the terminal is."""
    room = _width() - widths[0]
    blocks = [[0]]
    used = 0
    for column in range(1, len(widths)):
        needed = len(_GUTTER) + widths[column]
        if used and used + needed > room:
            blocks.append([0])
            used = 0
        blocks[-1].append(column)
        used += needed
    return blocks


def _width() -> int:
    return max(shutil.get_terminal_size(_SIZE_WITHOUT_TERMINAL).columns, _LEAST_WIDTH)


def _clipped(text: str) -> str:
    text = text.replace("\n", " ")
    if len(text) <= _LONGEST_CELL:
        return text
    return f"{text[: _LONGEST_CELL - _ENDING - 1]}…{text[-_ENDING:]}"
