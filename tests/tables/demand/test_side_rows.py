import pytest

from pyomo_lsp.tables.demand.side_rows import without_side_rows

from ..building import layout_of, refusal, warnings
from ..following import advised

HEADER = "Item,Jan-27,Feb-27\n"


def read(rows):
    layout = without_side_rows(layout_of(HEADER + rows.replace("|", "\n")), ())
    return layout.names, " ".join(layout.table.warnings)


@pytest.mark.parametrize("rows", ["K1,10,20|K2,5,7||Spare kit,7,19", "10010,1,2|10020,4,5||Gift box,20,20"])
def test_words_after_numbered_items_and_a_blank_row_may_be_an_item_or_a_note(imported, rows):
    text = HEADER + rows.replace("|", "\n")
    message = refusal(imported, forecast=text)
    assert len(imported(forecast=text, **advised(message, "all-rows")).item_names) == 3
    assert len(imported(forecast=text, **advised(message, "exclude")).item_names) == 2


def test_items_after_a_blank_row_are_kept_with_a_warning():
    rows = "Pot 9 cm,10,20|Pot 13 cm,5,7|Pot 15 cm,6,7||Saucer,3,4|Watering can,8,9"
    names, warned = read(rows)
    assert names == [row.split(",")[0] for row in rows.split("|") if row]
    assert names[-1] in warned


@pytest.mark.parametrize(
    "below",
    [
        "|Scrap rate,2,3",
        "|Työpäivät,21,20",
        "Total,15,27|Total value (EUR),150,270|Avg,7.5,13.5",
        "Total,15,27|Vikt,1,2",
    ],
)
def test_notes_are_left_out(below):
    names, warned = read(f"A,10,20|B,5,7|{below}")
    assert set(names) - {"Total"} == {"A", "B"} and "--all-rows" in warned


@pytest.mark.parametrize(
    "rows",
    [
        "A,10,20|B,5,8|Average,7.5,14|Max,10,20",
        "Working days,21,20|A,10,20|B,5,8",
        "A,10,20|B,5,8|(blank),1,1",
    ],
)
def test_notes_among_the_items_are_warned_of(imported, said, rows):
    text = HEADER + rows.replace("|", "\n")
    imported(forecast=text)
    assert imported(forecast=text, **advised(warnings(said), "exclude")).item_names == ("A", "B")


def test_an_item_may_be_called_max():
    assert read("Mini,1,2|Happy days,3,9|Plus,1,1|Max,5,7") == (["Mini", "Happy days", "Plus", "Max"], "")


def test_a_footnote_right_under_the_table(imported):
    text = HEADER + "A,10,20\nB,5,8\n"
    assert imported(forecast=text + "Figures are provisional\n").item_names == ("A", "B")
    message = refusal(imported, forecast=text + "Provisional figures\n")
    assert imported(forecast=text + "Provisional figures\n", **advised(message, "exclude")).item_names == (
        "A",
        "B",
    )
