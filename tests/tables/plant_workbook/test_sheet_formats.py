import pytest

from pyomo_lsp.tables.plant_workbook.heading_notes import note_on
from pyomo_lsp.tables.plant_workbook.sheet_formats import FORMATS, ITEMS, ROUTES, is_for_notes


@pytest.mark.parametrize("title", ["notes", "notes 2", "Notes1", "Notes for Ann", "Bemerkungen (2)"])
def test_a_title_for_notes(title):
    assert is_for_notes(title)


@pytest.mark.parametrize("title", ["Notebooks", "stores", "Information lead time"])
def test_any_other_title(title):
    assert not is_for_notes(title)


def test_no_title_names_two_sheets():
    for form in FORMATS:
        for title in (form.title, *form.other_titles.split()):
            assert [other for other in FORMATS if other.is_called(title)] == [form]


def test_a_note_says_what_a_blank_means_on_its_sheet():
    assert "Blank: 0." in note_on(ITEMS, "unit_cost")
    assert "Blank: as on the sheet 'items'." in note_on(ROUTES, "unit_cost")
