import pytest

from pyomo_lsp.tables.cells.units_of_measure import is_known, is_pack, measure_of


@pytest.mark.parametrize(
    ("unit", "other", "times"),
    [("Dozen", "Unit(s)", 12), ("t", "KG", 1000), ("BX", "Boxes", 1), ("ft", "in", 12)],
)
def test_units_of_one_kind(unit, other, times):
    kind, size = measure_of(unit)
    assert measure_of(other) == (kind, pytest.approx(size / times))


def test_packs_and_words_that_are_no_units():
    assert [(is_known(text), is_pack(text)) for text in ("Karton", "kg", "Retail")] == [
        (True, True),
        (True, False),
        (False, False),
    ]
