import json
from importlib.resources import files

import pytest
from openpyxl import load_workbook

import pyomo_lsp as lsp

EXAMPLE = files("pyomo_lsp.data").joinpath("plant.json").read_text("utf-8")


class Edited:
    """plant.xlsx, open in a spreadsheet. `expected` starts as the instance that it holds."""

    def __init__(self, expected):
        self.book = load_workbook("plant.xlsx")
        self.expected = expected
        self.lines = []

    def __getitem__(self, title):
        return self.book[title]

    def cell(self, title, name, heading):
        """The first row that starts with `name`; None is the header."""
        rows = list(self.book[title].iter_rows())
        column = [cell.value for cell in rows[0]].index(heading)
        return next(row for row in rows if name in (None, row[0].value))[column]

    def put(self, title, name, heading, value, number_format="General"):
        cell = self.cell(title, name, heading)
        cell.value = value
        cell.number_format = number_format
        return f"sheet '{title}', cell {cell.coordinate}:"

    def rewrite(self, title, change):
        rows = change([list(row) for row in self.book[title].values])
        del self.book[title]
        self.add(title, rows)

    def add(self, title, rows):
        sheet = self.book.create_sheet(title)
        for row in rows:
            sheet.append(row)

    def add_column(self, title, heading, *values):
        sheet = self.book[title]
        column = sheet.max_column + 1
        for row, value in enumerate((heading, *values), start=1):
            sheet.cell(row, column, value)

    def use(self, name):
        """The times of an item's first route on its machine."""
        return next(iter(self.item(name)["routes"][0]["uses"].values()))

    def item(self, name):
        return next(item for item in self.expected["items"] if item["name"] == name)

    def save(self):
        self.book.save("plant.xlsx")
        return "plant.xlsx"

    def read(self):
        self.lines = []
        return lsp.import_tables(self.save(), log=self.lines.append)

    def check(self, *warnings):
        """It reads as expected, with one warning for each of these phrases and no other."""
        read, expected = self.read().to_dict(), lsp.Instance.from_dict(self.expected).to_dict()
        for data in (read, expected):
            for part in (data, *data["items"]):
                for key in {"items", "resources", "routes"} & part.keys():
                    part[key].sort(key=lambda own: own["name"])
        assert read == expected
        given = [line for line in self.lines if line.startswith("Warning:")]
        assert len(given) == len(warnings), given
        assert all(any(phrase in line for line in given) for phrase in warnings), given

    def refused(self, *phrases):
        with pytest.raises(lsp.InputError) as refusal:
            self.read()
        message = str(refusal.value)
        assert all(phrase in message for phrase in ("plant.xlsx: ", *phrases)), message
        assert "--" not in message.replace("(--target)", ""), "a workbook takes no flags"


@pytest.fixture
def example(cli):
    assert cli("example", "-o", "plant.xlsx").code == 0
    return Edited(json.loads(EXAMPLE))


@pytest.fixture
def workbook_of(cli):
    def write(data):
        lsp.write_instance(lsp.Instance.from_dict(data), "plant.xlsx")
        return Edited(data)

    return write
