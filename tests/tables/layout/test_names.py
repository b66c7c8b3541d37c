from pyomo_lsp.tables.layout.names import near_miss, numbered, owners, positions

from ..building import refusal, table_of


def test_names_are_numbered_as_first_spelt():
    names, number = numbered(["b", "D\u00fcbel", "b", "Du\u0308bel", "B"])
    assert names == ["b", "D\u00fcbel", "B"] and number.tolist() == [0, 1, 0, 1, 2]


def test_case_counts_only_where_it_tells_names_apart():
    assert positions(["HEX  NUT", "ab", "AB", "Ab", "x"], ["hex nut", "ab", "AB"]).tolist() == [
        0,
        1,
        2,
        -1,
        -1,
    ]


def test_lost_zeros_are_pointed_out_but_never_matched():
    assert "it has '007'" in near_miss("7", ["8", "007"])
    assert near_miss("7", ["70"]) == ""
    table = table_of("item,qty\n7,1\nb,2\nTotal,3")
    assert owners(table, 0, ["007", "b"]).tolist() == [-1, 1, -1]
    assert table.warnings == ["rows that match no item are ignored: '7'. Is '7' meant to be '007'?"]


def test_a_table_of_strangers_is_warned_of_as_a_whole():
    table = table_of("item,qty\nx,1")
    owners(table, 0, ["a", "b"])
    assert table.warnings == ["no row matches an item, so the table is ignored: 'x'."]


def test_only_one_series_needs_no_name():
    assert owners(table_of("item,qty\nx,1"), 0, [""]).tolist() == [0]
    assert "the item is blank" in refusal(owners, table_of("item,qty\n,1"), 0, ["a", "b"])
