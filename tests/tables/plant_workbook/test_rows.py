import pytest

from pyomo_lsp.tables.plant_workbook.sheet_formats import DEMAND

from .sheets import sheet_of

HEADER = ["item", "W1"]


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ([["a", 1], ["b", 2], ["Total", 3]], "a b"),
        ([["Total wood", 3], ["a", 1], ["b", 2]], "a b"),
        ([["a", 1], ["b", 2], ["Total x", 3], ["c", 4], ["d", 5], ["Total y", 9], ["", 12]], "a b c d"),
        ([["a", 1], ["b", 2], ["Total-care", 4]], "a b Total-care"),
        ([["a", 1], ["Total-care", 1]], "a Total-care"),
        ([["a", 1], HEADER, ["b", 2], [], ["By Ann"]], "a b"),
    ],
)
def test_the_rows_with_data(rows, kept):
    sheet = sheet_of(DEMAND, HEADER, *rows)
    assert [sheet.text(row, "item") for row in sheet.rows] == kept.split()


def test_many_names_that_sound_like_totals_are_all_kept():
    assert len(sheet_of(DEMAND, HEADER, *([f"Total oil {n}", 5] for n in range(10_000))).rows) == 10_000


@pytest.mark.parametrize(
    ("title", "warnings"),
    [
        ("Demand in thousands", 1),
        ("Absatz in Tsd.", 1),
        ("Units ('000s)", 1),
        ("Plant 1000", 0),
        ("Hall K", 0),
    ],
)
def test_a_scale_in_the_title(title, warnings):
    assert len(sheet_of(DEMAND, [title], HEADER, ["a", 1]).warnings) == warnings
