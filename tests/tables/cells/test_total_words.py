import pytest

from pyomo_lsp.tables.cells.total_words import (
    has_word_for_total,
    is_summary,
    is_word_for_total,
    stands_for_all,
)


@pytest.mark.parametrize(
    ("label", "is_one", "has_one"),
    [
        ("Grand Total", True, True),
        ("Zwischensumme", True, True),
        ("Sous-total", True, True),
        ("Pots Total", False, True),
        ("Summa", False, True),
        ("Summer hat", False, False),
    ],
)
def test_the_narrow_test_and_the_wide_one(label, is_one, has_one):
    assert (is_word_for_total(label), has_word_for_total(label)) == (is_one, has_one)


def test_a_label_for_all_customers_is_no_customers_name():
    assert all(map(stands_for_all, ["*", "All", "All sites", "Alle Kunden", "Tous les clients"]))
    assert not any(map(stands_for_all, ["All Saints", "Allen", ""]))


def test_headings_of_summaries():
    assert list(filter(is_summary, ["Sum 2027", "MIN", "Summer", "FY27"])) == ["Sum 2027", "MIN", "FY27"]
