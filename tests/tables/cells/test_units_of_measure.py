import pytest

from pyomo_lsp.tables.cells.units_of_measure import is_pack, is_unit_or_pack, kind_and_size


@pytest.mark.parametrize(
    ("unit", "other", "times"),
    [("Dozen", "Unit(s)", 12), ("t", "KG", 1000), ("BX", "Boxes", 1), ("ft", "in", 12)],
)
def test_units_of_one_kind(unit, other, times):
    kind, size = kind_and_size(unit)
    assert kind_and_size(other) == (kind, pytest.approx(size / times))


def test_packs_and_words_that_are_no_units():
    assert [(is_unit_or_pack(text), is_pack(text)) for text in ("Karton", "kg", "Retail")] == [
        (True, True),
        (True, False),
        (False, False),
    ]
