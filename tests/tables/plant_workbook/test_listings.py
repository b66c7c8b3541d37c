from pyomo_lsp.tables.plant_workbook.listings import read_listings

from .sheets import entries_of


def components(*rows):
    book = entries_of(bill=rows)
    read_listings(book)
    return book.items.by_name["a"].data["components"]


def test_a_line_of_the_bill():
    assert components(["parent", "component", "quantity"], ["A", "B", 4]) == {"b": 4}
    assert components(["parent", "component", "quantity"], ["a", "nothing", ""]) == {}


def test_scrap_raises_what_a_line_takes():
    assert components(["parent", "component", "quantity", "scrap %"], ["a", "b", 4, 5]) == {"b": 4.2}
