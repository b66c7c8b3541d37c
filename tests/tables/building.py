"""Build tables and layouts from text, without a file."""

from unittest.mock import patch

import pytest

from pyomo_lsp import InputError
from pyomo_lsp.tables.cells.dialect import Dialect
from pyomo_lsp.tables.cells.table import Table
from pyomo_lsp.tables.layout.calendar import read_calendar
from pyomo_lsp.tables.layout.shapes import read_layout


def table_of(text, role="forecast", **dialect):
    with patch("pyomo_lsp.tables.cells.sources.read_bytes", return_value=text.encode()):
        return Table("t.csv", role, Dialect(**dialect))


def layout_of(text, **dialect):
    return read_layout(table_of(text, **dialect))


def calendar_of(labels, date_order=None, expected=()):
    """`labels` are parted by commas."""
    return read_calendar(labels.split(","), lambda label: f"at {label}", date_order, expected)


def rows_of(text):
    return [tuple(line.split(",")) for line in text.split("\n")]


def figures_of(layout, column=None):
    """Give each item's figures by period."""
    return dict(zip(layout.names, layout.total(layout.values(column)).tolist(), strict=True))


def refusal(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    return str(caught.value)


def warnings(said):
    """Give the warnings among a summary's lines, as one text."""
    return " ".join(line for line in said if line.startswith("Warning"))
