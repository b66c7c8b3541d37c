"""The example has 100 seats due in the first week, and 600 legs in the second."""

import pytest

from pyomo_lsp.tables.plant_workbook.open_orders import read_open_orders

from .sheets import entries_of

HEADER = ["item", "due", "quantity"]


def receipts(*rows):
    book = entries_of(open_orders=rows)
    read_open_orders(book)
    return book.items.by_name["a"].data.get("receipts")


@pytest.mark.parametrize(
    ("heading", "first", "second", "expected"),
    [
        ("Status", "Cancelled", "Open", [0, 60]),
        ("Status", "Closed", "Partly received", [0, 60]),
        ("Status", "Entwurf", "", [0, 60]),
        ("Status", "Shipped", "Confirmed", [50, 60]),
        ("Status", "Closed", "Cancelled", None),
        ("Closed", "no", "yes", [50, 0]),
        ("Received", 20, "", [30, 60]),
        ("Geliefert", 50, 70, None),
        ("Open qty", 5, 6, [5, 6]),
        ("Order no", 4711, 4712, [50, 60]),
        ("Supplier", "Closed Loop Ltd", "Acme", [50, 60]),
        ("notes", "cancelled", 20, [50, 60]),
    ],
)
def test_a_further_column(heading, first, second, expected):
    assert receipts([*HEADER, heading], ["a", "W1", 50, first], ["a", "W2", 60, second]) == expected


def test_a_line_that_brings_nothing_needs_no_date_and_no_known_item():
    rows = [["old", "", "", "Cancelled", ""], ["a", "", 9, "Open", 9], ["a", "W2", 60, "Open", 15]]
    assert receipts([*HEADER, "Status", "Received"], *rows) == [0, 45]


def test_a_fault_after_a_closed_line_names_its_own_cell(example):
    example.add_column("open orders", "status", "closed", "open")
    example.add_column("open orders", "received", 100, "#N/A")
    example.refused("sheet 'open orders', cell E3")


def test_a_status_in_doubt_counts_until_it_is_settled(example):
    example.add_column("open orders", "status", "On hold", "open")
    example.check("delete any row that should not count, and head that column 'notes'")
    assert not any("--" in line for line in example.lines)
    example.put("open orders", None, "status", "notes")
    example.check()


def test_what_is_received_comes_off_without_a_warning(example):
    example.add_column("open orders", "received", 40)
    example.item("seat")["receipts"] = [60, 0, 0, 0, 0, 0]
    example.check()
